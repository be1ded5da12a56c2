"""Time and memory to load one large, untidy class. The optional argument is its size in orders."""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from data.records import load_class
from data.store import Store

# Forty orders an asset. One meter in 50 is missing, and one in 200 has lost a digit.
_FILL = """
INSERT INTO work_orders BY NAME
SELECT i AS id, 1 AS import_id, 'large' AS class, 'T' || i % ($orders // 40) AS asset,
    CASE WHEN hash(i) % 10 < 7 THEN 'failure' ELSE 'preventive' END AS kind,
    DATE '2015-01-01' + (i // ($orders // 40) * 90 + hash(i, 1) % 100)::INTEGER AS date,
    CASE WHEN hash(i, 2) % 50 > 0
        THEN (date - DATE '2014-12-01') * CASE WHEN hash(i, 3) % 200 = 0 THEN 7 ELSE 70 END
    END AS meter,
    'C' || hash(i, 4) % 12 AS component, hash(i, 5) % 5000 AS cost,
    1 + hash(i, 6) % 30 AS repair_hours
FROM range($orders) AS numbers(i)
"""


def fill(path, orders):
    with Store.open(path).write() as connection:
        connection.execute(_FILL, {"orders": orders})


def main(orders=10_000_000):
    with TemporaryDirectory() as folder:
        path = Path(folder) / "large.duckdb"
        # In another process, so that filling the store does not count toward the peak.
        with ProcessPoolExecutor(1) as pool:
            pool.submit(fill, path, orders).result()
        start = time.process_time()
        events = load_class(Store.open(path), "large").histories.age.size
        seconds = time.process_time() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    gigabytes = peak / (1e9 if sys.platform == "darwin" else 1e9 / 1024)
    print(f"{orders:,} orders, {events:,} events: {seconds:.1f} s of CPU, {gigabytes:.1f} GB peak")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
