"""Warnings about added rows that may repeat stored ones, but are too unlike them to be merged."""

from engine.units import counted

from ...revisions import AS_IMPORTED
from ...sql import one_value
from ...store import Connection
from ..questions import quoted
from .doubts import UNDO
from .identity import MATCHED_BY, NOT_SAMPLE, UNPADDED
from .pairing import ADDED

_LONGEST_OPEN_DAYS = 90
_WITHIN = f"abs(new.date - old.date) <= {_LONGEST_OPEN_DAYS}"
_WHEN = "coalesce(epoch(date), meter)"

# For each sign of a copy: what the two rows share, and which rows can show it.
_SIGNS = (
    # The asset was corrected, changed class, or lost its zeros.
    (f"class, number, kind, {_WHEN}, lower(description)", "number NOT NULL"),
    (f"unpadded, number, kind, {_WHEN}", "number NOT NULL"),
    # The same without a number. Unrelated fleets share their services at round meter readings.
    (
        "unpadded, kind, date, meter, cost, lower(description)",
        """(date NOT NULL OR kind = 'failure')
        AND (cost <> 0 OR description NOT NULL OR date NOT NULL AND meter NOT NULL)""",
    ),
    # The cost was corrected.
    (f"class, unpadded, kind, {_WHEN}, component, lower(description)", "true"),
)


def lookalike_orders(connection: Connection) -> list[str]:
    """Compare the added rows with the stored orders that the file did not account for."""
    if not one_value(
        connection,
        f"""CREATE TEMP TABLE unpaired AS SELECT *, {MATCHED_BY}
        FROM {AS_IMPORTED} AS rows ANTI JOIN pairs USING (id)
        WHERE {NOT_SAMPLE} AND NOT excluded AND kind <> 'reading' AND (date BETWEEN
            (SELECT min(least(date, first_date)) FROM staged) - {_LONGEST_OPEN_DAYS}
            AND (SELECT max(date) FROM staged) + {_LONGEST_OPEN_DAYS}) IS NOT FALSE""",
    ):
        return []
    found = [_sharing(key, rows) for key, rows in _SIGNS] + _with_another_date()
    count, line, twin = connection.execute(f"""
        SELECT count(DISTINCT line), min(line), arg_min(id, (line, id))
        FROM ({" UNION ALL ".join(found)})""").fetchall()[0]
    if not count:
        return []
    asset, class_name, day = connection.execute(
        "SELECT asset, class, date FROM unpaired WHERE id = ?", [twin]
    ).fetchall()[0]
    return [
        f"Added, but perhaps stored already: {counted(count, 'order')}. Line {line:,} is like an "
        f"order of {quoted(asset)} in {quoted(class_name)}{f' on {day}' if day else ''}. The same "
        f"work would count twice: if it is, {UNDO}, or exclude one copy on the Records tab."
    ]


def lookalike_ids(connection: Connection, added: str) -> list[str]:
    """New ids among the rows ``added`` that are stored ones, but for leading zeros."""
    count, new, old = connection.execute(f"""
        WITH stored AS (
            SELECT class, asset, {UNPADDED} AS unpadded FROM (
                SELECT class, asset FROM work_orders WHERE {NOT_SAMPLE}
                UNION SELECT class, asset FROM assets WHERE {NOT_SAMPLE})
        ), new AS (
            SELECT class, asset, {UNPADDED} AS unpadded
            FROM (SELECT DISTINCT class, asset FROM {added}) ANTI JOIN stored USING (class, asset)
        )
        SELECT count(DISTINCT (new.class, new.asset)), min(new.asset), arg_min(old.asset, new.asset)
        FROM new JOIN stored old USING (unpadded)
        WHERE lower(new.asset) <> lower(old.asset)
            AND (new.class = old.class OR new.class NOT IN (SELECT class FROM stored))
            -- A file that has both spellings means two assets.
            AND old.asset NOT IN (SELECT asset FROM staged)""").fetchall()[0]
    if not count:
        return []
    return [
        f"New, but the same as a stored id except for leading zeros: {counted(count, 'asset')}, "
        f"such as {quoted(new)} beside {quoted(old)}. They are kept apart. If a spreadsheet "
        f"dropped the zeros, {UNDO} and import a file that has them."
    ]


def _sharing(key: str, rows: str) -> str:
    """SQL for added lines, each with a stored order that has the same ``key``."""
    return f"""
        SELECT new.line, old.id
        FROM (SELECT line, number, hash({key}) AS digest FROM {ADDED} WHERE {rows}) new
        JOIN (SELECT hash({key}) AS digest, min(id) AS id, bool_or(number IS NULL) AS unnumbered,
                min(number) AS number
              FROM unpaired WHERE {rows} GROUP BY digest) old USING (digest)
        WHERE unnumbered OR (new.number <> old.number) IS NOT TRUE"""


def _with_another_date() -> list[str]:
    """An order without a number may have been dated anew as it was begun or closed."""
    same = "new.class = old.class AND new.unpadded = old.unpadded AND new.kind = old.kind"
    closed = "status IS DISTINCT FROM 'open'"
    return [
        f"""SELECT new.line, old.id FROM (FROM {ADDED} WHERE {new}) new
        ASOF JOIN (FROM unpaired WHERE {old}) old ON {same} AND {dates}
        WHERE {near} AND (new.number IS NULL OR old.number IS NULL)"""
        for new, old, dates, near in (
            (closed, "status = 'open'", "new.date >= old.date", _WITHIN),
            ("status = 'open'", closed, "new.date <= old.date", _WITHIN),
            (
                "first_date < date",
                "status IS NULL",
                "new.first_date >= old.date",
                "new.first_date = old.date",
            ),
        )
    ]
