import math

import numpy as np
import pytest
from scipy import integrate, linalg, special

from engine.processes.cost_processes import Accounting, GeometricBrownian, Polynomial, Rule


@np.errstate(all="ignore")
def cycle(process, **rule):
    arrays = {key: np.array([rule.pop(key, math.inf)]) for key in ("age", "limit")}
    found = process.cycle(Rule(**arrays, **rule), Accounting())
    return float(found.length[0]), float(found.spend[0]), float(found.reached_age[0])


def polynomial(*terms):
    return Polynomial.parse({"terms": [{"power": power, "mean": mean} for power, mean in terms]})


def chance_below(level, means):
    """A sum of exponentials is the time that a chain takes to pass through all its phases."""
    rates = np.append(np.minimum(level / np.array(means), 1e9), 0)
    return linalg.expm(np.diag(-rates) + np.diag(rates[:-1], 1))[0, -1]


@pytest.mark.parametrize("power", [1.05, 1.5, 2, 7])
@pytest.mark.parametrize("count", [1, 2, 3, 12])
def test_equal_terms_give_the_gamma_closed_form(power, count):
    length, _, _ = cycle(polynomial(*[(power, 0.004)] * count), limit=300_000)
    moment = math.exp(special.gammaln(count - 1 / power) - special.gammaln(count))
    assert length == pytest.approx((300_000 / 0.004) ** (1 / power) * moment, rel=1e-6)


@pytest.mark.parametrize(
    "terms",
    [
        [(1, 3), (2, 0.5)],
        [(0.5, 40), (1, 2), (4, 1e-4)],
        [(1, 20), (6, 1e-9)],
        [(1.5, 1), (2, 1), (2.5, 1), (3, 1)],
    ],
)
@pytest.mark.parametrize("age", [2.5, math.inf])
def test_mixed_powers_match_plain_quadrature(terms, age):
    def running(log_age):
        now = math.exp(log_age)
        return now * chance_below(50, [mean * now**power for power, mean in terms])

    expected, _ = integrate.quad(running, -25, min(math.log(age), 14), epsrel=1e-8, limit=200)
    assert cycle(polynomial(*terms), limit=50, age=age)[0] == pytest.approx(expected, rel=1e-6)


def test_polynomial_rules_match_sampled_assets():
    linear, cubic = np.random.default_rng(0).exponential([[3], [0.2]], (2, 400_000))
    process = polynomial((1, 3), (3, 0.2))
    stop = np.maximum(np.sqrt(np.maximum(8 - linear, 0) / cubic), 2)
    length, spend, _ = cycle(process, limit=8, per_age=True, min_age=2)
    assert length == pytest.approx(stop.mean(), rel=0.01)
    assert spend == pytest.approx(np.mean(linear * stop + cubic * stop**3), rel=0.01)

    at_four = 4 * linear + 64 * cubic
    _, spend, reached = cycle(process, limit=30, age=4)
    assert spend == pytest.approx(np.minimum(at_four, 30).mean(), rel=0.003)
    assert reached == pytest.approx(np.mean(at_four <= 30), abs=0.003)


def brownian_lives(process, boundary, start, stop, step):
    """Stepped paths, with the chance that each touched the boundary between two steps."""
    rng, count = np.random.default_rng(1), 40_000
    level = rng.normal(process.drift * start, math.sqrt(process.variance * start), count)
    ends, running = np.full(count, float(start)), np.flatnonzero(level < boundary(start))
    for age in np.arange(start, stop, step):
        before = level[running]
        after = before + rng.normal(
            process.drift * step, math.sqrt(process.variance * step), running.size
        )
        gaps = (boundary(age) - before) * np.maximum(boundary(age + step) - after, 0)
        crossed = rng.random(running.size) < np.exp(-2 * gaps / (process.variance * step))
        level[running] = np.where(crossed, boundary(age + step / 2), after)
        ends[running] = age + np.where(crossed, step / 2, step)
        running = running[~crossed]
    return ends.mean(), process.scale * np.expm1(level).mean(), running.size / count


@pytest.mark.parametrize("variance", [0.002, 0.02, 0.1])
def test_brownian_rules_match_simulated_first_passages(variance):
    process = GeometricBrownian(scale=10, drift=0.1, variance=variance)
    capped = brownian_lives(process, lambda age: math.log(5), 0, 16, 0.25)
    assert cycle(process, limit=40, age=16) == pytest.approx(capped, rel=0.015)
    by_rate = brownian_lives(process, lambda age: math.log1p(0.3 * age), 3, 400, 0.25)
    found = cycle(process, limit=3, per_age=True, min_age=3)
    assert found[:2] == pytest.approx(by_rate[:2], rel=0.015)


def test_brownian_costs_without_noise_cross_where_the_curve_does():
    process = GeometricBrownian(scale=10, drift=0.1, variance=0)
    rate = 10 * math.expm1(1.5) / 15
    assert cycle(process, limit=rate, per_age=True, min_age=2)[0] == pytest.approx(15, rel=1e-5)
    assert cycle(process, limit=rate * 15, age=20)[0] == pytest.approx(15, rel=1e-9)
    assert cycle(process, limit=rate * 15, age=10) == pytest.approx((10, 10 * (math.e - 1), 1))
