import os

import pytest

from data.store import Store

# Tests run in parallel already; threads inside each would only fight over the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(autouse=True)
def _own_database(tmp_path, monkeypatch):
    """No test may touch the user's real store."""
    monkeypatch.setenv("FLEETPLAN_DB", str(tmp_path / "fleetplan.duckdb"))


@pytest.fixture
def store():
    return Store.open()
