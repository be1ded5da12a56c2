"""Step 4: which orders count, and as what.

``left_out`` gives the reason for each order that does not count, ``same_day`` lists the orders
that are merged, and `EVENTS` selects what the engine is given.
"""

from .workspace import Workspace

# An open order's downtime is only that so far.
_DOWNTIME = "CASE WHEN NOT open THEN downtime_hours END AS downtime"

_PLACE = f"""
CREATE TEMP TABLE left_out AS
SELECT id, CASE
    WHEN age IS NULL AND date < in_service THEN 'before service'
    WHEN date < $begin::DATE THEN 'before records'
    WHEN age IS NULL THEN 'no age'
    WHEN age <= entry AND starts_at_first THEN 'first record'
    WHEN age < entry OR age = born AND born > 0 THEN 'before records'
    -- No model of wear allows a failure at age 0.
    WHEN age = 0 AND kind = $failure THEN 'before service'
    END AS reason
FROM aged JOIN watched USING (asset) WHERE kind <> $reading AND reason IS NOT NULL;

CREATE TEMP TABLE busy_days AS
SELECT asset, date, kind FROM orders
WHERE $merge_days AND kind IN ($failure, $preventive) AND date IS NOT NULL
GROUP BY ALL HAVING count(*) > 1;

-- A breakdown has one cause, whatever else was mended. A service keeps a line for each component,
-- and the engine joins those into a visit.
CREATE TEMP TABLE same_day AS
SELECT id, asset, date, age, kind, cost, {_DOWNTIME}, component,
    CASE WHEN kind = $preventive THEN component END AS serviced
FROM aged SEMI JOIN busy_days USING (asset, date, kind) ANTI JOIN left_out USING (id)
QUALIFY count(*) OVER (PARTITION BY asset, date, kind) > 1;
"""

EVENTS = f"""
WITH single AS (
    SELECT id, asset, date, age, kind, cost, {_DOWNTIME}, component
    FROM aged ANTI JOIN left_out USING (id) ANTI JOIN same_day USING (id) WHERE kind <> $reading
), merged AS (
    -- Orders of one day share their time out of service.
    SELECT min(id), asset, date, max(age), kind, sum(cost ORDER BY id), max(downtime),
        first(component ORDER BY component < 0, cost DESC NULLS LAST, id)
    FROM same_day GROUP BY asset, date, kind, serviced
)
-- A credit moves money, but it is no work on the asset.
SELECT asset AS life, age - born AS age, CASE WHEN cost < 0 THEN $other::TINYINT ELSE kind END
    AS kind, cost, downtime, component, date
FROM (FROM single UNION ALL FROM merged) JOIN watched USING (asset)
-- At one age a failure comes before the service or renewal that it led to.
ORDER BY life, age, kind, id
"""


def place(work: Workspace) -> None:
    work.run(_PLACE)
