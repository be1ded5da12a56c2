"""An order has two authors: the file that it came from, and whoever corrects it in the app.

`work_orders` holds the order as it now stands. Once corrected, `uncorrected_orders` holds it as
imported, so that a later file is recognised and changes only what nobody has corrected.
"""

from collections.abc import Sequence

from .sql import each
from .store import Connection

AS_IMPORTED = """(
    FROM work_orders ANTI JOIN uncorrected_orders USING (id) UNION ALL FROM uncorrected_orders)"""


def keep_uncorrected(connection: Connection, ids: Sequence[int]) -> None:
    """Call before correcting these orders."""
    connection.execute(
        """INSERT INTO uncorrected_orders
        FROM work_orders ANTI JOIN uncorrected_orders USING (id) WHERE id IN (SELECT unnest(?))""",
        [list(ids)],
    )


def revise_imported(connection: Connection, rows: str, fields: Sequence[str]) -> None:
    """Give orders the values that ``rows`` has for their ids, except where corrected."""
    merged = each(
        """{} = if(was.id IS NULL OR was.{} IS NOT DISTINCT FROM work_orders.{},
            revised.{}, work_orders.{})""",
        fields,
    )
    connection.execute(f"""
        UPDATE work_orders SET {merged}
        FROM {rows} revised LEFT JOIN uncorrected_orders was ON was.id = revised.id
        WHERE work_orders.id = revised.id;
        UPDATE uncorrected_orders SET {each("{} = revised.{}", fields)}
        FROM {rows} revised WHERE uncorrected_orders.id = revised.id""")


def replace_imported(
    connection: Connection, import_id: int, rows: str, fields: Sequence[str]
) -> None:
    """`revise_imported` on behalf of an import, which can be undone."""
    connection.execute(f"""
        INSERT INTO replaced_orders
        SELECT {import_id}, * FROM {AS_IMPORTED} WHERE id IN (SELECT id FROM {rows})""")
    revise_imported(connection, rows, fields)


def forget_removed_orders(connection: Connection) -> None:
    """Ids are used again, and a new order must not inherit a removed one's past."""
    for table in ("uncorrected_orders", "replaced_orders", "replaced_assets"):
        connection.execute(f"DELETE FROM {table} WHERE import_id NOT IN (SELECT id FROM imports)")
