"""Streamlit's OpenID Connect login, against a mock provider on loopback."""

import sys

import pytest
from playwright.sync_api import expect

from tests.browser.driving import free_port, running, serving, settle, visit

SECRETS = """
[auth]
redirect_uri = "http://127.0.0.1:{port}/oauth2callback"
cookie_secret = "a secret that is only for this test"
client_id = "fleetplan"
client_secret = "anything"
server_metadata_url = "{metadata}"

[access]
viewers = ["example.com"]
editors = ["editor@example.com"]
"""


@pytest.fixture(scope="module")
def url(browser, tmp_path_factory):
    folder, port, provider = tmp_path_factory.mktemp("sign_in"), free_port(), free_port()
    metadata = f"http://127.0.0.1:{provider}/.well-known/openid-configuration"
    secrets = folder / "secrets.toml"
    secrets.write_text(SECRETS.format(port=port, metadata=metadata))
    mock = [sys.executable, "-m", "oidc_provider_mock", "--host=127.0.0.1", f"--port={provider}"]
    with (
        running(mock, metadata),
        serving(folder / "db", f"--secrets={secrets}", port=port) as address,
    ):
        yield address


def sign_in(page, url, address):
    visit(page, f"{url}/records")
    expect(page.get_by_role("tab")).to_have_count(0)
    page.get_by_role("button", name="Sign in").click()
    page.locator("input[name=sub]").fill(address)
    page.locator("input[name=sub]").press("Enter")
    page.get_by_role("button", name="Sign out").wait_for()


def open_save(page, url):
    visit(page, f"{url}/pm_interval?source=typed").get_by_role("button", name="Save").click()
    page.get_by_role("button", name="Download as JSON").wait_for()


def test_a_stranger_who_signs_in_sees_nothing(page, url):
    sign_in(page, url, "someone@example.org")
    visit(page, f"{url}/records")
    expect(page.get_by_text("list of viewers or editors")).to_be_visible()
    expect(page.get_by_role("tab")).to_have_count(0)


def test_a_viewer_can_look_but_not_save(page, url):
    sign_in(page, url, "viewer@example.com")
    open_save(page, url)
    expect(page.get_by_role("heading", name="Service every")).to_be_visible()
    expect(page.get_by_role("button", name="Save scenario")).to_have_count(0)


def test_an_editor_saves_under_their_own_address(page, url):
    sign_in(page, url, "editor@example.com")
    open_save(page, url)
    page.get_by_role("textbox", name="Name").fill("For the meeting")
    page.get_by_role("button", name="Save scenario").click()
    page.get_by_text("It is on the Scenarios page").wait_for()
    visit(page, f"{url}/scenarios")
    assert "saved by editor@example.com" in settle(page).inner_text("body").replace("\u2060", "")
