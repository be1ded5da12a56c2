"""`make calibration`: how often each stated range covers the truth, on simulated fleets.

Some of them: `make calibration ARGS="pm_interval forecast"`.
"""

import importlib
import math
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

STUDIES = {
    "pm_interval": ("PM interval", 95, 1000),
    "repair_limit": ("Repair limit", 95, 1000),
    "cost_limit": ("Cost limit or age", 95, 300),
    "repair_degree": ("Repair degree", 95, 300),
    "series_budget": ("Series budget", 95, 200),
    "forecast": ("Next year's cost", 90, 400),
}
"""The title, the stated coverage in percent, and the number of fleets."""


def module_of(name):
    return importlib.import_module(f"tests.calibration.{name}")


def trial(name, seed):
    return module_of(name).trial(np.random.default_rng([2007, seed]))


def main():
    print(
        "| Range | Each simulated fleet | Fleets | Refused | Stated | Covered |\n"
        + "|---" * 6
        + "|"
    )
    with ProcessPoolExecutor() as pool:
        for name in sys.argv[1:] or STUDIES:
            title, stated, fleets = STUDIES[name]
            outcomes = pool.map(partial(trial, name), range(fleets), chunksize=5)
            covered = [outcome for outcome in outcomes if outcome is not None]
            share = np.mean(covered)
            error = math.sqrt(share * (1 - share) / len(covered))
            counts = f"{fleets:,} | {fleets - len(covered)} | {stated}%"
            row = f"| {title} | {module_of(name).FLEET} | {counts} | {share:.1%} ± {error:.1%} |"
            print(row, flush=True)


if __name__ == "__main__":
    main()
