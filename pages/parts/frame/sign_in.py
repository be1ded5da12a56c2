"""Let a visitor in, or stop the page before it shows anything."""

import os
from typing import Any

import streamlit as st
from streamlit.errors import StreamlitSecretNotFoundError

from data.store import NotAllowedError, local_user
from engine import InputError

from ..access import ALLOW_ANYONE, SignIn, Visitor, is_own_machine
from ..text import plain


def admit() -> Visitor:
    st.session_state.pop("store", None)
    if sign_in := SignIn.from_secrets(_secrets()):
        return _signed_in(sign_in)
    if os.environ.get(ALLOW_ANYONE) == "1":
        st.sidebar.caption("You can look and move sliders. Nothing stored can be changed here.")
        return Visitor("anyone", may_edit=False)
    if is_own_machine(st.get_option("server.address"), st.context.headers):
        return Visitor(local_user(), may_edit=True)
    raise NotAllowedError(
        "This server can be reached from other machines, but has no sign-in. Whoever runs it can "
        "set up sign-in, or let anyone look with: fleetplan serve --allow-anyone"
    )


def _signed_in(sign_in: SignIn) -> Visitor:
    if not st.user.get("is_logged_in"):
        st.title("Fleetplan", anchor=False)
        st.write("Sign in to see your fleet's maintenance plan.")
        st.button("Sign in", type="primary", on_click=st.login)
        st.stop()
    visitor = sign_in.visitor(st.user.to_dict())
    if visitor:
        st.sidebar.caption(f"{plain(visitor.name)} · {'editor' if visitor.may_edit else 'viewer'}")
    st.sidebar.button("Sign out", on_click=st.logout, icon=":material/logout:")
    if not visitor:
        raise NotAllowedError(
            f"{st.user.get('email') or 'Your account'} is not a verified address on this server's "
            "list of viewers or editors. Ask whoever runs it to add you."
        )
    return visitor


def _secrets() -> dict[str, Any]:
    try:
        return st.secrets.to_dict()
    except StreamlitSecretNotFoundError as error:
        # Streamlit raises the same error for a damaged file, which must not switch sign-in off.
        if "No secrets found" in str(error):
            return {}
        raise InputError("The server's secrets.toml cannot be read, so nobody is let in.") from None
