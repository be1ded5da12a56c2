import pytest

from engine import InputError
from pages.parts.access import ALLOW_ANYONE, SignIn, Visitor, is_own_machine
from pages.parts.frame.shell import PAGES
from pages.parts.server import streamlit_options
from tests.pages.app import open_page, text_of

AUTH = dict.fromkeys(
    ("redirect_uri", "cookie_secret", "client_id", "client_secret", "server_metadata_url"), "x"
)
SECRETS = {"auth": AUTH, "access": {"viewers": ["@example.com"], "editors": ["Lead@example.com"]}}
EVERY_PAGE = [name for section in PAGES.values() for name in section]


@pytest.fixture(autouse=True)
def _no_secrets_of_this_machine(tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def bound_to_every_address(monkeypatch):
    """What `streamlit run --server.address 0.0.0.0` looks like, without opening a port."""
    monkeypatch.setattr("streamlit.get_option", lambda key: "0.0.0.0")


@pytest.mark.parametrize(
    ("claims", "visitor"),
    [
        ({"email": "LEAD@example.com"}, Visitor("lead@example.com", True)),
        ({"email": "a@example.com", "email_verified": True}, Visitor("a@example.com", False)),
        ({"email": "lead@example.com", "email_verified": False}, None),
        ({"email": "lead@example.com", "email_verified": "false"}, None),
        ({"email": "a@notexample.com"}, None),
        ({"email": "a@example.com@example.org"}, None),
        ({"email": "example.com"}, None),
        ({}, None),
    ],
)
def test_rights_follow_a_verified_address_or_its_domain(claims, visitor):
    assert SignIn.from_secrets(SECRETS).visitor(claims) == visitor


@pytest.mark.parametrize(
    "secrets",
    [
        {"auth": AUTH},
        {"access": SECRETS["access"]},
        SECRETS | {"access": {"editors": "a@example.com"}},
    ],
)
def test_a_half_finished_sign_in_is_an_error(secrets):
    with pytest.raises(InputError):
        SignIn.from_secrets(secrets)


@pytest.mark.parametrize(
    ("bound_to", "headers", "own"),
    [
        ("127.0.0.1", {"Host": "localhost:8501"}, True),
        ("::1", {"Host": "[::1]:8501"}, True),
        (None, {"Host": "localhost"}, False),
        ("0.0.0.0", {"Host": "localhost"}, False),
        ("127.0.0.1", {"Host": "fleet.example.com"}, False),
        ("127.0.0.1", {"Host": "127.0.0.1", "X-Forwarded-For": "192.0.2.1"}, False),
    ],
)
def test_only_a_direct_visit_to_a_loopback_server_is_the_owners(bound_to, headers, own):
    assert is_own_machine(bound_to, headers) is own


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "fleet.example.com"])
def test_serving_beyond_loopback_is_refused_without_sign_in_or_the_flag(host, tmp_path):
    with pytest.raises(InputError, match="--allow-anyone"):
        streamlit_options(host, 8501, allow_anyone=False, secrets=None)
    assert f"--server.address={host}" in streamlit_options(host, 8501, True, None)

    file = tmp_path / "secrets.toml"
    file.write_text(
        "\n".join(["[auth]", *(f'{key} = "x"' for key in AUTH), "[access]", 'viewers = ["a.com"]'])
    )
    assert f"--secrets.files={file}" in streamlit_options(host, 8501, False, file)


@pytest.mark.usefixtures("bound_to_every_address")
@pytest.mark.parametrize("page", EVERY_PAGE)
def test_no_page_opens_when_streamlit_is_started_on_another_address(page):
    app = open_page(page)
    assert "has no sign-in" in text_of(app)
    assert not app.title
    assert "store" not in app.session_state


@pytest.mark.parametrize("page", EVERY_PAGE)
def test_no_page_opens_before_signing_in(page):
    app = open_page(page, secrets=SECRETS)
    assert [button.label for button in app.button] == ["Sign in"]
    assert "store" not in app.session_state


@pytest.mark.usefixtures("bound_to_every_address", "samples")
def test_anyone_may_look_but_their_store_cannot_write(monkeypatch):
    monkeypatch.setenv(ALLOW_ANYONE, "1")
    app = open_page("pm_interval", source="typed")
    assert "Service every" in text_of(app)
    assert not app.session_state["store"].may_edit
