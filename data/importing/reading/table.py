"""Rows of cells into the table `raw`: `line`, one text column a header, and `overflow`."""

import csv
import glob
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from statistics import mode

import duckdb

from engine import InputError

from ...sql import literal
from ...store import Connection
from ..mapping.headers import recognised
from . import limits

Row = tuple[int, list[str]]
"""A line number, and the cells that begin on that line."""

HEADER_WITHIN = 60
"""How many rows down the header may be."""


def find_header(rows: Sequence[Row]) -> Row:
    """The row with the most known column names; failing that, the first full row of words."""
    filled = [(row, [cell for cell in row[1] if cell.strip()]) for row in rows]
    filled = [(row, cells) for row, cells in filled if cells]
    if not filled:
        raise InputError("The file is empty.")
    limits.check_limit(max(len(cells) for _, cells in filled), limits.COLUMNS, "columns")
    usual_width = mode(len(cells) for _, cells in filled[len(filled) // 2 :])

    def merit(cells: list[str]) -> tuple[int, int]:
        known = recognised(cells) if len(cells) * 2 > usual_width else 0
        words = sum(not re.match(r"\W*\d", cell) for cell in cells)
        return (known, 0) if known >= 2 else (0, min(words, usual_width))

    return max(filled, key=lambda entry: merit(entry[1]))[0]


def column_names(cells: Sequence[str]) -> list[str]:
    """Headers tidied, with blank and repeated ones told apart."""
    names: list[str] = []
    for place, cell in enumerate(cells, start=1):
        name = " ".join(unicodedata.normalize("NFC", cell).replace("\0", "").split())
        name = name or f"Column {place}"
        while name in names:
            name = f"{name} {place}"
        names.append(name)
    return names


def load_rows(connection: Connection, rows: Iterator[Row], folder: Path) -> list[str]:
    """Load whatever is under the header, and return the column names."""
    top = list(islice(rows, HEADER_WITHIN))
    header_line, header = find_header(top)
    width = len(header)
    while not any(any(cell.strip() for cell in cells[width - 1 : width]) for _, cells in top):
        width -= 1
    limits.check_limit(width, limits.COLUMNS, "columns")
    body = (row for row in chain(top, rows) if row[0] > header_line)
    path = folder / "rows.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(_of_width(body, width))
    columns = {"line": "BIGINT", **text_columns(width), "overflow": "VARCHAR"}
    try:
        connection.execute(f"CREATE TABLE raw AS FROM {read_csv(path, columns)}")
    except duckdb.InvalidInputException:
        raise InputError("A row of this file is too long to be a record.") from None
    path.unlink()
    return column_names(header[:width])


def text_columns(width: int) -> dict[str, str]:
    return {f"c{place}": "VARCHAR" for place in range(width)}


def read_csv(path: Path, columns: dict[str, str], delimiter: str = ",", skip: int = 0) -> str:
    """SQL that reads a file with nothing left to DuckDB's guesses."""
    return f"""read_csv({exact_path(path)}, columns = {columns}, delim = {literal(delimiter)},
        skip = {skip}, header = false, quote = '"', escape = '"', auto_detect = false,
        strict_mode = true, compression = 'none', hive_partitioning = false)"""


def exact_path(path: Path) -> str:
    """DuckDB takes a path for a pattern."""
    return literal(glob.escape(str(path.resolve())))


def _of_width(rows: Iterable[Row], width: int) -> Iterator[list[object]]:
    for line, cells in rows:
        if any(cells):
            if "\r" in "".join(cells):  # DuckDB would take it for the file's line end.
                cells = [re.sub(r"\r\n?", "\n", cell) for cell in cells]
            padding = [""] * (width - len(cells))
            yield [line, *cells[:width], *padding, " ".join(cells[width:]).strip()]
