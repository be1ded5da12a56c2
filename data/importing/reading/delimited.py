"""Text files with commas, semicolons, tabs or bars between the cells."""

from collections import Counter
from contextlib import closing
from itertools import islice
from pathlib import Path

import duckdb

from ...sql import one_value
from ...store import Connection
from ..mapping.headers import recognised
from . import limits
from .encoding import chunks
from .quoting import StrayQuotes, split_rows
from .table import HEADER_WITHIN, Row, column_names, find_header, load_rows, read_csv, text_columns

_DELIMITERS = ",;\t|"


def load_delimited(
    connection: Connection, path: Path, folder: Path
) -> tuple[list[str], str, list[str]]:
    """Load a UTF-8 file, and return its column names, its delimiter and any warnings."""
    lines = _count_lines(path)
    limits.check_limit(lines - 1, limits.ROWS, "rows")
    tops = {delimiter: _top(path, delimiter) for delimiter in _DELIMITERS}
    delimiter = max(tops, key=lambda delimiter: _merit(tops[delimiter]))
    header = find_header(tops[delimiter])
    if _load_regular(connection, path, delimiter, header, lines):
        return column_names(header[1]), delimiter, []
    strays = StrayQuotes()
    headers = load_rows(connection, split_rows(path, delimiter, strays), folder)
    return headers, delimiter, strays.warnings()


def _load_regular(
    connection: Connection, path: Path, delimiter: str, header: Row, lines: int
) -> bool:
    """The quick way, for a file with one full row on every line below the header."""
    header_line, names = header
    with path.open("rb") as file:
        if f'{delimiter} "'.encode() in file.read(limits.MEGABYTE) or not names[-1].strip():
            return False
    table = read_csv(path, text_columns(len(names)), delimiter, skip=header_line - 1)
    try:
        loaded = one_value(connection, f"CREATE TABLE cells AS FROM {table}")
    except duckdb.InvalidInputException:
        return False
    if loaded != lines - header_line + 1:
        connection.execute("DROP TABLE cells")
        return False
    connection.execute(f"""
        CREATE VIEW raw AS SELECT rowid + {header_line} AS line, *, NULL::VARCHAR AS overflow
        FROM cells WHERE rowid > 0""")
    return True


def _count_lines(path: Path) -> int:
    """Without any empty ones at the end."""
    count, tail = 1, b""
    for chunk in chunks(path):
        count += chunk.count(b"\n")
        tail = tail[-100:] + chunk[-100:]
    return count - tail[len(tail.rstrip(b"\r\n")) :].count(b"\n")


def _top(path: Path, delimiter: str) -> list[Row]:
    with closing(split_rows(path, delimiter)) as rows:
        return list(islice(rows, HEADER_WITHIN))


def _merit(top: list[Row]) -> tuple[int, int]:
    """A delimiter is right if it yields known headers, or many rows of one width."""
    widths = Counter(len(cells) for _, cells in top if len(cells) > 1)
    if not widths:
        return 0, 0
    return recognised(find_header(top)[1]), max(widths.values())
