"""One door to every policy: a JSON object in, a flat JSON object out."""

import importlib
import math
import pkgutil
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

import numpy as np

from . import policies
from .errors import InputError, NoAnswerError
from .numerics import OUT_OF_RANGE
from .policies.base import Optimum, Policy


def solve(scenario: Mapping[str, Any]) -> dict[str, Any]:
    """The best decision for a scenario, and its cost. ``None`` means never, and 0 at once.

    >>> result = solve({
    ...     "policy": "periodic_pm",
    ...     "intensity": {"family": "power_law", "shape": 2, "scale": 100},
    ...     "preventive_cost": 1,
    ...     "repair_cost": 4,
    ... })
    >>> result["interval"], result["cost"]
    (50.0, 0.04)
    """
    policy = parse_policy(scenario)
    try:
        with np.errstate(all="ignore"):
            return result_of(policy, policy.optimum())
    except (OverflowError, ZeroDivisionError):
        raise NoAnswerError(OUT_OF_RANGE) from None


def parse_policy(scenario: Mapping[str, Any]) -> Policy:
    if not isinstance(scenario, Mapping):
        raise InputError("A scenario must be an object with a 'policy' and its inputs.")
    name = scenario.get("policy")
    if not isinstance(name, str) or name not in policy_types():
        found = "is missing" if name is None else f"cannot be {name!r:.60}"
        raise InputError(f"policy {found}; allowed: {', '.join(policy_types())}.")
    return policy_types()[name].parse(dict(scenario))


def result_of(policy: Policy, optimum: Optimum) -> dict[str, Any]:
    if math.isnan(optimum.cost):  # It would pass for "infinite" as a null.
        raise NoAnswerError(OUT_OF_RANGE)
    result = {**optimum.decision, policy.objective: optimum.cost, "verdict": optimum.verdict}
    return jsonable(result | policy.details(optimum))


def jsonable(value: Any) -> Any:
    """``value`` in plain JSON types, with ``None`` for numbers that are not finite."""
    if isinstance(value, Mapping):
        return {key: jsonable(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return jsonable(value.tolist())
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


@cache
def policy_types() -> dict[str, type[Policy]]:
    """Every policy by name, found by walking the package so that a new one needs no entry."""
    for module in pkgutil.walk_packages(policies.__path__, f"{policies.__name__}."):
        importlib.import_module(module.name)
    named = {
        kind.model_fields["policy"].default: kind
        for kind in _descendants(Policy.__subclasses__())
        if kind.__module__.startswith(policies.__name__)
        and not kind.model_fields["policy"].is_required()
    }
    return dict(sorted(named.items()))


def _descendants(children: list[type[Policy]]) -> Iterator[type[Policy]]:
    for child in children:
        yield from _descendants(child.__subclasses__())
        yield child
