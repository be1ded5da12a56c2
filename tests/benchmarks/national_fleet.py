"""A simulated export of any size: four classes, and 40 orders an asset on average."""

import numpy as np
import pandas as pd

from data.store import scratch

ORDERS_AN_ASSET = 40
CLASSES = np.array(["Buses", "Cars", "Trucks", "Vans"])
COMPONENTS = np.array(["Brakes", "Cooling", "Electrics", "Engine", "Gearbox"])
SERVICE_INTERVAL, DAYS = 20_000, 3650


def write(path, orders):
    """Every fourth asset is a bus, with imperfectly repaired components. The rest are serviced."""
    rng = np.random.default_rng(0)
    assets = np.arange(orders // ORDERS_AN_ASSET)
    table = pd.concat(
        [_buses(rng, assets[assets % 4 == 0]), _serviced(rng, assets[assets % 4 > 0])]
    )
    hourly = rng.lognormal(4.5, 0.4, orders)
    table["hours"] = rng.lognormal(1.2, 1.1, orders).round(1) + 0.1
    table["cost"] = (hourly * table["hours"]).round(2)
    still_to_drive = table.groupby("asset").meter.transform("max") - table.meter
    table["day"] = (DAYS - still_to_drive / rng.uniform(85, 120, assets.size)[table.asset]).astype(
        int
    )
    with scratch() as connection:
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


def _buses(rng, assets):
    scales, virtual, gaps = np.linspace(30_000, 70_000, COMPONENTS.size), 0.0, []
    for _ in range(ORDERS_AN_ASSET):
        worn = (virtual / scales) ** 2.5 + rng.exponential(size=(assets.size, COMPONENTS.size))
        gaps.append(scales * worn**0.4 - virtual)
        virtual = 0.55 * scales * worn**0.4
    meters = np.cumsum(gaps, axis=0).transpose(1, 0, 2).reshape(assets.size, -1)
    first = meters.argsort(axis=1)[:, :ORDERS_AN_ASSET]
    return pd.DataFrame(
        {
            "asset": np.repeat(assets, ORDERS_AN_ASSET),
            "meter": np.take_along_axis(meters, first, axis=1).ravel().round(),
            "kind": 0,
            "component": first.ravel() % COMPONENTS.size,
        }
    )


def _serviced(rng, assets):
    orders, places = assets.size * ORDERS_AN_ASSET, np.arange(assets.size)
    driven = rng.uniform(60_000, 300_000, assets.size)
    services = (driven // SERVICE_INTERVAL).astype(int)
    serviced = np.repeat(places, services)
    service_meters = SERVICE_INTERVAL * (
        1 + np.arange(serviced.size) - np.repeat(np.cumsum(services) - services, services)
    )
    failed, failure_meters = _failures(rng, driven, orders - serviced.size - assets.size)
    return pd.DataFrame(
        {
            "asset": assets[np.concatenate([failed, serviced, places])],
            "meter": np.concatenate([failure_meters, service_meters, driven]).round(),
            "kind": np.repeat([0, 1, 2], [failed.size, serviced.size, assets.size]),
            "component": rng.integers(COMPONENTS.size, size=orders),
        }
    )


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
