"""Meters that were mistyped or replaced. Only dated readings can be seen to be wrong."""

from .workspace import Workspace

_STEPS = """
SELECT asset, meter, lag(meter) OVER history AS before, date - lag(date) OVER history AS days
FROM orders WHERE date IS NOT NULL AND meter IS NOT NULL AND {among}
WINDOW history AS (PARTITION BY asset ORDER BY date, meter)
"""

# A rough gain a day. Wrong readings do not move a median, and some of the assets are enough.
_ROUGH_PACE = f"""
SELECT median((meter - before) / days) AS rough_pace
FROM ({_STEPS.format(among="asset % (1 + $orders // 100000) = 0")})
WHERE meter > before AND days > 0
"""

# The meter has tripled, and gained twenty times what the time allows.
_LEAPS = "meter > 3 * before AND meter - before > 20 * $rough_pace::DOUBLE * (days + 30)"

_MEND = f"""
CREATE TEMP TABLE suspects AS
SELECT id, asset, date, meter, kind = $renewal AND component < 0 AS renews,
    lag(meter) OVER history AS before, lead(meter) OVER history AS after,
    -- A slip is one reading out of line with neighbours that agree. A first reading is a slip
    -- when the next is lower, yet too high to be a new meter's.
    coalesce(CASE
        WHEN before IS NOT NULL THEN before <= after AND meter NOT BETWEEN before AND after
        ELSE meter > after AND lead(meter, 2) OVER history BETWEEN after AND meter
            AND after > 3 * $rough_pace::DOUBLE * (lead(date) OVER history - date + 30)
        END, false) AS slip
FROM orders
WHERE date IS NOT NULL AND meter IS NOT NULL
    AND asset IN (SELECT asset FROM ({_STEPS.format(among="true")})
        WHERE meter < before OR {_LEAPS})
WINDOW history AS (PARTITION BY asset ORDER BY date, meter, id);

CREATE TEMP TABLE mended AS
WITH kept AS (
    SELECT id, asset, meter, lag(meter) OVER history AS before,
        date - lag(date) OVER history AS days, lag(renews) OVER history AS renewed,
        row_number() OVER history AS place
    FROM suspects WHERE NOT slip
    WINDOW history AS (PARTITION BY asset ORDER BY date, meter, id)
), marked AS (
    -- After a leap from the first reading, it is the first that cannot be trusted.
    SELECT *, coalesce(meter < before / 2 OR place > 2 AND {_LEAPS}, false) AS new_meter FROM kept
), usual AS (
    SELECT asset, median((meter - before) / days) AS gain
    FROM marked WHERE NOT new_meter AND meter > before AND days > 0 GROUP BY asset
), carried AS (
    SELECT *, sum(CASE WHEN NOT new_meter THEN 0
            WHEN renewed AND meter < before THEN before
            ELSE before - meter + days * coalesce(gain, $rough_pace, 0)
        END) OVER (PARTITION BY asset ORDER BY place) AS carry
    FROM marked LEFT JOIN usual USING (asset)
)
SELECT id, max(meter + carry) OVER (PARTITION BY asset ORDER BY place) AS age,
    CASE WHEN new_meter THEN 'replaced' WHEN meter + carry < age THEN 'backwards' END AS fault
FROM carried QUALIFY fault IS NOT NULL OR age <> meter
UNION ALL SELECT id, NULL, 'backwards' FROM suspects WHERE slip;

DROP TABLE suspects;

CREATE TEMP VIEW metered AS
SELECT orders.*, CASE WHEN mended.id IS NULL THEN meter ELSE mended.age END AS age, fault
FROM orders LEFT JOIN mended USING (id);
"""


def mend_meters(work: Workspace) -> None:
    """Leave ``metered``: the orders with an ``age`` that never falls, or NULL, and a ``fault``."""
    work.learn(_ROUGH_PACE)
    work.run(_MEND)
