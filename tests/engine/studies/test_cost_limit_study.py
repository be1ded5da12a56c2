import math
from dataclasses import replace

import numpy as np
import pytest

from engine import NoAnswerError, solve
from engine.records import Histories
from engine.studies.base import Origin
from engine.studies.cost_limit import study
from engine.studies.prices import repair_price, replacement_price, service_price
from engine.studies.uncertainty import uncertainty
from tests.calibration.fleets import records_of
from tests.engine.jump_fleets import Truth


def fleet(truth=None, assets=10, **options):
    return (truth or Truth()).records(np.random.default_rng(0), assets=assets, **options)


def test_a_price_is_the_setting_else_the_records_else_assumed():
    kinds = ["failure", "failure", "failure", "preventive", "renewal"]
    billed = Histories.of("a", [1, 2, 3, 4, 5], kinds, costs=[100, 300, np.nan, 30, 9000])
    unbilled = replace(billed, cost=billed.cost * np.nan)
    prices = (repair_price, service_price, replacement_price)

    def found(histories, **settings):
        return [tuple(price(records_of(histories, **settings))) for price in prices]

    assert found(billed) == [(value, Origin.RECORDS) for value in (200, 30, 9000)]
    assert found(unbilled) == [(value, Origin.ASSUMED) for value in (1000, 200, 20_000)]
    assert found(unbilled, replacement_cost=400)[::2] == [
        (20, Origin.ASSUMED),
        (400, Origin.SETTING),
    ]


def test_settings_reach_the_scenario_and_it_solves_alike():
    settings = {
        "discount_rate": 0.08,
        "usage_per_year": 2,
        "resale_share": 0.5,
        "repair_cost": 3000,
    }
    found = study(records_of(fleet(), replacement_cost=90_000, **settings))
    policy = found.policy
    assert math.exp(2 * policy.discount_rate) == pytest.approx(1.08)
    assert policy.cost_process.mean_bill == pytest.approx(3000)
    assert found.origin_of("resale.share") is Origin.SETTING
    assert found.origin_of("resale.half_life") is Origin.ASSUMED
    assert solve(policy.as_json())["cost"] == policy.optimum().cost


def test_records_without_costs_count_failures_and_say_so():
    histories = fleet()
    found = study(records_of(replace(histories, cost=histories.cost * np.nan)))
    assert found.policy.cost_process.bill_variation == 0
    assert found.origin_of("cost_process.mean_bill") is Origin.ASSUMED
    assert "No repair has a cost on record" in " ".join(found.caveats)


def test_a_verdict_that_hangs_on_one_order_says_so():
    histories = fleet()
    assert study(records_of(histories, replacement_cost=40_000)).doubts() == ()
    costs = histories.cost.copy()
    costs[5] = 1e6
    (doubt,) = study(records_of(replace(histories, cost=costs), replacement_cost=40_000)).doubts()
    assert doubt.startswith("One bill of 1,000,000, on asset 0")
    assert "Without it the best fixed age would be" in doubt


def test_todays_age_allows_for_assets_still_running():
    records = records_of(fleet(), replacement_cost=40_000)
    assert study(records).today is None
    ends = records.histories.end
    assets = replace(records.assets, in_service=ends < np.sort(ends)[-3])
    assert study(replace(records, assets=assets)).today == {"age": np.sort(ends)[-2]}


def test_the_range_holds_the_true_limit():
    found = study(records_of(fleet(Truth(0.4), assets=100), replacement_cost=40_000))
    sure = uncertainty(found.policy, found.draws()[:39])
    assert found.policy.recommended == "total_cost_limit"
    assert sure.verdict_chance > 0.95
    # With a shape of 2, the best limit is the price, less about one bill that overshoots it.
    low, high = sure.range_of("limit")
    assert 30_000 < low < 39_000 < high < 50_000


@pytest.mark.parametrize(
    "ages", [[], [5], [5, 6], [9, 9, 9, 9, 9], [8.99991, 8.99992, 8.99995, 8.99997, 8.99999]]
)
def test_hopeless_records_get_a_reason(ages):
    kinds = ["failure"] * len(ages) + ["reading"]
    with pytest.raises(NoAnswerError):
        study(records_of(Histories.of("a", [*ages, 9], kinds, costs=10)))
