"""One service a visit, however many lines it was booked as."""

from dataclasses import replace

import numpy as np

from ..arrays import Bools, Floats, Ints
from .histories import Histories, Kind, Lines

_SAME_VISIT = 0.02
"""Different components serviced within this share of the usual gap were done in one visit."""


def as_visits(histories: Histories) -> Histories:
    """Each visit as one service with its costs added. `Histories.of_component` still sees lines."""
    if histories.lines is not None:
        return histories
    services = np.flatnonzero(histories.kind == Kind.PREVENTIVE)
    joins = np.zeros(services.size + 1, dtype=bool)
    joins[1:-1] = _joins_the_last(histories, services)
    shared = joins[:-1] | joins[1:]
    rows, opens, closes = services[shared], ~joins[:-1][shared], ~joins[1:][shared]
    lines = Lines(rows, histories.component[rows], histories.cost[rows])
    if not rows.size:
        return replace(histories, lines=lines)
    # The last line stands for the visit, so that a failure found during it comes first.
    keep = np.ones(histories.age.size, dtype=bool)
    keep[rows[~closes]] = False
    visits, starts = histories.only_events(keep), np.flatnonzero(opens)
    places = np.cumsum(keep)[rows[closes]] - 1
    low, high = (end.reduceat(lines.component, starts) for end in (np.minimum, np.maximum))
    visits.component[places] = np.where(low == high, low, -1)
    visits.cost[places] = _totals(lines.cost, starts)
    # Lines share the time out of service, and often each repeats it.
    visits.downtime[places] = np.fmax.reduceat(histories.downtime[rows], starts)
    return replace(visits, lines=replace(lines, event=places[np.cumsum(opens) - 1]))


def _joins_the_last(histories: Histories, services: Ints) -> Bools:
    """For each service but the first, whether it is of the same visit as the one before."""
    together = np.diff(histories.life[services]) == 0
    gaps, dates = np.diff(histories.age[services]) * together, histories.date[services]
    # Weighted by length, so that the short gaps within visits do not pull it down.
    usual = (gaps**2).sum() / (gaps.sum() or 1.0)
    near = (gaps <= _SAME_VISIT * usual) & (np.diff(histories.component[services]) != 0)
    return together & (near | (gaps == 0) | (dates[1:] == dates[:-1]))


def _totals(values: Floats, starts: Ints) -> Floats:
    """Unknown only where every line is."""
    known = np.logical_or.reduceat(np.isfinite(values), starts)
    return np.where(known, np.add.reduceat(np.nan_to_num(values), starts), np.nan)
