import json

import pytest

from engine import solve
from engine.scenario import policy_types
from tests.shared import shared_file

COSTS = {"cost", "failure_rate", "mean_time_to_failure"}


def reference_cases():
    return json.loads(shared_file("reference/scenarios.json").read_text(encoding="utf-8"))


def test_every_reference_policy_exists():
    assert {case["scenario"]["policy"] for case in reference_cases()} <= set(policy_types())


def test_every_reference_case_matches():
    for case in reference_cases():
        result = solve(case["scenario"])
        for key, expected in case["expect"].items():
            if expected is None:
                wanted = None
            elif key == "degrees":
                wanted = pytest.approx(expected, abs=0.002)
            else:
                wanted = pytest.approx(expected, rel=1e-5 if key in COSTS else 1e-3, abs=0)
            assert result[key] == wanted, f"{case['name']}: {key}"
