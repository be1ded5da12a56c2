"""Real records and reference answers, which are kept beside the project and not in it."""

import os
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parents[1]


def shared_file(name):
    """The path of a file such as ``data/dump_trucks.csv``. Without it the test is skipped."""
    path = PROJECT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"../shared/{name} is absent")
    return path


def unavailable(reason):
    """Skip the test, except in CI, which installs every tool."""
    if os.environ.get("CI") == "true":
        pytest.fail(reason)
    pytest.skip(reason)
