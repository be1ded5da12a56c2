"""A file, opened by what it holds and not by its extension."""

import hashlib
import re
import shutil
import tempfile
import weakref
from contextlib import nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

import duckdb

from engine import InputError

from ...sql import literal, one_value
from ...store import Connection, scratch
from ..questions import listed, quoted
from . import limits
from .delimited import load_delimited
from .encoding import CODE_PAGES, as_utf8
from .table import column_names, exact_path, load_rows
from .web_table import web_rows
from .workbook import check_workbook, open_sheet

# Beyond this DuckDB spills to the temporary folder.
_MEMORY = "2GB"
_NOT_TABLES = {
    rb"%PDF": "a PDF",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP|....ftyp": "a picture",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!": "a compressed archive",
    rb".{8}DUCK": "a database, perhaps a backup to restore",
    rb'\s*(\[\s*)?\{\s*"': "JSON",
}


@dataclass
class Source:
    """A file's cells, as the table `raw` on a scratch database of their own."""

    name: str
    connection: Connection
    digest: str = ""
    headers: list[str] = field(default_factory=list)
    rows: int = 0
    delimiter: str | None = None
    code_page: str | None = None
    """Where it had to be guessed."""
    sheet: str | None = None
    sheets: list[str] = field(default_factory=list)
    typed: set[str] = field(default_factory=set)
    """Columns whose numbers were stored as numbers, and so have a decimal point."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def cell(self, header: str) -> str:
        """The SQL name of a column."""
        return f"c{self.headers.index(header)}"

    def examples(self) -> dict[str, list[str]]:
        """A few different values of each column."""
        with self.connection.cursor() as cursor:
            rows = cursor.execute("SELECT * EXCLUDE (line, overflow) FROM raw LIMIT 500").fetchall()
        return {
            header: list(dict.fromkeys(filter(None, values)))[:3]
            for header, values in zip(self.headers, zip(*rows, strict=True), strict=True)
        }

    def commonest(self, header: str, most: int = 500) -> list[str]:
        with self.connection.cursor() as cursor:
            rows = cursor.execute(f"""
                SELECT coalesce(trim({self.cell(header)}), '') FROM raw
                GROUP BY 1 ORDER BY count(*) DESC, 1 LIMIT {most}""").fetchall()
        return [value for (value,) in rows]


def open_file(
    file: Path | BinaryIO,
    name: str | None = None,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    register: bool = False,
) -> Source:
    """Read a path, or an upload called ``name``. ``register`` says which sheet to look for."""
    folder = Path(tempfile.mkdtemp(prefix="fleetplan-"))
    connection = scratch()
    connection.execute(f"SET memory_limit = '{_MEMORY}'")
    connection.execute(f"SET temp_directory = {literal(str(folder / 'spill'))}")
    source = Source(name or Path(file.name).name, connection)
    weakref.finalize(source, _discard, connection, folder)

    path = _on_disk(file, folder)
    limits.check_limit(path.stat().st_size / limits.MEGABYTE, limits.FILE_MEGABYTES, "MB")
    with path.open("rb") as opened:
        start = opened.read(4096)
    _refuse_other_files(start)
    if start.startswith(b"PAR1"):
        _load_parquet(source, path)
    elif start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        _load_workbook(source, path, folder, sheet, register)
    else:
        _load_text(source, path, folder, encoding)
    source.rows = one_value(connection, "SELECT count(*) FROM raw")
    if not source.rows:
        raise InputError(f"The file has no rows under its header ({listed(source.headers)}).")
    with path.open("rb") as opened:
        source.digest = hashlib.file_digest(opened, "sha256").hexdigest() + (source.sheet or "")
    return source


def _on_disk(file: Path | BinaryIO, folder: Path) -> Path:
    """Uploads and pipes are copied, since a file is read more than once."""
    if isinstance(file, Path) and file.is_file():
        return file
    path = folder / "upload"
    with (
        file.open("rb") if isinstance(file, Path) else nullcontext(file) as original,
        path.open("wb") as copy,
    ):
        shutil.copyfileobj(original, copy)
    return path


def _discard(connection: Connection, folder: Path) -> None:
    connection.close()
    shutil.rmtree(folder, ignore_errors=True)


def _refuse_other_files(start: bytes) -> None:
    for signature, what in _NOT_TABLES.items():
        if re.match(signature, start, re.DOTALL):
            raise InputError(f"This file is {what}. Choose a CSV, Excel, ODS or Parquet file.")


def _load_text(source: Source, path: Path, folder: Path, encoding: str | None) -> None:
    path, source.code_page = as_utf8(path, folder, encoding)
    if source.code_page:
        source.notes.append(
            f"The file is not UTF-8, and was read in the {CODE_PAGES[source.code_page]} encoding "
            f"({source.code_page}). If letters look wrong, choose another."
        )
    with path.open(encoding="utf-8-sig") as file:
        start = file.read(4096).lstrip().lower()
    if not start.startswith(("<html", "<!doctype", "<table", "<meta", "<?xml")):
        source.headers, source.delimiter, source.warnings = load_delimited(
            source.connection, path, folder
        )
    elif start.startswith("<?xml") and "<html" not in start:
        raise InputError("This file is XML. Open it in a spreadsheet and save it as XLSX or CSV.")
    else:
        source.headers = load_rows(source.connection, web_rows(path), folder)


def _load_workbook(
    source: Source, path: Path, folder: Path, name: str | None, register: bool
) -> None:
    source.notes += check_workbook(path)
    sheet = open_sheet(path, name, register)
    if not sheet.cells.start:
        raise InputError(f"The sheet {quoted(sheet.name)} is empty.")
    source.headers = load_rows(source.connection, sheet.rows(), folder)
    source.sheet, source.sheets = sheet.name, sheet.all_names
    source.typed = {h for place, h in enumerate(source.headers) if place not in sheet.doubtful}
    if name is None and (others := [other for other in sheet.all_names if other != sheet.name]):
        source.notes.append(f"The sheet {quoted(sheet.name)} was read, and not {listed(others)}.")


def _load_parquet(source: Source, path: Path) -> None:
    connection = source.connection
    table = f"read_parquet({exact_path(path)}, hive_partitioning = false)"
    try:
        columns = connection.execute(f"DESCRIBE FROM {table}").fetchall()
        limits.check_limit(len(columns), limits.COLUMNS, "columns")
        rows = one_value(connection, f"SELECT count(*) FROM {table}")
        limits.check_limit(rows, limits.ROWS, "rows")
        # A column of whole numbers with gaps is often stored as floats, and id 12 is not 12.0.
        cells = ", ".join(
            rf"regexp_replace(#{place + 1}::VARCHAR, '\.0$', '') AS c{place}"
            if column[1] in ("FLOAT", "DOUBLE")
            else f"nullif(#{place + 1}::VARCHAR, '') AS c{place}"
            for place, column in enumerate(columns)
        )
        connection.execute(f"CREATE TABLE cells AS SELECT {cells} FROM {table}")
    except duckdb.Error:
        raise InputError("This Parquet file is damaged.") from None
    connection.execute(
        "CREATE VIEW raw AS SELECT rowid + 1 AS line, *, NULL::VARCHAR AS overflow FROM cells"
    )
    source.headers = column_names([column[0] for column in columns])
    source.typed = {
        header
        for header, column in zip(source.headers, columns, strict=True)
        if column[1] != "VARCHAR"
    }
