"""Who may look and who may edit. The command and the frame apply the same rules."""

import ipaddress
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self
from urllib.parse import urlsplit

from engine import InputError

ALLOW_ANYONE = "FLEETPLAN_ALLOW_ANYONE"
"""Set to 1 in the server's environment by `--allow-anyone`."""

_OIDC_KEYS = ("redirect_uri", "cookie_secret", "client_id", "client_secret", "server_metadata_url")
_PROXY_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-Ip")


@dataclass(frozen=True)
class Visitor:
    name: str
    may_edit: bool


@dataclass(frozen=True)
class SignIn:
    """Entries are addresses, or domains such as ``example.com``."""

    viewers: tuple[str, ...]
    editors: tuple[str, ...]

    @classmethod
    def from_secrets(cls, secrets: Mapping[str, Any]) -> Self | None:
        """``None`` when sign-in is not set up. A half-finished set-up is an error, never open."""
        if "auth" not in secrets and "access" not in secrets:
            return None
        auth, access = _section(secrets, "auth"), _section(secrets, "access")
        if missing := [key for key in _OIDC_KEYS if not auth.get(key)]:
            raise InputError(f"Sign-in needs {', '.join(missing)} under [auth] in secrets.toml.")
        found = cls(_entries(access, "viewers"), _entries(access, "editors"))
        if not (found.viewers or found.editors):
            raise InputError("Sign-in needs viewers or editors under [access] in secrets.toml.")
        return found

    def visitor(self, claims: Mapping[str, Any]) -> Visitor | None:
        """The rights of a signed-in person, or ``None`` if they have none."""
        address = str(claims.get("email") or "").strip().lower()
        if "@" not in address or str(claims.get("email_verified", True)).lower() != "true":
            return None
        names = {address, address.rpartition("@")[2]}
        may_edit = not names.isdisjoint(self.editors)
        return Visitor(address, may_edit) if may_edit or names & set(self.viewers) else None


def is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


def is_own_machine(bound_to: str | None, headers: Mapping[str, str]) -> bool:
    """Whether a visitor must be sitting at the server: no outside address, and no proxy."""
    try:
        asked_for = urlsplit(f"//{headers.get('Host', 'localhost')}").hostname
    except ValueError:
        return False
    proxied = any(headers.get(header) for header in _PROXY_HEADERS)
    return is_loopback(bound_to) and is_loopback(asked_for) and not proxied


def _section(secrets: Mapping[str, Any], name: str) -> Mapping[str, Any]:
    section = secrets.get(name, {})
    if not isinstance(section, Mapping):
        raise InputError(f"[{name}] in secrets.toml must be a section.")
    return section


def _entries(access: Mapping[str, Any], key: str) -> tuple[str, ...]:
    entries = access.get(key, [])
    if not isinstance(entries, list | tuple) or not all(isinstance(e, str) for e in entries):
        raise InputError(f"{key} under [access] must be a list of addresses or domains.")
    return tuple(entry.strip().lower().removeprefix("@") for entry in entries)
