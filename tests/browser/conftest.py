import shutil

import pytest

from tests.browser import driving
from tests.shared import unavailable


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        unavailable("chromium is not on PATH")
    with driving.chromium() as launched:
        yield launched


@pytest.fixture
def page(browser):
    opened = driving.new_page(browser)
    yield opened
    opened.context.close()


@pytest.fixture(scope="module")
def url(browser, tmp_path_factory):
    """A server that has loaded the samples into a store of its own."""
    with driving.serving(tmp_path_factory.mktemp("served") / "fleetplan.duckdb") as address:
        yield address
