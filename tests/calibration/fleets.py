"""Class records built straight from histories, for tests that need no store."""

import numpy as np

from engine.records import Assets, ClassRecords, ClassSettings, Repairs
from engine.units import Units


def repairs_of(hours=(), finished=True):
    hours = np.asarray(hours, dtype=float)
    finished = np.broadcast_to(finished, hours.shape)
    return Repairs(
        asset=np.zeros(hours.size, dtype=int),
        component=np.full(hours.size, -1),
        date=np.full(hours.size, "NaT", dtype="datetime64[D]"),
        hours=hours,
        downtime_hours=np.full(hours.size, np.nan),
        cost=np.full(hours.size, np.nan),
        finished=finished,
        open=~finished,
    )


def records_of(histories, *, components=(), repairs=None, **settings):
    count = int(histories.asset.max()) + 1
    chosen = ClassSettings(clock="meter", **settings)
    return ClassRecords(
        name="simulated",
        settings=chosen,
        units=Units(chosen.unit or "hours", chosen.currency, chosen.usage_per_year),
        histories=histories,
        assets=Assets(
            names=np.array([str(asset) for asset in range(count)], dtype=object),
            in_service=np.ones(count, dtype=bool),
            retired=np.zeros(count, dtype=bool),
            last_seen=np.full(count, "NaT", dtype="datetime64[D]"),
            age_per_day=np.full(count, np.nan),
            purchase_price=np.full(count, np.nan),
        ),
        repairs=repairs or repairs_of(),
        components=components,
        simulated=True,
    )
