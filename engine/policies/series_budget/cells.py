"""A stand-in for the components that can be optimised in closed form.

Over a short range of degrees, a cell, the mean cycle μ is close to a power of the degree. As ln μ
is convex in ln ρ, a chord overstates μ and so bounds what any allocation can reach, while a
tangent understates it and so yields allocations that are sure to be affordable.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from ...arrays import Bools, Floats, Ints

_MOST_PRICES = 200


class Costs(NamedTuple):
    """A failure costs fixed + extra·ρ^exponent. Each is a column, with one row a component."""

    fixed: Floats
    extra: Floats
    exponent: Floats

    def at(self, log_degrees: Floats) -> Floats:
        return self.fixed + self.extra * np.exp(self.exponent * log_degrees)


class Choice(NamedTuple):
    """One value a component."""

    cell: Ints
    log_degree: Floats
    failures: Floats
    spend: Floats


class Bracket(NamedTuple):
    """The best choices just within and just over a budget, at a price in failures per money."""

    within: Choice
    over: Choice
    price: float
    bound: float
    """No choice within the budget has fewer failures."""


@dataclass(frozen=True, eq=False)
class Cells:
    """One row a component and one column a cell, where ln μ = level + slope·ln ρ."""

    costs: Costs
    low: Floats
    high: Floats
    """The cell's range of ln ρ."""
    level: Floats
    slope: Floats

    def best_in_each(self, price: float) -> tuple[Floats, Floats, Floats]:
        """ln ρ, failures and spend, where failures + price·spend is least in each cell."""
        fixed, extra, exponent = self.costs
        turning = self._turning + np.log((np.reciprocal(price) + fixed) / extra) / exponent
        # NaN marks a cell along which both fall throughout; fmin then takes its upper end.
        log_degrees = np.maximum(np.fmin(turning, self.high), self.low)
        failures = np.exp(-self.level - self.slope * log_degrees)
        return log_degrees, failures, failures * self.costs.at(log_degrees)

    def choose(self, price: float) -> Choice:
        """Each component's best degree at this price. An infinite one gives the cheapest."""
        log_degrees, failures, spend = self.best_in_each(price)
        cell = (spend + failures / price if price else failures).argmin(axis=1)
        at = np.arange(cell.size), cell
        return Choice(cell, log_degrees[at], failures[at], spend[at])

    def bracket(self, budget: float, tolerance: float) -> Bracket:
        """Find the price that meets the budget, by cutting planes on the Lagrangian dual."""
        within = self.choose(np.inf)
        if within.spend.sum() > budget:
            return Bracket(within, within, np.inf, np.inf)
        over = self.choose(0.0)
        price, bound = 0.0, over.failures.sum()
        if over.spend.sum() <= budget:
            return Bracket(over, over, price, bound)
        for _ in range(_MOST_PRICES):
            price = (within.failures - over.failures).sum() / (over.spend - within.spend).sum()
            mixed = over.failures.sum() + price * (over.spend.sum() - budget)
            choice = self.choose(price)
            excess = choice.spend.sum() - budget
            bound = choice.failures.sum() + price * excess
            within, over = (within, choice) if excess > 0 else (choice, over)
            if mixed - bound <= tolerance * mixed + 1e-15 * price * budget:
                break
        return Bracket(within, over, price, bound)

    def only(self, keep: Bools) -> Self:
        """The marked cells, at least one a row. A row with fewer than others repeats its last."""
        counts = keep.sum(axis=1, keepdims=True)
        places = np.minimum(np.arange(counts.max()), counts - 1) + counts.cumsum()[:, None] - counts
        low, high, level, slope = (
            values[keep][places] for values in (self.low, self.high, self.level, self.slope)
        )
        return replace(self, low=low, high=high, level=level, slope=slope)

    @cached_property
    def _turning(self) -> Floats:
        exponent = self.costs.exponent
        return np.log(self.slope / (exponent - self.slope)) / exponent
