import json
import math

import pytest

from engine import InputError, NoAnswerError, solve
from engine.policies.base import Optimum
from engine.scenario import parse_policy, result_of

WEAR = {"family": "power_law", "shape": 2, "scale": 100}
VALID = {"policy": "periodic_pm", "intensity": WEAR, "preventive_cost": 1, "repair_cost": 4}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"repair_cost": -1}, "repair_cost must be greater than or equal to 0, not -1"),
        ({"repair_cost": "4"}, "repair_cost must be a valid number"),
        ({"repair_cost": True}, "repair_cost must be a valid number"),
        ({"repair_cost": math.nan}, "repair_cost must be a finite number"),
        ({"pm_degree": 1.5}, "pm_degree must be less than or equal to 1"),
        ({"repair": 4}, "unknown key 'repair'; allowed: .*repair_cost"),
        ({"intensity": WEAR | {"shape": 0}}, "intensity.shape must be greater than 0"),
        ({"intensity": {"family": "power_law", "shape": 2}}, "intensity.scale is required"),
        ({"intensity": {"shape": 2}}, "intensity needs the key 'family'"),
        ({"intensity": {"family": "x"}}, "intensity.family must be one of 'power_law'"),
        ({"policy": "guess"}, "policy cannot be 'guess'; allowed: .*periodic_pm"),
        ({"policy": None}, "policy is missing"),
        ({"policy": ["periodic_pm"]}, "policy cannot be"),
    ],
)
def test_bad_input_names_the_field_and_what_is_allowed(change, message):
    with pytest.raises(InputError, match=message):
        solve(VALID | change)


def test_a_scenario_must_be_an_object():
    with pytest.raises(InputError, match="must be an object"):
        solve([VALID])


def test_a_result_is_strict_json_with_null_for_never():
    result = solve(VALID | {"intensity": WEAR | {"shape": 1}})
    assert json.loads(json.dumps(result, allow_nan=False))["interval"] is None


def test_a_changed_policy_is_a_new_value_that_survives_json():
    policy = parse_policy(VALID)
    changed = policy.with_values({"intensity.scale": 200})
    assert (policy.value_at("intensity.scale"), changed.value_at("intensity.scale")) == (100, 200)
    assert parse_policy(changed.as_json()) == changed


def test_a_change_to_an_input_that_is_not_there_is_refused():
    with pytest.raises(InputError, match="no input"):
        parse_policy(VALID).with_values({"repair_cost.3.shape": 1})


@pytest.mark.parametrize("lifetime", [{"shape": 1e-9, "scale": 1}, {"shape": 2, "scale": 1e300}])
def test_a_lifetime_beyond_the_range_of_floats_is_refused(lifetime):
    part = {"lifetime": {"family": "weibull", **lifetime}, "preventive_cost": 1, "failure_cost": 5}
    with pytest.raises(NoAnswerError, match="too large or too small"):
        solve({"policy": "age_replacement", **part})


def test_a_cost_that_is_not_a_number_is_never_given_as_null():
    with pytest.raises(NoAnswerError, match="too large or too small"):
        result_of(parse_policy(VALID), Optimum({"interval": 1.0}, math.nan, "between"))
