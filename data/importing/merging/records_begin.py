"""Noticing that a class's records begin in the middle of its assets' lives."""

from ...settings import read_settings
from ...store import Connection
from .pairing import NEW

# An asset is old if it entered service over a year before the class's first record: by the
# register, or by the time that its usual pace needs to reach its first meter reading. Without
# dates, it is old if a long history is crowded into the last part of its meter.
_OLD_CLASSES = """
WITH histories AS (
    SELECT class, asset, count(*) AS orders, min(date) AS first_date, max(date) AS last_date,
        min(meter) FILTER (meter > 0) AS first_meter, max(meter) AS last_meter
    FROM ({orders}) GROUP BY ALL
), judged AS (
    SELECT class, min(first_date) OVER (PARTITION BY class) AS begin,
        (last_date - first_date) / nullif(last_meter - first_meter, 0) AS days_per_unit,
        coalesce(
            begin - in_service > 365,
            first_meter * days_per_unit - (first_date - begin) > 365,
            CASE WHEN orders >= 8 THEN first_meter > 0.7 * last_meter END) AS old
    FROM histories LEFT JOIN (
        SELECT class, asset, min(in_service) AS in_service FROM ({register}) GROUP BY ALL
    ) USING (class, asset)
)
SELECT class, coalesce(min(begin)::VARCHAR, 'first_record') FROM judged
GROUP BY class HAVING 4 * count(*) FILTER (old) >= count(*) ORDER BY class
"""


def propose_records_begin(connection: Connection, register: bool) -> dict[str, str]:
    """The `records_begin` for each staged class that needs one and has none."""

    def rows(columns: str, table: str, new: str | None) -> str:
        stored = f"SELECT {columns} FROM {table} WHERE class IN (SELECT class FROM staged)"
        return f"{stored} UNION ALL SELECT {columns} FROM {new}" if new else stored

    query = _OLD_CLASSES.format(
        orders=rows("class, asset, date, meter", "work_orders", None if register else NEW),
        register=rows("class, asset, in_service", "assets", "staged" if register else None),
    )
    return {
        name: begin
        for name, begin in connection.execute(query).fetchall()
        if read_settings(connection, name).settings.records_begin is None
    }
