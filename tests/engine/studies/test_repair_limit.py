import numpy as np
import pytest

from engine import NoAnswerError
from engine.records import Histories
from engine.studies.base import Origin
from engine.studies.repair_limit import study
from tests.calibration.fleets import records_of, repairs_of
from tests.calibration.repair_limit import LAW, TRUTH, simulate


@pytest.fixture(scope="module")
def records():
    return simulate(np.random.default_rng(0), 6000)


def test_the_true_limit_is_recovered_although_some_repairs_were_cut_short(records):
    policy = study(records).policy
    assert policy.repair_time.family == "lognormal"
    assert policy.minimum().at == pytest.approx(TRUTH, rel=0.06)


def test_a_large_sample_is_thinned_without_changing_its_law(records):
    law = study(records, "empirical").policy.repair_time
    assert len(law.sample) + len(law.unfinished) == 2000
    times = LAW.quantile([0.25, 0.5, 0.9])
    assert law.survival(times) == pytest.approx([0.75, 0.5, 0.1], abs=0.02)


def test_doubt_about_the_family_is_drawn_only_when_the_records_chose_it():
    few = simulate(np.random.default_rng(0), 20)
    for family, rivals in (("best", True), ("lognormal", False)):
        draws = study(few, family).draws()
        assert len(draws) == 199
        assert any("repair_time" in draw for draw in draws) is rivals


def test_costs_that_nobody_gave_are_marked_as_assumed():
    found = study(simulate(np.random.default_rng(0), exchange_cost=None), with_lead_time=True)
    origins = [
        found.origin_of(path) for path in ("replacement_cost", "repair_cost_rate", "repair_time.mu")
    ]
    assert origins == [Origin.ASSUMED, Origin.SETTING, Origin.RECORDS]


@pytest.mark.parametrize(
    ("hours", "reason"), [([], "repair_hours column"), ([1, 2, 3], "at least 5")]
)
def test_too_little_is_refused_with_what_is_needed(hours, reason):
    with pytest.raises(NoAnswerError, match=reason):
        study(records_of(Histories.of("a", [5]), repairs=repairs_of(hours)))
