"""Past imports, and undoing one."""

import json
from dataclasses import dataclass
from datetime import datetime

from engine import InputError

from ..columns import ORDER_VALUES
from ..revisions import revise_imported
from ..store import Connection, Store
from .questions import quoted
from .summary import Summary


@dataclass(frozen=True)
class PastImport:
    id: int
    file_name: str
    imported_at: datetime
    imported_by: str
    summary: Summary
    needed_by: int | None
    """The latest import that holds some of the same rows, and has to be undone first."""


def past_imports(store: Store) -> list[PastImport]:
    """The latest first, and without the samples."""
    with store.read() as connection:
        return _past_imports(connection)


def undo_import(store: Store, import_id: int | None = None) -> PastImport:
    """Remove what an import added and put back what it updated. By default, the latest."""
    with store.write() as connection:
        imports = {past.id: past for past in _past_imports(connection)}
        if not imports:
            raise InputError("There is no import to undo.")
        chosen = imports.get(max(imports) if import_id is None else import_id)
        if chosen is None:
            numbers = ", ".join(map(str, list(imports)[:10]))
            raise InputError(f"There is no import {import_id}. The latest are {numbers}.")
        if chosen.needed_by:
            later = imports[chosen.needed_by]
            raise InputError(
                f"Import {later.id}, of {quoted(later.file_name)}, holds some of the same rows. "
                "Undo that one first."
            )
        _undo(connection, chosen.id)
    return chosen


def _past_imports(connection: Connection) -> list[PastImport]:
    rows = connection.execute("""
        SELECT id, file_name, imported_at, imported_by, summary_json,
            (SELECT max(id) FROM imports later WHERE list_contains(later.overlaps_with, this.id))
        FROM imports this WHERE summary_json NOT NULL ORDER BY id DESC""").fetchall()
    return [
        PastImport(number, name, at, by, Summary(**json.loads(summary)), needed_by)
        for number, name, at, by, summary, needed_by in rows
    ]


def _undo(connection: Connection, import_id: int) -> None:
    revise_imported(
        connection, f"(FROM replaced_orders WHERE replaced_by = {import_id})", ORDER_VALUES
    )
    for table in ("work_orders", "uncorrected_orders", "assets", "unstored_rows"):
        connection.execute(f"DELETE FROM {table} WHERE import_id = {import_id}")
    connection.execute(f"""
        INSERT INTO assets BY NAME SELECT * EXCLUDE replaced_by FROM replaced_assets
        WHERE replaced_by = {import_id} AND import_id IN (SELECT id FROM imports);
        DELETE FROM replaced_assets WHERE replaced_by = {import_id};
        DELETE FROM replaced_orders WHERE replaced_by = {import_id};
        DELETE FROM imports WHERE id = {import_id}""")
