"""Warnings where rows were matched, or not matched, on too little to be sure."""

from engine.units import counted

from ...sql import each
from ...store import Connection
from ..questions import quoted
from .pairing import ADDED

UNDO = "undo this import (on the History tab, or with fleetplan undo)"


def reused_numbers(connection: Connection) -> list[str]:
    count, line, number = connection.execute(f"""
        SELECT count(*), min(line), arg_min(work_order, line) FROM {ADDED} new
        SEMI JOIN (FROM known ANTI JOIN pairs USING (id)) old USING (class, asset, number)
    """).fetchall()[0]
    if not count:
        return []
    return [
        f"Added as other work, although the asset has a stored order of that number: "
        f"{counted(count, 'order')}, such as {quoted(number)} on line {line:,}. If these are "
        "corrections, exclude the earlier orders on the Records tab."
    ]


def rewritten_orders(connection: Connection, source_digest: str) -> list[str]:
    """Closed orders that change in several ways at once may be other work after all."""
    aspects = ("date", "meter", "kind", "cost", "description")
    changes = each("coalesce(new.{} <> old.{}, false)::INT", aspects, " + ")
    count, line, number = connection.execute(
        f"""SELECT count(*), min(new.line), arg_min(new.work_order, new.line)
        FROM (FROM pairs SEMI JOIN revisions USING (id)) pairs
        JOIN incoming new USING (line) JOIN known old USING (id)
        WHERE old.status IS DISTINCT FROM 'open' AND NOT old.excluded AND new.number = old.number
            AND old.import_id NOT IN (SELECT id FROM imports WHERE digest = ?) AND {changes} > 1""",
        [source_digest],
    ).fetchall()[0]
    if not count:
        return []
    return [
        f"Already closed, and now changed in several ways: {counted(count, 'order')}, such as "
        f"{quoted(number)} on line {line:,}. If these are other work under the same numbers, "
        f"{UNDO} and import the file without its column of order numbers."
    ]
