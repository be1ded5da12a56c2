"""A figure beside its peer or floor, measured in the same run."""

import statistics
import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    work: str
    beside: str
    ours: float
    theirs: float
    faster: float | None = None
    """The target: at least this many times faster."""
    slower: float | None = None
    """Or: at most this many times as long."""
    note: str = ""

    def __str__(self):
        if self.faster:
            ratio, target = self.theirs / self.ours, self.faster
            result, met = f"{ratio:.3g}× faster", ratio >= target
        else:
            ratio, target = self.ours / self.theirs, self.slower
            result, met = f"{ratio:.2f}× as long", ratio <= target
        times = f"{_seconds(self.ours)} | {_seconds(self.theirs)}"
        verdict = f"{target:g}×, {'met' if met else '**missed**'}"
        work = f"{self.work} ({self.note})" if self.note else self.work
        return f"| {work} | {self.beside} | {times} | {result} | {verdict} |"


HEADER = "| Work | Beside | Ours | Theirs | Ratio | Target |\n|---|---|---|---|---|---|"


def side_by_side(ours, theirs, rounds):
    """The median time and the last result of each, run in turn so that both meet the same load."""
    times, results = ([], []), [None, None]
    for _ in range(rounds):
        for side, work in enumerate((ours, theirs)):
            start = time.perf_counter()
            results[side] = work()
            times[side].append(time.perf_counter() - start)
    return [statistics.median(side) for side in times], results


def _seconds(value):
    return f"{value:.3g} s" if value >= 1 else f"{value * 1000:.3g} ms"
