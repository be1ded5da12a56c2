import math
from functools import cache

import numpy as np
import pytest
from scipy import integrate

from engine import NoAnswerError
from engine.distributions.parametric import Weibull
from engine.processes.imperfect_repair import REPAIR_MODELS, SteadyState

ARA = REPAIR_MODELS["ara_inf"]
CASES = [
    (model, shape, degree)
    for model in REPAIR_MODELS
    for shape, degree in [(3.0, 0.5), (1.5, 0.08), (6.0, 0.9), (0.7, 0.4), (2.0, 1.0)]
]
ASSETS = 60_000


def mean_cycle(shape, degree):
    return float(np.exp(ARA.log_mean_cycle(shape, degree)))


def state_of(model, shape, degree, scale=1.0):
    return SteadyState(REPAIR_MODELS[model], Weibull(shape=shape, scale=scale), degree)


@cache
def simulated(model, shape, degree):
    """Each asset's last cycle after many repairs: the virtual ages at its start and its end."""
    rng = np.random.default_rng(5)
    end = np.zeros(ASSETS)
    for _ in range(int(9 / degree)):
        start = end * (1 - degree if model == "ara_inf" else rng.random(ASSETS) > degree)
        end = (start**shape + rng.exponential(size=ASSETS)) ** (1 / shape)
    return start, end, rng.random(ASSETS)


@pytest.mark.parametrize("shape", [0.05, 0.5, 1.0, 1.001, 1.3, 3.0, 40.0])
@pytest.mark.parametrize("degree", [1e-3, 0.02, 0.3, 0.9, 0.999999])
def test_mean_cycle_equals_the_product_multiplied_out(shape, degree):
    fade, power = -shape * math.log1p(-degree), 1 / shape
    k = np.arange(1, 40 / fade + 2)
    product = np.log(np.expm1(-fade * (k + power)) / np.expm1(-fade * k)).sum()
    expected = degree * math.exp(math.lgamma(1 + power) + product)
    assert mean_cycle(shape, degree) == pytest.approx(expected, rel=2e-9)


@pytest.mark.parametrize("shape", [0.4, 1.0, 3.0])
@pytest.mark.parametrize("degree", [1e-6, 1e-12, 1e-40])
def test_light_repair_approaches_its_limit(shape, degree):
    limit = degree ** (1 - 1 / shape) * shape ** (-1 / shape)
    assert mean_cycle(shape, degree) == pytest.approx(limit, rel=degree + 1e-9, abs=0)


@pytest.mark.parametrize("model", REPAIR_MODELS.values())
def test_the_ends_are_minimal_and_perfect_repair(model):
    assert np.exp(model.log_mean_cycle([0.5, 1, 2], 0.0)) == pytest.approx([math.inf, 1, 0])
    assert np.exp(model.log_mean_cycle(2, 1.0)) == pytest.approx(math.sqrt(math.pi) / 2)


def test_log_mean_cycle_rises_and_is_convex_in_log_degree():
    """The series budget's lower bound rests on this."""
    degrees = np.concatenate([np.geomspace(1e-9, 0.01, 60), np.linspace(0.011, 1, 990)])
    shapes = 1 + np.geomspace(1e-4, 200, 60)[:, None]
    slopes = np.diff(ARA.log_mean_cycle(shapes, degrees)) / np.diff(np.log(degrees))
    assert slopes.min() > 0
    assert np.diff(slopes).min() > -1e-10


@pytest.mark.parametrize(("model", "shape", "degree"), CASES)
def test_every_distribution_matches_simulation(model, shape, degree):
    start, end, moment = simulated(model, shape, degree)
    cycle, each = end - start, np.ones(ASSETS)
    state = state_of(model, shape, degree, scale=700.0)
    # A random moment falls in a cycle with a chance in proportion to its length.
    for law, sample, weights in [
        (state.cycle, cycle, each),
        (state.age_after_repair, start, each),
        (state.age_before_repair, end, each),
        (state.time_since_repair, moment * cycle, cycle),
        (state.current_cycle, cycle, cycle),
        (state.age_at_cycle_start, start, cycle),
        (state.age_now, start + moment * cycle, cycle),
        (state.age_at_cycle_end, end, cycle),
    ]:
        points = np.quantile(sample, [0.02, 0.2, 0.5, 0.8, 0.98])
        seen = (sample <= points[:, None]) @ weights / weights.sum()
        four_errors = 2 * np.linalg.norm(weights) / weights.sum()
        assert law(700 * points) == pytest.approx(seen, abs=four_errors), law.__name__
    assert state.mean_cycle == pytest.approx(700 * cycle.mean(), rel=0.025)
    assert state.mean_age_at_failure == pytest.approx(700 * end.mean(), rel=0.025)


@pytest.mark.parametrize(("model", "shape", "degree"), CASES)
def test_mean_decay_matches_simulation(model, shape, degree):
    start, end, moment = simulated(model, shape, degree)
    cycle = end - start
    for from_new in (False, True):
        seen = np.average(np.exp(-0.8 * (from_new * start + moment * cycle)), weights=cycle)
        found = REPAIR_MODELS[model].mean_decay(shape, np.array(degree), 0.8, from_new=from_new)
        assert found == pytest.approx(seen, abs=0.005)


@pytest.mark.parametrize("shape", [0.7, 1.2, 3.0, 10.0])
@pytest.mark.parametrize("degree", [0.001, 0.3, 1.0])
@pytest.mark.parametrize("rate", [0.01, 1.0, 20.0])
def test_brown_proschan_decay_matches_the_time_since_a_perfect_repair(shape, degree, rate):
    between = Weibull(shape=shape, scale=degree ** (-1 / shape))
    expected = integrate.quad(
        lambda age: math.exp(-rate * age - degree * age**shape),
        0,
        min(40 / rate, float(between.time_at_hazard(40))),
    )[0]
    model = REPAIR_MODELS["brown_proschan"]
    found = model.mean_decay(shape, np.array(degree), rate, from_new=True)
    assert found == pytest.approx(expected / between.mean, abs=2e-6)


@pytest.mark.parametrize("model", REPAIR_MODELS)
@pytest.mark.parametrize("shape", [1.1, 3.0, 12.0])
@pytest.mark.parametrize("degree", [1e-6, 1e-3, 0.5, 0.999])
def test_distributions_rise_from_zero_to_one(model, shape, degree):
    state = state_of(model, shape, degree)
    ages = state.mean_age_at_failure * np.append(0, np.geomspace(1e-3, 40, 30))
    for law in (state.age_at_cycle_start, state.age_now, state.age_at_cycle_end):
        assert np.diff(law(ages)).min() > -1e-4
        assert law(ages)[-1] == pytest.approx(1, abs=1e-4)
    for law in (state.cycle, state.time_since_repair, state.current_cycle):
        assert law(ages[[0, -1]]) == pytest.approx([0, 1], abs=1e-3)


def test_a_brown_proschan_cycle_starts_new_with_the_published_chance():
    assert state_of("brown_proschan", 3, 0.2).age_at_cycle_start(0) == pytest.approx(0.2 ** (1 / 3))


def test_minimal_repair_has_no_steady_state():
    with pytest.raises(NoAnswerError, match="never settles"):
        state_of("ara_inf", 2, 0.0)
