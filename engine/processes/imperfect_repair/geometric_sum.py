"""The law of W = Σ qᵏ·Eₖ over k ≥ 0, for unit exponentials Eₖ and q = e^(−fade).

W is the cumulative hazard at which an ARA∞ asset fails in the steady state. The textbook series
for its law alternates and cancels as q nears 1, so everything here comes from its moments.
"""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special
from scipy.interpolate import BSpline, make_interp_spline

from ...arrays import Floats, floats
from ...numerics import gauss_nodes

_Numbers = NDArray[Any]
"""Real or complex."""

_FACTORS = 10
"""The product's factors before this one are multiplied out, and the rest are integrated."""
_NORMAL_BELOW, _EXPONENTIAL_ABOVE = 1e-8, 40.0
"""The fades beyond which the law of the score no longer changes."""

# The score ln(W/E W)/(W's coefficient of variation) lies in this window, whatever the fade.
_LOWEST, _HIGHEST = -24.0, 8.0
_FREQUENCIES = 2 * np.pi / (_HIGHEST - _LOWEST) * np.arange(1, 84)
# Trapezoid nodes that thin out along the score's long left tail.
_STEPS = np.arange(-5.85, 7.0, 0.3)
_SCORES, _SPACING = _STEPS - np.exp(-_STEPS - 3), 1 + np.exp(-_STEPS - 3)


def log_moment(power: ArrayLike, fade: ArrayLike, order: int = 10) -> _Numbers:
    """ln E Wˢ = ln Γ(1+s) + Σ ln[(1−q^(k+s))/(1−qᵏ)] over k ≥ 1, for real or complex s.

    The sum's tail is taken by Euler–Maclaurin, so the work is the same for any q.

    >>> round(float(np.exp(log_moment(1.0, np.log(2)))), 9)
    2.0
    """
    power, fade = np.asarray(power), np.minimum(floats(fade), _EXPONENTIAL_ABOVE)
    powers, fades, k = power[..., None], fade[..., None], np.arange(1, _FACTORS)
    head = np.log(np.expm1(-fades * (k + powers)) / np.expm1(-fades * k)).sum(axis=-1)
    nodes, weights = gauss_nodes(0.0, 1.0, order)
    span = np.log1p(powers / _FACTORS)
    along = _FACTORS * np.exp(span * nodes)
    integral = (np.log(-np.expm1(-fades * along)) * (along * span * weights)).sum(axis=-1)
    ends = _end_terms(_FACTORS + power, fade) - _end_terms(floats(_FACTORS), fade)
    return special.loggamma(1 + power) + head - integral + ends


def cdf(values: Floats, fade: float) -> Floats:
    """P(W ≤ value), from the Fourier series of the score's density."""
    mean, variation = _mean_and_variation(floats(fade))
    with np.errstate(divide="ignore"):
        scores = np.clip(np.log(values / mean) / variation, _LOWEST, _HIGHEST)
    terms = _spectrum(float(np.clip(fade, _NORMAL_BELOW, _EXPONENTIAL_ABOVE))) / _FREQUENCIES
    series = np.polynomial.Polynomial(np.append(0, terms))
    waves = series(np.exp(-1j * _FREQUENCIES[0] * scores))
    waves -= series(np.exp(-1j * _FREQUENCIES[0] * _LOWEST))
    return np.clip((scores - _LOWEST - 2 * waves.imag) / (_HIGHEST - _LOWEST), 0, 1)


def quadrature(fades: Floats) -> tuple[Floats, Floats]:
    """Values of W and their probabilities, along a new last axis, to average smooth functions."""
    mean, variation = _mean_and_variation(fades[..., None])
    weights = _weights_by_log_fade()(np.log(np.clip(fades, _NORMAL_BELOW, _EXPONENTIAL_ABOVE)))
    # Rounding noise far out in the tail would otherwise count for much under a high power of W.
    return mean * np.exp(variation * _SCORES), np.where(weights > 1e-11, weights, 0.0)


def _end_terms(x: _Numbers, fade: Floats) -> _Numbers:
    """f/2 − f′/12 + f‴/720 − f⁽⁵⁾/30240, for f(x) = ln(1 − qˣ)."""
    kept = -np.expm1(-fade * x)
    first = fade * np.exp(-fade * x) / kept
    second = first * (first + fade)
    third = second * (2 * first + fade)
    return np.log(kept) / 2 - first / 12 + third / 720 - third * (fade**2 + 12 * second) / 30240


def _mean_and_variation(fade: Floats) -> tuple[Floats, Floats]:
    return -1 / np.expm1(-fade), np.sqrt(np.tanh(fade / 2))


def _spectrum(fade: ArrayLike) -> _Numbers:
    """The score's characteristic function at each frequency, along a new last axis."""
    fades = floats(fade)[..., None]
    mean, variation = _mean_and_variation(fades)
    powers = 1j * _FREQUENCIES / variation
    return np.exp(log_moment(powers, fades, order=24) - powers * np.log(mean))


@cache
def _weights_by_log_fade() -> BSpline:
    """One table serves every shape and degree, since they enter through the fade alone."""
    fades = np.concatenate(
        [np.geomspace(_NORMAL_BELOW, 0.1, 40)[:-1], np.geomspace(0.1, _EXPONENTIAL_ABOVE, 60)]
    )
    waves = np.exp(-1j * _FREQUENCIES[:, None] * _SCORES)
    weights = (1 + 2 * (_spectrum(fades) @ waves).real) * _SPACING
    return make_interp_spline(np.log(fades), weights / weights.sum(axis=1, keepdims=True), k=7)
