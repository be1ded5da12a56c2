import math

import numpy as np
import pytest
from scipy import integrate, special, stats

from engine import InputError
from engine.distributions import Empirical, Exponential, Gamma, Lognormal, Rational, Weibull

WITH_SCIPY = [
    (Weibull(shape=0.6, scale=0.004), stats.weibull_min(0.6, scale=0.004)),
    (Weibull(shape=9, scale=3e5), stats.weibull_min(9, scale=3e5)),
    (Exponential(scale=2), stats.expon(scale=2)),
    (Gamma(shape=0.4, scale=7), stats.gamma(0.4, scale=7)),
    (Gamma(shape=30, scale=1e4), stats.gamma(30, scale=1e4)),
    (Lognormal(mu=-3, sigma=1.7), stats.lognorm(1.7, scale=math.exp(-3))),
    (Rational(w=((1, 1.2),), beta=36), stats.fisk(1.2, scale=36 ** (1 / 1.2))),
    (Rational(w=((2, 12),), beta=2e36), stats.fisk(12, scale=1000)),
]
SMOOTH = [law for law, _ in WITH_SCIPY] + [
    Rational(w=((1, 2),), v=((1, 1),), beta=12),
    Rational(w=((1, 5),), beta=36, logarithmic=True),
    Rational(w=((1, 3), (0.5, 0.7)), beta=36, gamma=0.05, delta=5),
]
SHARES = np.array([1e-4, 0.1, 0.5, 0.9, 0.999])


@pytest.mark.parametrize(("law", "peer"), WITH_SCIPY)
def test_a_law_agrees_with_scipy(law, peer):
    times = peer.ppf(SHARES)
    assert law.quantile(SHARES) == pytest.approx(times, rel=1e-9, abs=0)
    assert law.survival(times) == pytest.approx(1 - SHARES, rel=1e-9)
    assert law.density(times) == pytest.approx(peer.pdf(times), rel=1e-9, abs=0)
    assert law.mean == pytest.approx(peer.mean(), rel=1e-9)


@pytest.mark.parametrize("law", SMOOTH)
def test_the_integrals_agree_with_quadrature(law):
    start, end = law.quantile([0.1, 0.9])
    area, rise = (integrate.quad(f, start, end)[0] for f in (law.survival, law.hazard))
    assert np.diff(law.curtailed_mean([start, end])) == pytest.approx([area], rel=1e-7)
    assert np.diff(law.cumulative_hazard([start, end])) == pytest.approx([rise], rel=1e-7)


@pytest.mark.parametrize("law", SMOOTH)
def test_zero_and_infinity_are_ordinary_arguments(law):
    assert list(law.survival([0, math.inf])) == [1, 0]
    assert law.curtailed_mean(0) == 0
    assert not np.isnan(law.hazard([0, math.inf])).any()


@pytest.mark.parametrize("law", [law for law, _ in WITH_SCIPY[:6]])
def test_the_far_tail_is_reached_without_underflow(law):
    assert law.cumulative_hazard(law.time_at_hazard(2000)) == pytest.approx(2000, rel=1e-9)


def test_the_gamma_tail_matches_its_closed_form():
    assert Gamma(shape=2, scale=1).cumulative_hazard(900) == pytest.approx(900 - math.log(901))


@pytest.mark.parametrize(
    "law",
    [
        Rational(w=((1, 1),), beta=5),
        Rational(w=((1, 2),), v=((1, 1),), beta=12),
        Rational(w=((1, 9),), beta=1, logarithmic=True),
    ],
)
def test_heavy_tails_have_no_mean(law):
    assert law.mean == math.inf


def test_a_rate_floor_gives_a_pareto_law_a_mean():
    law = Rational(w=((1, 1),), beta=5, gamma=0.1)
    assert law.mean == pytest.approx(5 * math.exp(0.5) * special.exp1(0.5), rel=1e-9)


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"w": [[1, 3], [1, 1]], "v": [[4, 2]], "beta": 1 / 3}, "rises near"),
        ({"w": [[1, 2]], "v": [[1, 2]], "beta": 1}, "highest power of v"),
        ({"w": [[0, 2]], "beta": 1}, "coefficient above 0"),
        ({"w": [[-1, 2]], "beta": 1}, "w.0.0 must be greater than or equal to 0"),
    ],
)
def test_an_invalid_rational_law_is_refused(fields, reason):
    with pytest.raises(InputError, match=reason):
        Rational.parse(fields)


def test_kaplan_meier_agrees_with_scipy_under_ties():
    rng = np.random.default_rng(1)
    finished, running = rng.integers(0, 12, 40).tolist(), rng.integers(0, 10, 15).tolist()
    peer = stats.ecdf(stats.CensoredData(finished, right=running)).sf
    times = np.arange(0, 13, 0.5)
    law = Empirical(sample=finished, unfinished=running)
    assert law.survival(times) == pytest.approx(peer.evaluate(times))
    assert law.mean == pytest.approx(peer.evaluate(times).sum() / 2)


def test_a_sample_whose_longest_duration_never_ended_has_no_mean():
    law = Empirical(sample=(1, 2, 3), unfinished=(9,))
    assert law.mean == math.inf
    assert list(law.quantile([0.25, 0.5, 0.9])) == [1, 2, math.inf]


def test_equal_laws_stay_equal_once_they_have_cached_arrays():
    first, second = (Empirical(sample=(1, 2, 6)) for _ in range(2))
    assert first.landmarks.tolist() == second.landmarks.tolist()
    assert len({first, second, Empirical(sample=(1, 2, 7))}) == 2
