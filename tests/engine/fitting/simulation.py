"""Fleets of known truth, simulated event by event with none of the fitting code."""

import numpy as np
import pandas as pd

from engine.records import Histories
from tests.shared import shared_file


def simulate(
    model,
    *,
    assets,
    end,
    shape=2.0,
    scale=1.0,
    degree=0.0,
    entry=0.0,
    from_failure=False,
    pm_every=np.inf,
    pm_degree=1.0,
    factors=1.0,
    seed=0,
):
    """With ``from_failure``, a record begins at the first failure after ``entry``, and omits it."""
    rng = np.random.default_rng(seed)
    end, entry, factors = (np.broadcast_to(x, assets).astype(float) for x in (end, entry, factors))
    degree = 1.0 if model == "renewal" else degree
    time, lasting, recent = np.zeros((3, assets))
    next_pm = np.broadcast_to(pm_every, assets).astype(float)
    waiting = np.full(assets, from_failure)
    rows = []
    while (time < end).any():
        age = lasting + recent
        wear = (age / scale) ** shape + rng.exponential(size=assets) / factors
        failure = time + scale * wear ** (1 / shape) - age
        recent += np.minimum(failure, next_pm) - time
        time, failed = np.minimum(failure, next_pm), failure < next_pm
        seen = (time > entry) & (time < end)
        kept = np.flatnonzero(seen & ~waiting)
        rows.append((kept, time[kept], np.where(failed[kept], "failure", "preventive")))
        entry, waiting = np.where(seen & waiting & failed, time, entry), waiting & ~(seen & failed)

        removed = rng.random(assets) < degree if model == "brown_proschan" else degree
        repaired = (1 - removed) * recent + lasting * (1 if model == "ara_1" else 1 - removed)
        lasting = np.where(failed, repaired, lasting * (1 - pm_degree))
        recent = np.where(failed, 0.0, recent * (1 - pm_degree))
        next_pm = np.where(failed, next_pm, next_pm + pm_every)
    known = np.flatnonzero(~waiting)
    rows.append((known, end[known], np.full(known.size, "reading")))
    asset, ages, kinds = map(np.concatenate, zip(*rows, strict=True))
    return Histories.of(asset, ages, kinds, entry=entry[asset])


def real_histories(name):
    rows = pd.read_csv(shared_file(f"data/{name}.csv"))
    return Histories.of(rows.asset.to_numpy(str), rows.meter, rows.kind.to_numpy(str))
