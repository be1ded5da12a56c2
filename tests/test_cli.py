"""`solve`, `fit` and `serve`, and how any command fails."""

import io
import json
import sys

import pytest

import cli
from tests.shared import shared_file

PM = {
    "policy": "periodic_pm",
    "intensity": {"family": "power_law", "shape": 2, "scale": 100},
    "preventive_cost": 1,
    "repair_cost": 4,
}


@pytest.fixture
def fleetplan(monkeypatch, capsys):
    """Runs the command, and gives its exit status or message, and what it printed."""

    def run(*arguments, given=""):
        monkeypatch.setattr(sys, "argv", ["fleetplan", *map(str, arguments)])
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(given.encode())))
        with pytest.raises(SystemExit) as ended:
            cli.main()
        return ended.value.code, capsys.readouterr()

    return run


def test_solve_gives_a_result_for_a_scenario_and_a_list_for_a_list(fleetplan):
    status, printed = fleetplan("solve", "-", given=json.dumps(PM))
    assert (status, json.loads(printed.out)["interval"]) == (0, 50)
    _, printed = fleetplan("solve", "-", given=json.dumps([PM, PM | {"repair_cost": 1}]))
    assert [result["interval"] for result in json.loads(printed.out)] == [50, 100]


@pytest.mark.parametrize(
    ("arguments", "given", "message"),
    [
        (["solve", "-"], "{", "not valid JSON"),
        (["solve", "-"], json.dumps([PM, PM | {"repair_cost": -1}]), "Scenario 2: repair_cost"),
        (["solve", "absent.json"], "", "absent.json"),
        (["fit"], "", "has no records"),
        (["fit", "--set", "colour=red"], "", "unknown key 'colour'"),
        (["serve", "--host", "0.0.0.0"], "", "Refusing to serve on 0.0.0.0"),
    ],
)
def test_bad_input_ends_with_one_message(fleetplan, monkeypatch, arguments, given, message):
    # Should the refusal ever fail, no port must open.
    monkeypatch.setattr("streamlit.web.cli.main", lambda *_, **__: pytest.fail("it served"))
    status, printed = fleetplan(*arguments, given=given)
    assert message in status
    assert printed.out == ""


def test_the_bare_command_serves_on_loopback(fleetplan, monkeypatch):
    started = []
    monkeypatch.setenv("FLEETPLAN_ALLOW_ANYONE", "1")
    monkeypatch.setattr("streamlit.web.cli.main", lambda options, **_: started.extend(options))
    assert fleetplan()[0] == 0
    assert "--server.address=127.0.0.1" in started


def test_a_mistyped_store_is_pointed_out(fleetplan, tmp_path):
    _, printed = fleetplan("export", "--db", tmp_path / "flete.duckdb")
    assert "There is no store at" in printed.err
    assert not fleetplan("export", "--db", tmp_path / "flete.duckdb")[1].err


def test_a_bug_gives_no_traceback(fleetplan, monkeypatch):
    monkeypatch.setattr(cli, "solve", lambda scenario: 1 / 0)
    assert "failed with ZeroDivisionError" in fleetplan("solve", "-", given="{}")[0]


def test_fit_gives_the_reference_fits(fleetplan):
    reference = json.loads(shared_file("reference/fits.json").read_text())
    for name in reference:
        assert fleetplan("import", shared_file(f"data/{name}.csv"))[0] == 0
    fits = json.loads(fleetplan("fit", "--set", "pm_effect=renews", "--json")[1].out)
    for name, models in reference.items():
        for model, expected in models.items():
            found = fits[name][model]
            assert found["log_likelihood"] >= expected.pop("log_likelihood") - 1e-3
            assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("flag", ["--xlsx", "--html", "--rejected"])
def test_no_output_overwrites_a_store(fleetplan, store, tmp_path, flag):
    (orders := tmp_path / "orders.csv").write_text("asset,meter,kind\nA,1,failure\n")
    fleetplan("import", orders)
    before = store.path.read_bytes()
    command = ["import", orders] if flag == "--rejected" else ["plan"]
    new = tmp_path / "new.duckdb"
    assert "the store itself" in fleetplan(*command, flag, store.path)[0]
    assert "the store itself" in fleetplan(*command, flag, new, "--db", new)[0]
    assert "a store or a backup" in fleetplan(*command, flag, store.path, "--db", new)[0]
    assert store.path.read_bytes() == before


def test_a_missing_store_is_not_backed_up(fleetplan, tmp_path):
    assert "There is no store" in fleetplan("backup", tmp_path / "nightly")[0]
