"""A simulated export of any size: four classes, and 40 orders an asset on average."""

import duckdb
import numpy as np
import pandas as pd

ORDERS_AN_ASSET = 40
CLASSES = np.array(["Buses", "Cars", "Trucks", "Vans"])
COMPONENTS = np.array(["Brakes", "Cooling", "Electrics", "Engine", "Gearbox"])
SERVICE_INTERVAL, DAYS = 20_000, 3650


def write(path, orders):
    rng = np.random.default_rng(0)
    assets = orders // ORDERS_AN_ASSET
    driven, pace = rng.uniform(60_000, 300_000, assets), rng.uniform(85, 120, assets)
    services = (driven // SERVICE_INTERVAL).astype(int)
    serviced = np.repeat(np.arange(assets), services)
    service_meters = SERVICE_INTERVAL * (
        1 + np.arange(serviced.size) - np.repeat(np.cumsum(services) - services, services)
    )
    failed, failure_meters = _failures(rng, driven, orders - serviced.size - assets)
    table = pd.DataFrame(
        {
            "asset": np.concatenate([failed, serviced, np.arange(assets)]),
            "meter": np.concatenate([failure_meters, service_meters, driven]).round(),
            "kind": np.repeat([0, 1, 2], [failed.size, serviced.size, assets]),
            "component": rng.integers(COMPONENTS.size, size=orders),
            "cost": rng.lognormal(6, 0.9, orders).round(2),
            "hours": rng.lognormal(1.2, 1.1, orders).round(1) + 0.1,
        }
    )
    table["day"] = (DAYS - (driven[table.asset] - table.meter) / pace[table.asset]).astype(int)
    with duckdb.connect() as connection:
        connection.register("orders", table)
        connection.sql(
            f"""SELECT printf('%06d', asset) AS asset, {CLASSES.tolist()}[asset % 4 + 1] AS class,
                ['failure', 'preventive', 'reading'][kind + 1] AS kind,
                DATE '2015-01-01' + day::INT AS date, meter::INT AS meter,
                CASE WHEN kind = 0 THEN {COMPONENTS.tolist()}[component + 1] END AS component,
                CASE WHEN kind = 0 THEN cost WHEN kind = 1 THEN 300 END AS cost,
                CASE WHEN kind = 0 THEN round(hours, 1) END AS repair_hours,
                'WO' || row_number() OVER () AS work_order
            FROM orders ORDER BY day, meter"""
        ).write_csv(str(path))
    return path


def _failures(rng, driven, count):
    """Failures whose rate grows with a virtual age, of which each service removes a fifth."""
    factors, owners, meters = rng.gamma(4, 0.25, driven.size), [], []
    while sum(map(len, owners)) < count:
        weights = factors * driven
        owner = rng.choice(driven.size, count, p=weights / weights.sum())
        meter = rng.uniform(0, driven[owner])
        done, since = np.divmod(meter / SERVICE_INTERVAL, 1)
        kept = rng.random(count) < (4 * (1 - 0.8**done) + since) / 5
        owners.append(owner[kept])
        meters.append(meter[kept])
    return np.concatenate(owners)[:count], np.concatenate(meters)[:count]
