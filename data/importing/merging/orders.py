"""Merging staged work orders: adding the new ones, and updating those that have changed."""

from functools import partial

from engine.units import counted

from ...columns import ORDER_VALUES
from ...revisions import AS_IMPORTED, forget_removed_orders, replace_imported
from ...sql import one_value
from ...store import Connection
from ..mapping import Mapping
from ..reading import Source
from ..summary import Summary
from . import doubts
from .merge import Merge
from .pairing import NEW, pair_orders


def plan_orders(
    connection: Connection, source: Source, mapping: Mapping, fields: list[str]
) -> Merge:
    connection.execute("CREATE TEMP TABLE pairs (line BIGINT, id BIGINT, settled BOOLEAN)")
    compared = one_value(
        connection, "SELECT 1 FROM work_orders SEMI JOIN staged USING (asset) LIMIT 1"
    )
    if compared:
        pair_orders(connection, source, mapping, [name for name in fields if name != "excluded"])
    revised = list(dict.fromkeys(["class", *fields]))
    stale = _find_revisions(connection, revised)
    assets, orders, failures, cost = connection.execute(f"""
        SELECT count(*), coalesce(sum(orders), 0), coalesce(sum(failures), 0),
            coalesce(round(fsum(cost), 6), 0)
        FROM (SELECT count(*) AS orders, count_if(kind = 'failure') AS failures, fsum(cost) AS cost
              FROM {NEW} GROUP BY class, asset)""").fetchall()[0]
    updated = one_value(connection, "SELECT count(*) FROM revisions")
    unchanged = one_value(connection, "SELECT count(*) FROM pairs") - updated
    summary = Summary(assets, orders, failures, cost, updated=updated, unchanged=unchanged)
    if stale:
        summary.notes.append(
            f"Open in this file, but closed since and kept as stored: {counted(stale, 'order')}."
        )
    if compared:
        summary.warnings += doubts.reused_numbers(connection)
        summary.warnings += doubts.rewritten_orders(connection, source.digest)
    return Merge(summary, partial(_apply, fields=revised), imports_behind(connection, "pairs"))


def imports_behind(connection: Connection, table: str) -> list[int]:
    """The imports that added or updated the orders whose ids are in ``table``."""
    rows = connection.execute(f"""
        SELECT import_id FROM work_orders SEMI JOIN {table} USING (id)
        UNION SELECT replaced_by FROM replaced_orders SEMI JOIN {table} USING (id)""").fetchall()
    return sorted(number for (number,) in rows)


def _find_revisions(connection: Connection, fields: list[str]) -> int:
    """Make the table `revisions`, and count the rows that are older than what is stored."""
    values = {name: f"new.{name}" for name in fields}
    if "excluded" in values:
        values["excluded"] = "(new.excluded OR old.excluded)"
    differs = " OR ".join(f"{sql} IS DISTINCT FROM old.{name}" for name, sql in values.items())
    connection.execute(f"""
        CREATE TEMP TABLE revisions AS
        SELECT id, {", ".join(f"{sql} AS {name}" for name, sql in values.items())},
            coalesce(new.status = 'open' AND old.status <> 'open', false) AS stale
        FROM pairs JOIN staged new USING (line) JOIN {AS_IMPORTED} old USING (id)
        WHERE NOT settled AND ({differs})""")
    return one_value(connection, "DELETE FROM revisions WHERE stale")


def _apply(connection: Connection, import_id: int, fields: list[str]) -> None:
    forget_removed_orders(connection)
    replace_imported(connection, import_id, "revisions", fields)
    last_id = one_value(connection, "SELECT coalesce(max(id), 0) FROM work_orders")
    connection.execute(f"""
        INSERT INTO work_orders BY NAME
        SELECT {last_id} + line AS id, {import_id} AS import_id, line, {", ".join(ORDER_VALUES)}
        FROM {NEW}""")
