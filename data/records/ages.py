"""Step 2: the age of the asset at each order.

Either clock leaves the same things behind:

- ``aged``: the orders, each with its ``age`` (NULL if it cannot be told) and any meter ``fault``;
- ``pace``: by asset, its ``age_per_day``, a day on which its age is known (``known_on``,
  ``known_age``), its ``register_age``, and its ``age_at_begin`` on the day the records begin.
"""

from .workspace import Workspace

_CALENDAR = """
CREATE TEMP TABLE pace AS
SELECT asset, 1.0::DOUBLE AS age_per_day, coalesce(in_service, first_date) AS known_on,
    0.0::DOUBLE AS known_age, NULL::DOUBLE AS register_age,
    ($begin::DATE - known_on)::DOUBLE AS age_at_begin
FROM roster LEFT JOIN (SELECT asset, min(date) AS first_date FROM orders GROUP BY asset)
    USING (asset);

CREATE TEMP VIEW aged AS
SELECT orders.*, CASE WHEN date >= known_on THEN (date - known_on)::DOUBLE END AS age,
    NULL::VARCHAR AS fault
FROM orders JOIN pace USING (asset);
"""

# A first, rough gain a day. The median keeps wrong readings from setting it.
_ROUGH_PACE = """
SELECT median(gain) AS rough_pace FROM (
    SELECT (max(meter) - min(meter)) / nullif(max(date) - min(date), 0) AS gain
    FROM orders WHERE date IS NOT NULL AND meter IS NOT NULL GROUP BY asset)
"""

# The meter has tripled, and gained twenty times what the time allows.
_LEAPS = "meter > 3 * before AND meter - before > 20 * $rough_pace::DOUBLE * (days + 30)"

_MEND_METERS = f"""
CREATE TEMP TABLE troubled AS
SELECT DISTINCT asset FROM (
    SELECT asset, meter, lag(meter) OVER history AS before, date - lag(date) OVER history AS days
    FROM orders WHERE date IS NOT NULL AND meter IS NOT NULL
    WINDOW history AS (PARTITION BY asset ORDER BY date, meter))
WHERE meter < before OR {_LEAPS};

-- A slip is one reading out of line with neighbours that agree with each other.
CREATE TEMP TABLE suspects AS
SELECT id, asset, date, meter, kind = $renewal AND component < 0 AS renews,
    coalesce(lag(meter) OVER history <= lead(meter) OVER history
        AND meter NOT BETWEEN lag(meter) OVER history AND lead(meter) OVER history, false) AS slip
FROM orders SEMI JOIN troubled USING (asset) WHERE date IS NOT NULL AND meter IS NOT NULL
WINDOW history AS (PARTITION BY asset ORDER BY date, meter, id);

CREATE TEMP TABLE mended AS
WITH steps AS (
    SELECT *, lag(meter) OVER history AS before, date - lag(date) OVER history AS days,
        lag(renews) OVER history AS renewed, row_number() OVER history AS place,
        coalesce(meter < before / 2 OR place > 2 AND {_LEAPS}, false) AS new_meter
    FROM suspects WHERE NOT slip
    WINDOW history AS (PARTITION BY asset ORDER BY date, meter, id)
), usual AS (
    SELECT asset, sum(meter - before) / nullif(sum(days), 0) AS gain
    FROM steps WHERE NOT new_meter GROUP BY asset
), carried AS (
    SELECT *, sum(CASE WHEN NOT new_meter THEN 0
            WHEN renewed AND meter < before THEN before
            ELSE before - meter + days * coalesce(CASE WHEN gain > 0 THEN gain END, $rough_pace, 0)
        END) OVER (PARTITION BY asset ORDER BY place) AS carry
    FROM steps JOIN usual USING (asset)
)
SELECT id, max(meter + carry) OVER (PARTITION BY asset ORDER BY place) AS age,
    CASE WHEN new_meter THEN 'replaced' WHEN meter < before THEN 'backwards' END AS fault
FROM carried
UNION ALL SELECT id, NULL, 'backwards' FROM suspects WHERE slip;

CREATE TEMP VIEW metered AS
SELECT orders.*, CASE WHEN mended.id IS NULL THEN meter ELSE mended.age END AS age, fault
FROM orders LEFT JOIN mended USING (id);

CREATE TEMP TABLE spans AS
WITH readings AS (
    SELECT asset, min(date) AS first_date, min(age) AS first_age, max(date) AS last_date,
        max(age) AS last_age, arg_max(age - meter, age) AS carry
    FROM metered WHERE date IS NOT NULL AND age IS NOT NULL GROUP BY asset
)
SELECT *, in_service < coalesce(first_date, 'infinity') AS starts_at_zero,
    -- Readings close together say little about usage, so then count from the in-service date.
    starts_at_zero AND coalesce(last_date - first_date, 0) < 180 AS from_new,
    CASE WHEN from_new THEN coalesce(last_date, retired, $as_of::DATE) - in_service
        ELSE last_date - first_date END AS days,
    CASE WHEN from_new THEN coalesce(last_age, register_meter)
        ELSE last_age - first_age END AS gain
FROM roster LEFT JOIN readings USING (asset);
"""

