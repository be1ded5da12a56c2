"""Step 4: which orders count, and as what.

``placed`` gives each order its ``fate``. ``EVENTS`` selects what the engine is given.
"""

from engine.records import Kind

from .workspace import READING, Workspace

_PLACE = f"""
CREATE TEMP VIEW placed AS
SELECT aged.*, born, CASE
    WHEN kind = {READING} THEN 'reading'
    WHEN age IS NULL AND date < in_service THEN 'before service'
    WHEN age IS NULL THEN 'no age'
    WHEN age <= entry AND starts_at_first THEN 'first record'
    WHEN age < entry OR date < records_begin OR age = born AND born > 0 THEN 'before records'
    -- No model of wear allows a failure at age 0.
    WHEN age = 0 AND kind = {Kind.FAILURE} THEN 'before service'
    ELSE 'counted' END AS fate
FROM aged JOIN watched USING (asset);

CREATE TEMP TABLE busy_days AS
SELECT asset, date FROM orders
WHERE $merge_days AND kind = $failure AND date IS NOT NULL
GROUP BY asset, date HAVING count(*) > 1;

CREATE TEMP TABLE same_day AS
SELECT id, asset, date, age - born AS age, cost, component
FROM placed SEMI JOIN busy_days USING (asset, date) WHERE kind = $failure AND fate = 'counted'
QUALIFY count(*) OVER (PARTITION BY asset, date) > 1;
"""

EVENTS = """
WITH single AS (
    SELECT id, asset, date, age - born AS age, kind, cost, component
    FROM placed ANTI JOIN same_day USING (id) WHERE fate = 'counted'
), breakdowns AS (
    SELECT min(id), asset, date, max(age), $failure::TINYINT, sum(cost ORDER BY id),
        first(component ORDER BY component < 0, cost DESC NULLS LAST, id)
    FROM same_day GROUP BY asset, date
)
-- A credit moves money, but it is no work on the asset.
SELECT * REPLACE (CASE WHEN cost < 0 THEN $other::TINYINT ELSE kind END AS kind)
FROM (FROM single UNION ALL FROM breakdowns)
"""


def place(work: Workspace) -> None:
    work.run(_PLACE)
