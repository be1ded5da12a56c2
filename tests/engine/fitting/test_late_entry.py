from dataclasses import replace

import numpy as np
import pytest

from engine.fitting import fit_history
from engine.records import Histories
from tests.engine.fitting.simulation import simulate

ENTRY = np.random.default_rng(1).uniform(3, 6, 2000)


def assert_recovered(histories, **options):
    found = fit_history(histories, "ara_inf", **options).parameters
    assert found["shape"] == pytest.approx(2, abs=0.15)
    assert found["degree"] == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize(("from_failure", "watched"), [(False, 3), (True, 6)])
def test_records_that_begin_on_a_date(from_failure, watched):
    fleet = {"assets": 2000, "degree": 0.5, "entry": ENTRY, "end": ENTRY + watched}
    assert_recovered(simulate("ara_inf", from_failure=from_failure, **fleet))


def test_one_batch_of_assets_whose_records_begin_at_a_failure_and_hold_about_two_more():
    # Their ages at entry differ only by the wait for that failure, which can pass for steep wear.
    batch = simulate("ara_inf", assets=1200, degree=0.5, entry=3, end=4.7, from_failure=True)
    assert fit_history(batch, "ara_inf").parameters["shape"] == pytest.approx(2, abs=0.3)


def test_records_that_begin_at_the_fourth_failure_and_hold_three_more():
    whole = simulate("ara_inf", assets=2000, degree=0.5, end=12)
    ages = whole.age[np.searchsorted(whole.life, np.arange(2000))[:, None] + np.arange(3, 7)]
    assets = np.repeat(np.arange(2000), 3)
    assert_recovered(Histories.of(assets, ages[:, 1:].ravel(), entry=ages[assets, 0]))


def test_ages_that_count_from_the_first_record():
    late = simulate("ara_inf", assets=2000, degree=0.5, entry=ENTRY, end=ENTRY + 3)
    as_new = replace(late, age=late.age - ENTRY[late.life], end=late.end - ENTRY, entry=0 * ENTRY)
    assert fit_history(as_new, "ara_inf").parameters["shape"] < 1.5
    assert_recovered(as_new, ages_known=False)


@pytest.mark.parametrize("model", ["renewal", "ara_1", "brown_proschan"])
def test_the_other_repair_models_with_young_and_old_entrants(model):
    entry = np.linspace(0, 4, 1000)
    histories = simulate(model, assets=1000, shape=2.5, degree=0.6, entry=entry, end=entry + 2)
    found = fit_history(histories, model).summary()
    assert (found["shape"], found["scale"]) == pytest.approx((2.5, 1), rel=0.06)
    assert found["degree"] == pytest.approx(1 if model == "renewal" else 0.6, abs=0.05)
