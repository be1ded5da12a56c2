import json

import numpy as np
import pytest

from engine.planning.advice import advise_on_replacement
from engine.planning.replacement import recommend_replacement
from engine.studies.cost_limit import study
from tests.calibration.fleets import records_of
from tests.engine.jump_fleets import Truth

PRICE = 40_000
FLEETS = [{}, {"declared": False}, {"services": True}, {"oldest": 11}, {"oldest": 22, "late": 0.6}]


def recommended(truth, seed, price=PRICE, **fleet):
    histories = truth.records(np.random.default_rng(seed), **fleet)
    return recommend_replacement(study(records_of(histories, replacement_cost=price, unit="years")))


@pytest.mark.parametrize(("seed", "fleet"), list(enumerate(FLEETS)))
def test_identical_assets_are_replaced_by_age(seed, fleet):
    truth = Truth(routine=800 * ("services" in fleet))
    entry = recommended(truth, seed, **fleet)
    assert entry["recommended"] == "economic_life"
    true_age, _ = truth.economic_life(PRICE)
    assert entry["policies"]["economic_life"]["age"] == pytest.approx(true_age, rel=0.1)
    assert max(result["saving"] for result in entry["policies"].values()) < 0.02
    assert json.loads(json.dumps(entry, allow_nan=False)) == entry


@pytest.mark.parametrize(("seed", "fleet"), list(enumerate(FLEETS)))
def test_unequal_assets_get_a_limit_that_delivers_what_it_claims(seed, fleet):
    truth = Truth(0.4, routine=800 * ("services" in fleet))
    entry = recommended(truth, seed, **fleet)
    assert entry["recommended"] != "economic_life"
    rule = entry["policies"][entry["recommended"]]
    achieved = truth.cost(np.random.default_rng(99), PRICE, rule, max_age=35, assets=2500)
    assert rule["saving"] == pytest.approx(1 - achieved / truth.economic_life(PRICE)[1], abs=0.04)
    assert 0 < rule["replayed_saving_low"] < rule["replayed_saving"] < rule["replayed_saving_high"]


def test_an_age_far_beyond_the_records_is_not_given():
    entry = recommended(Truth(), 0, price=1_000_000, assets=60)
    assert entry["advice"] == "Keep the assets to at least 15 years, the oldest on record."
    assert entry["policies"]["economic_life"]["age"] is None
    assert entry["max_age"] == entry["oldest_age"]


def test_an_age_just_beyond_the_records_is_not_confident():
    histories = Truth().records(np.random.default_rng(0), oldest=8)
    advice = advise_on_replacement(records_of(histories, replacement_cost=PRICE, unit="years"))
    entry = recommend_replacement(advice.study)
    assert entry["policies"]["economic_life"]["age"] > entry["oldest_age"]
    assert (advice.sureness, advice.flags) == ("low", ("beyond the records",))
    assert "the model is a guess" in entry["caveats"][0]


def test_a_limit_that_cannot_be_replayed_is_not_recommended():
    entry = recommended(Truth(0.6), 1, assets=9)
    assert entry["recommended"] == "economic_life"
    assert entry["policies"]["total_cost_limit"]["saving"] > 0.05
    assert "too thin to confirm" in entry["reason"]
    assert entry["replayed_up_to_age"] is None
