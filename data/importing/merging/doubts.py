"""Warnings about what was made of rows that have the number of a stored order."""

from engine.units import counted

from ...sql import each, literal
from ...store import Connection
from ..questions import quoted
from .pairing import ADDED, UNPAIRED

UNDO = "undo this import (on the History tab, or with fleetplan undo)"


def reused_numbers(connection: Connection) -> list[str]:
    rows = f"FROM {ADDED} SEMI JOIN {UNPAIRED} USING (class, asset, number)"
    return [
        f"Added as other work, although the asset has a stored order of that number: {orders}. "
        "If these are corrections, exclude the earlier orders on the Records tab."
        for orders in _in_words(connection, rows)
    ]


def rewritten_orders(connection: Connection, digest: str) -> list[str]:
    """Closed orders that change in several ways at once may be other work after all."""
    aspects = ("date", "meter", "kind", "cost", "description")
    changes = each("coalesce(new.{} <> old.{}, false)::INT", aspects, " + ")
    test = f"old.status IS DISTINCT FROM 'open' AND NOT old.excluded AND {changes} > 1"
    return [
        f"Already closed, and now changed in several ways: {orders}. If these are other work under "
        f"the same numbers, {UNDO} and import the file without its column of order numbers."
        for orders in _updated(connection, digest, test)
    ]


def moved_orders(connection: Connection, digest: str) -> list[str]:
    return [
        f"Moved to the class that this file gives their asset: {orders}. Orders of those assets "
        "that are not in this file stay in the old class; a full export would move them too."
        for orders in _updated(connection, digest, "new.class <> old.class")
    ] + [
        f"Open on another asset until now, and moved to the one in this file: {orders}."
        for orders in _updated(connection, digest, "new.asset <> old.asset")
    ]


def _updated(connection: Connection, digest: str, test: str) -> list[str]:
    """In words, the updates that pass ``test``. A file that mends its own rows is in no doubt."""
    return _in_words(
        connection,
        f"""SELECT new.* FROM (FROM pairs SEMI JOIN revisions USING (id)) pairs
        JOIN incoming new USING (line) JOIN known old USING (id)
        WHERE new.number = old.number AND {test}
            AND old.import_id NOT IN (SELECT id FROM imports WHERE digest = {literal(digest)})""",
    )


def _in_words(connection: Connection, rows: str) -> list[str]:
    """How many rows there are, and the first; nothing where there is none."""
    count, line, number = connection.execute(
        f"SELECT count(*), min(line), arg_min(work_order, line) FROM ({rows})"
    ).fetchall()[0]
    if not count:
        return []
    return [f"{counted(count, 'order')}, such as {quoted(number)} on line {line:,}"]