_FLEET_PACE = """
SELECT nullif(sum(gain), 0) / sum(days) AS recorded_pace FROM spans WHERE days > 0 AND gain >= 0
"""

_FILL_METERS = """
CREATE TEMP TABLE rates AS
SELECT *, CASE WHEN days >= 30 AND gain > 0 THEN gain / days ELSE $usual_pace::DOUBLE END
    AS age_per_day
FROM spans;

CREATE TEMP TABLE estimates AS
WITH wanted AS (
    SELECT asset, date FROM metered WHERE age IS NULL
    UNION SELECT asset, $begin::DATE FROM roster WHERE $begin::DATE IS NOT NULL
), points AS (
    SELECT asset, date, age FROM metered SEMI JOIN wanted USING (asset)
    WHERE date IS NOT NULL AND age IS NOT NULL
    UNION ALL SELECT asset, in_service, 0 FROM rates WHERE starts_at_zero
    UNION ALL SELECT asset, date, NULL FROM wanted
), neighbours AS (
    -- Ages rise with dates, so the nearest reading on each side is also the extreme one.
    SELECT asset, date, age,
        max(age) OVER earlier AS low, max(CASE WHEN age >= 0 THEN date END) OVER earlier AS since,
        min(age) OVER later AS high, min(CASE WHEN age >= 0 THEN date END) OVER later AS until
    FROM points
    WINDOW earlier AS (PARTITION BY asset ORDER BY date, age NULLS LAST ROWS UNBOUNDED PRECEDING),
        later AS (PARTITION BY asset ORDER BY date, age NULLS LAST
            ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING)
    QUALIFY age IS NULL
)
SELECT asset, date, CASE WHEN date = since THEN low ELSE coalesce(
        low + (high - low) * (date - since) / (until - since),
        least(low + age_per_day * (date - since),
            CASE WHEN register_meter + coalesce(carry, 0) >= low AND age_per_day > 0
                THEN register_meter + coalesce(carry, 0) END),
        high - age_per_day * (until - date)) END AS age
FROM neighbours JOIN rates USING (asset);

CREATE TEMP TABLE pace AS
SELECT rates.asset, age_per_day, coalesce(last_date, in_service) AS known_on,
    coalesce(last_age, 0) AS known_age, register_meter + coalesce(carry, 0) AS register_age,
    age AS age_at_begin
FROM rates LEFT JOIN estimates ON estimates.asset = rates.asset AND date = $begin::DATE;

CREATE TEMP TABLE filled AS
SELECT id, CASE WHEN estimates.age >= 0 THEN estimates.age END AS age
FROM metered JOIN estimates USING (asset, date) JOIN roster USING (asset)
WHERE metered.age IS NULL AND date >= coalesce(in_service, date);

CREATE TEMP VIEW aged AS
SELECT metered.* REPLACE (coalesce(metered.age, filled.age) AS age)
FROM metered LEFT JOIN filled USING (id);
"""


def age_by_calendar(work: Workspace) -> None:
    """Days since the in-service date, or failing that since the asset's first record."""
    work.run(_CALENDAR)


def age_by_meter(work: Workspace, usual_pace: float | None) -> None:
    """The meter, mended where it is wrong and estimated from the date where it is missing.

    ``usual_pace`` is the gain a day of an asset whose own readings do not show it.
    """
    work.learn(_ROUGH_PACE)
    work.run(_MEND_METERS)
    work.learn(_FLEET_PACE)
    work.values["usual_pace"] = usual_pace or work.values["recorded_pace"]
    work.run(_FILL_METERS)
