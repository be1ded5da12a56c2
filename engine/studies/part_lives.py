"""Which orders fitted a new part before the old one had failed."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Ints
from ..records import ClassRecords, Histories, Kind
from ..units import counted

_SAME_JOB = 0.01
"""A change this soon after a failure, as a share of a part's mean time in use, is its repair."""


@dataclass(frozen=True, eq=False)
class PartLives:
    histories: Histories
    """Each planned change starts a new life."""
    planned: Bools
    """Which events are those changes."""
    notes: tuple[str, ...]


def part_lives(records: ClassRecords, component: int | None) -> PartLives:
    """With no ``component``, each asset is itself the part."""
    events = records.histories if component is None else records.histories.events_of(component)
    own = events.component == (-1 if component is None else component)
    changes = own & (events.kind == Kind.RENEWAL)
    if component is None and records.settings.pm_effect == "renews":
        changes |= events.kind == Kind.PREVENTIVE
    events, apart = _joined_to_failures(events, changes)
    notes = []
    if joined := int((~apart).sum()):
        notes.append(
            f"Work booked with a failure ({counted(joined, 'order')}) counts as its repair, with "
            "costs added, and not as a planned change."
        )
    planned = changes[apart]
    # A renewal of the whole asset has started a new life already.
    restarts = planned & ((events.component >= 0) | (events.kind == Kind.PREVENTIVE))
    return PartLives(events.restarted(restarts), planned, tuple(notes))


def _joined_to_failures(events: Histories, changes: Bools) -> tuple[Histories, Bools]:
    """Without the changes that were a failure's own repair, and which events those leave."""
    jobs = _failure_behind(events, changes)
    joined = jobs >= 0
    costs, billed = events.cost.copy(), joined & np.isfinite(events.cost)
    costs[jobs[billed]] = np.nan_to_num(costs[jobs[billed]])
    np.add.at(costs, jobs[billed], events.cost[billed])
    return replace(events, cost=costs).only_events(~joined), ~joined


def _failure_behind(events: Histories, changes: Bools) -> Ints:
    """For each event, the failure that it was booked with, or −1."""
    jobs = np.full(changes.size, -1)
    failures, places = np.flatnonzero(events.failed), np.flatnonzero(changes)
    if not failures.size:
        return jobs
    assets, ages = events.asset[events.life], events.origin[events.life] + events.age
    soon = _SAME_JOB * events.exposure / (failures.size + places.size)
    following = np.searchsorted(failures, places)
    # On one date the two meters may be in either order.
    for nearest in (following, following - 1):
        failure = failures[nearest.clip(0, failures.size - 1)]
        just_after = (failure < places) & (ages[places] - ages[failure] <= soon)
        same = just_after | (events.date[places] == events.date[failure])
        same &= assets[places] == assets[failure]
        jobs[places[same]] = failure[same]
    return jobs
