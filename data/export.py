"""Stored records as CSV files that `import` reads back unchanged."""

import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path

from engine import InputError

from .columns import ORDER_COLUMNS, REGISTER_COLUMNS
from .records import class_names
from .sql import literal, one_value
from .store import Connection, Store

FORMULA = r"'*[-=+@]"
"""How text begins that a spreadsheet would run. An apostrophe before it stops that, and the
importer takes one such apostrophe off."""

# What the importer would otherwise alter: an apostrophe of the text's own, and Excel's ="0012".
_ALTERED_ON_IMPORT = r"""'+[-=+@]|=".*"$"""

ORDERS_TEMPLATE = f"""{",".join(ORDER_COLUMNS)}
Truck 12,preventive,2024-01-15,40200,Trucks,,310,2,4,closed,WO-1001,Oil and filters
Truck 12,failure,2024-03-02,44850,Trucks,Brakes,1240.5,6.5,30,closed,WO-1002,Seized caliper
Truck 12,reading,2024-06-30,56100,Trucks,,,,,,,
"""
REGISTER_TEMPLATE = f"""{",".join(REGISTER_COLUMNS)}
Truck 12,Trucks,2022-11-01,,85000,56100
"""


def export_csv(
    store: Store,
    class_name: str | None = None,
    *,
    register: bool = False,
    for_spreadsheet: bool = False,
) -> Iterator[bytes]:
    """The work orders or the register, in pieces, in an order that depends only on their values."""
    if class_name is not None and class_name not in class_names(store):
        raise InputError(f"There is no class named {class_name!r}.")
    table, columns = ("assets", REGISTER_COLUMNS) if register else ("work_orders", ORDER_COLUMNS)
    rows = table if class_name is None else f"{table} WHERE class = {literal(class_name)}"
    with tempfile.TemporaryDirectory(prefix="fleetplan-") as folder:
        with store.read() as connection:
            if not register and one_value(connection, f"SELECT bool_or(excluded) FROM {rows}"):
                columns = {**columns, "excluded": "BOOLEAN"}
            first = ["class", "asset"] if register else ["class", "asset", "date", "meter"]
            order = ", ".join(f"{table}.{name}" for name in dict.fromkeys([*first, *columns]))
            query = f"SELECT {_cells(columns, for_spreadsheet)} FROM {rows} ORDER BY {order}"
            pieces = write_csv(connection, query, Path(folder), for_spreadsheet)
        yield from pieces


def write_csv(
    connection: Connection, query: str, folder: Path, for_spreadsheet: bool
) -> Iterator[bytes]:
    """Write the file now and read it later, so that a slow reader does not hold the store."""
    path = folder / "export.csv"
    connection.execute(f"COPY ({query}) TO {literal(str(path))} (FORMAT csv, HEADER)")

    def pieces() -> Iterator[bytes]:
        if for_spreadsheet:  # Excel takes a file without this mark to be in the local code page.
            yield b"\xef\xbb\xbf"
        with path.open("rb") as file:
            while piece := file.read(1 << 20):
                yield piece

    return pieces()


def guarded(text: str, start: str = FORMULA) -> str:
    """SQL for ``text``, with an apostrophe before it where it begins as ``start`` does."""
    matches = f"regexp_matches({text}, {literal(f'^(?:{start})')})"
    return f"CASE WHEN {matches} THEN '''' || {text} ELSE {text} END"


def _cells(columns: Mapping[str, str], for_spreadsheet: bool) -> str:
    def cell(name: str) -> str:
        if columns[name] == "VARCHAR":
            return guarded(name, FORMULA if for_spreadsheet else _ALTERED_ON_IMPORT)
        if columns[name] == "DOUBLE":
            return rf"regexp_replace({name}::VARCHAR, '\.0$', '')"
        return name

    return ", ".join(f"{cell(name)} AS {name}" for name in columns)
