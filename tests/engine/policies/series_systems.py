"""Random series systems, and two other ways to allocate their budgets."""

import numpy as np
from scipy.optimize import minimize

from engine.policies.series_budget import SeriesBudget
from engine.processes.imperfect_repair import REPAIR_MODELS


def random_component(rng, shapes=(1.05, 4.0), models=("ara_inf", "brown_proschan")):
    perfect = float(np.exp(rng.uniform(-1, 1)))
    return {
        "lifetime": {"shape": rng.uniform(*shapes), "scale": float(np.exp(rng.uniform(-1, 1)))},
        "minimal_cost": perfect * float(np.exp(rng.uniform(-5, -0.5))),
        "perfect_cost": perfect,
        "cost_exponent": rng.uniform(0.3, 1.0) if rng.random() < 0.7 else rng.uniform(1.0, 4.0),
        "model": str(rng.choice(models)),
    }


def with_budget(components, share):
    """A system whose budget lies this share of the way from the least to the full one."""
    system = SeriesBudget.parse({"components": components, "budget": 0})
    least, full = system.least_budget, system.full_budget
    return system.with_values({"budget": least + share * (full - least)})


def brute_force(system, points):
    """The least failure rate over every affordable combination of degrees on a grid."""
    degrees = np.concatenate([[0], np.geomspace(1e-5, 0.01, 20), np.linspace(0.01, 1, points)])
    failures, spend = np.zeros(1), np.zeros(1)
    for part in system.components:
        failures = (failures[:, None] + part.failure_rate(degrees)).ravel()
        spend = (spend[:, None] + part.cost_rate(degrees)).ravel()
        order = np.flatnonzero(spend <= system.budget)
        order = order[np.argsort(spend[order])]
        # A combination that costs more and fails more than another can never be part of the best.
        order = order[
            np.diff(np.minimum.accumulate(failures[order]), prepend=np.finfo(float).max) < 0
        ]
        failures, spend = failures[order], spend[order]
    return failures.min(initial=np.inf)


def slsqp(system, start=0.5):
    """SciPy's degrees from one start, given vectorised rates and their gradients."""
    parts = system.components
    shape, scale, minimal, perfect, exponent = np.transpose(
        [
            (p.lifetime.shape, p.lifetime.scale, p.minimal_cost, p.perfect_cost, p.cost_exponent)
            for p in parts
        ]
    )
    is_ara = np.array([part.model == "ara_inf" for part in parts])

    def failures(degrees):
        ara, other = (model.log_mean_cycle(shape, degrees) for model in REPAIR_MODELS.values())
        return np.exp(-np.where(is_ara, ara, other)) / scale

    def spend(degrees):
        return failures(degrees) * (minimal + (perfect - minimal) * degrees**exponent)

    def slope(rates, degrees):
        return (rates(degrees) - rates(degrees * (1 - 1e-7))) / (degrees * 1e-7)

    return minimize(
        lambda degrees: failures(degrees).sum(),
        np.full(len(parts), start),
        jac=lambda degrees: slope(failures, degrees),
        method="SLSQP",
        bounds=[(1e-6, 1)] * len(parts),
        constraints={
            "type": "ineq",
            "fun": lambda degrees: system.budget - spend(degrees).sum(),
            "jac": lambda degrees: -slope(spend, degrees),
        },
    ).x
