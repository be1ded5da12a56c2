import math

import numpy as np
import pandas as pd
import pytest

from engine import NoAnswerError
from engine.records import Histories
from engine.studies.base import Origin
from engine.studies.pm_interval import estimation_error, study
from tests.calibration.fleets import records_of
from tests.calibration.pm_interval import simulate
from tests.engine.fitting.simulation import real_histories
from tests.shared import PROJECT


@pytest.fixture(scope="module")
def transformers():
    table = pd.read_csv(next(PROJECT.glob("data/samples/*transformers.csv")))
    histories = Histories.of(table.asset, table.meter, table.kind.to_numpy(str))
    return study(records_of(histories, pm_effect="renews", preventive_cost=1, repair_cost=15))


def test_the_transformers_give_the_published_interval_range_and_loss(transformers):
    error = estimation_error(transformers, transformers.policy)
    assert transformers.policy.minimum().at == pytest.approx(6285.7, abs=0.1)
    assert error.standard_error == pytest.approx(722.2, abs=0.1)
    assert (round(error.low), round(error.high)) == (4870, 7701)
    assert error.loss == pytest.approx(8.048e-6, rel=2e-4)


def test_rare_services_are_no_schedule_so_todays_cost_is_what_was_recorded(transformers):
    assert transformers.today is None
    assert transformers.cost_today(transformers.policy) == pytest.approx(
        (11 + 21 * 15) / 631_248, rel=1e-4
    )


def test_services_that_most_assets_never_had_are_no_schedule_either():
    engines = real_histories("offroad_engines")
    found = study(records_of(engines, preventive_cost=1, repair_cost=5))
    assert found.cost_today(found.policy) == pytest.approx((52 + 5 * 208) / engines.exposure)


def test_a_strict_schedule_is_recognised_as_todays():
    ages = [100, 200, 300, 350, 60, 90, 180, 195, 270, 290]
    kinds = ["preventive"] * 3 + ["reading"] + ["failure"] * 6
    found = study(records_of(Histories.of("a", ages, kinds), pm_effect="renews"))
    assert found.today == {"interval": 100}


def test_a_rate_that_the_planner_typed_has_no_estimation_error(transformers):
    typed = transformers.policy.with_values({"intensity.shape": 3})
    assert estimation_error(transformers, typed) is None


def test_the_loss_bound_holds_for_a_partial_service(transformers):
    policy = transformers.policy.with_values({"pm_degree": 0.4})
    error, best = estimation_error(transformers, policy), policy.minimum()
    step = best.at / 100
    bend = policy.curve(best.at + np.array([-step, 0, step])) @ [1, -2, 1] / step**2
    assert error.loss == pytest.approx(bend * (error.high - best.at) ** 2 / 2, rel=1e-3)


@pytest.mark.parametrize("shape", [0.7, 1.0])
def test_without_wear_the_answer_is_never_at_the_average_rate(shape):
    histories = simulate(np.random.default_rng(2), 150, shape, scale=5000)
    found = study(records_of(histories, pm_effect="renews", repair_cost=100))
    best = found.policy.optimum()
    assert best.decision["interval"] == math.inf
    assert best.cost == pytest.approx(100 * histories.failure_count / histories.exposure)
    assert found.origin_of("preventive_cost") is Origin.ASSUMED


def test_services_that_do_nothing_are_called_out():
    rng = np.random.default_rng(0)
    asset = np.repeat(np.arange(60), 30)
    ages = np.tile(np.append(np.arange(1, 11) * 100.0, np.zeros(20)), 60)
    kinds = np.where(ages > 0, "preventive", "failure")
    ages[ages == 0] = 1000 * rng.random(1200) ** (1 / 3)
    records = records_of(Histories.of(asset, ages, kinds))
    with pytest.raises(NoAnswerError, match="services do nothing"):
        study(records)
    assert study(records, pm_effect="renews").origin_of("pm_degree") is Origin.ASSUMED
