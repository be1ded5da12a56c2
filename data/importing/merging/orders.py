"""Matching staged work orders with stored ones.

Rows are paired in passes, from the surest sign that two are one order to the least sure. Each row
is paired at most once, so identical rows in one file stay separate orders.
"""

from collections.abc import Sequence
from functools import partial

from engine.units import counted

from ...columns import ORDER_VALUES
from ...revisions import AS_IMPORTED, forget_removed_orders, replace_imported
from ...sql import each, literal, one_value
from ...store import Connection
from ..mapping import Mapping
from ..reading import Source
from ..summary import Summary
from .merge import Merge

NEW = "staged ANTI JOIN pairs USING (line)"
_OPEN = "(FROM known WHERE status = 'open')"
_ONE_LINE = "work_order NOT NULL AND (class, asset, work_order) NOT IN (FROM itemised)"


def plan_orders(
    connection: Connection, source: Source, mapping: Mapping, fields: list[str]
) -> Merge:
    connection.execute("CREATE TEMP TABLE pairs (line BIGINT, id BIGINT, settled BOOLEAN)")
    if one_value(connection, "SELECT 1 FROM work_orders SEMI JOIN staged USING (asset) LIMIT 1"):
        _pair_all(connection, source, mapping, [name for name in fields if name != "excluded"])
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
    return Merge(summary, partial(_apply, fields=revised), imports_behind(connection, "pairs"))


def imports_behind(connection: Connection, table: str) -> list[int]:
    """The imports that added or updated the orders whose ids are in ``table``."""
    rows = connection.execute(f"""
        SELECT import_id FROM work_orders SEMI JOIN {table} USING (id)
        UNION SELECT replaced_by FROM replaced_orders SEMI JOIN {table} USING (id)""").fetchall()
    return sorted(number for (number,) in rows)


def _pair_all(connection: Connection, source: Source, mapping: Mapping, fields: list[str]) -> None:
    connection.execute(f"""
        CREATE TEMP VIEW known AS FROM {AS_IMPORTED} WHERE class IN (SELECT class FROM staged);
        CREATE TEMP VIEW corrected AS FROM work_orders SEMI JOIN uncorrected_orders USING (id)""")
    _pair(connection, fields, settled="excluded" not in mapping.columns and "status" not in fields)
    # An export from the app holds orders as they were corrected.
    _pair(connection, fields, stored="corrected", settled=True)
    if not one_value(connection, f"SELECT 1 FROM {NEW} LIMIT 1"):
        return
    _pair_by_line(connection, source, mapping)

    # A file may have columns that the earlier ones lacked.
    counts = connection.execute(f"SELECT {each('count({})', fields)} FROM known").fetchall()[0]
    common = [name for name, count in zip(fields, counts, strict=True) if count]
    if common != fields and {"date", "meter"} & set(common):
        _pair(connection, common)

    labels = [name for name in ("component", "description") if name in common]
    time = [name for name in ("date", "meter") if name in common][:1]
    if "work_order" in common:
        _pair_by_number(connection, labels, time)
    # An open order changes as it is worked on, and may have no number.
    number = ["work_order"] if "work_order" in common else []
    if time and "status" in common:
        for key in ([*time, *number, "kind", *labels], [*time, *number, "kind"]):
            _pair(connection, key, stored=_OPEN)


def _pair_by_number(connection: Connection, labels: Sequence[str], time: Sequence[str]) -> None:
    # An order with several lines is matched line by line, never by its number alone.
    several_lines = """SELECT (class, asset, work_order) FROM {} WHERE work_order NOT NULL
        GROUP BY class, asset, work_order HAVING count(*) > 1"""
    itemised = each(several_lines, ("staged", "known"), " UNION ")
    connection.execute(f"CREATE TEMP TABLE itemised AS {itemised}")
    number = ["work_order", *time] if _numbers_start_again(connection) else ["work_order"]
    _pair(connection, [*number, *labels], "work_order NOT NULL")
    _pair(connection, number, _ONE_LINE)


def _numbers_start_again(connection: Connection) -> bool:
    """Each year, say. Then most known numbers turn up on other assets, or long afterwards."""
    return one_value(
        connection,
        f"""WITH new AS (FROM {NEW})
        SELECT 2 * count(*) FILTER (EXISTS (
            FROM known WHERE known.class = new.class AND known.work_order = new.work_order
                AND known.asset = new.asset
                AND (known.status = 'open' OR coalesce(abs(known.date - new.date), 0) < 300)
        )) < count(*) FROM new SEMI JOIN known USING (class, work_order)""",
    )


def _pair(
    connection: Connection,
    fields: Sequence[str],
    where: str = "true",
    stored: str = "known",
    settled: bool = False,
) -> None:
    """Pair unpaired rows that agree on ``fields``: the first with the first, and so on."""
    key = list(dict.fromkeys(["class", "asset", *fields]))

    # Two hashes stand for the key, which is too wide to sort at scale.
    def numbered(rows: str, name: str) -> str:
        return f"""(
            SELECT {name}, hash({", ".join(key)}) AS digest, hash({", ".join(key[::-1])}) AS second,
                row_number() OVER (PARTITION BY digest ORDER BY {name}) AS turn
            FROM {rows} AS rows ANTI JOIN pairs USING ({name}) WHERE {where})"""

    left = f"SELECT 1 FROM {stored} AS rows ANTI JOIN pairs USING (id) LIMIT 1"
    if one_value(connection, left):
        connection.execute(f"""
            INSERT INTO pairs SELECT line, id, {settled}
            FROM {numbered("staged", "line")} new JOIN {numbered(stored, "id")} old
            USING (digest, second, turn)""")


def _pair_by_line(connection: Connection, source: Source, mapping: Mapping) -> None:
    """The very same file, read with another mapping, mends its rows and does not repeat them."""
    connection.execute(f"""
        INSERT INTO pairs SELECT DISTINCT ON (new.line) new.line, old.id, false
        FROM (FROM {NEW}) new
        JOIN (FROM {AS_IMPORTED} AS rows ANTI JOIN pairs USING (id)) old USING (line)
        JOIN imports ON imports.id = old.import_id
        WHERE digest = {literal(source.digest)} AND (old.class = new.class
            OR old.class = default_class AND {mapping.class_name is None})""")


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
