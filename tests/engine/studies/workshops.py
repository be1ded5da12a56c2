"""Seeded work orders with known truths, booked in the different ways that workshops book them."""

import numpy as np
import pandas as pd

from tests.data.records.rows import loaded

COLUMNS = ["asset", "kind", "meter", "cost", "component"]


def best_interval(service=600, failure=2000):
    return 15_000 * (service / failure / 1.5) ** 0.4


def serviced(lines=(None,), stagger=0):
    """A service of 600 renews. Failures cost 2,000, with a shape of 2.5 and a scale of 15,000."""
    rng, rows = np.random.default_rng(1), []
    for asset in range(80):
        age = 0
        for gap in rng.integers(5_000, 15_000, 7):
            count = rng.poisson((gap / 15_000) ** 2.5)
            ages = age + np.ceil(gap * rng.random(count) ** 0.4)
            rows += [(asset, "failure", at, 2000, lines[0]) for at in ages]
            age += gap
            for place, line in enumerate(lines):
                rows.append((asset, "preventive", age - stagger * place, 600 / len(lines), line))
    return pd.DataFrame(rows, columns=COLUMNS)


def with_idle_jobs(orders, cost, component):
    ends = orders.groupby("asset").meter.max()
    rows = [
        (asset, "preventive", age, cost, component)
        for asset, end in ends.items()
        for age in np.arange(2_500, end, 2_500)
    ]
    return pd.concat([orders, pd.DataFrame(rows, columns=COLUMNS)])


def pumps(change_at=lambda rng: np.inf, booked_as="renewal"):
    """Weibull lives of shape 3 and scale 30,000. A failure costs 2,500, and a change 400."""
    rng, rows = np.random.default_rng(1), []
    for asset in range(60):
        age = 0
        while True:
            life, due = 30_000 * rng.weibull(3), change_at(rng)
            if (age := age + round(min(life, due))) > 200_000:
                break
            kind, cost = ("failure", 2500) if life < due else (booked_as, 400)
            rows.append((asset, kind, age, cost, "pump"))
        rows.append((asset, "reading", 200_000, None, None))
    return pd.DataFrame(rows, columns=COLUMNS)


def records_from(store, orders, dated=False, **settings):
    if dated:
        days = pd.to_timedelta(
            (orders.meter - orders.groupby("asset").meter.transform("max")) // 55, "D"
        )
        orders = orders.assign(date=pd.Timestamp("2025-12-31") + days)
    return loaded(store, orders, unit="km", usage_per_year=20_000, **settings)
