"""The table `staged`: a file's records in the store's own columns."""

from dataclasses import dataclass, field

from engine import InputError
from engine.units import counted

from ...columns import KINDS, ORDER_COLUMNS, REGISTER_COLUMNS
from ...sql import literal, one_value
from ...store import Connection
from ..codes import CANCELLED, SKIP, code_key
from ..headers import hours_per_unit
from ..mapping import Mapping
from ..questions import QuestionError, listed, quoted
from ..reading import Source
from .body import find_body
from .dates import define_date_macros, read_days
from .numbers import decimal_marks, define_number_macros, mixed_units
from .text import define_text_macros

_TEXTS = ("asset", "class", "component", "work_order", "description")
_DATES = ("date", "opened", "closed", "in_service", "retired")
_DURATIONS = ("repair_hours", "downtime_hours")
_NUMBERS = ("meter", "cost", "purchase_price", *_DURATIONS)
_MOST_CODES = 2000
_LARGEST = 1e15


@dataclass
class Staged:
    """What was learnt while staging."""

    fields: list[str] = field(default_factory=list)
    """The stored columns that this file speaks for."""
    formats: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def stage(connection: Connection, source: Source, mapping: Mapping) -> Staged:
    """Make the tables `staged` and `unstored`. Each row of the file is in exactly one."""
    mapping.check(source.headers)
    _prepare(connection, source, mapping)
    query = _Query(connection, source, mapping)
    query.read_texts()
    if not mapping.register:
        query.read_kinds()
        query.read_statuses()
    query.read_dates()
    query.read_numbers()
    if mapping.register:
        query.fault("retired < in_service", "It was retired before it entered service.")
    else:
        query.derive_order_fields()
    query.run()
    _refuse_if_nothing_is_left(connection)
    return query.staged


def code_counts(source: Source, mapping: Mapping, name: str) -> dict[str, int]:
    """How many records have each code in the column of the field ``name``, commonest first."""
    with source.connection.cursor() as connection:
        _prepare(connection, source, mapping)
        counts: dict[str, int] = {}
        spelling: dict[str, str] = {}
        for _, code, count in _codes(connection, source, mapping.columns[name][0]):
            code = spelling.setdefault(code_key(code), code)
            counts[code] = counts.get(code, 0) + count
        return counts


def _prepare(connection: Connection, source: Source, mapping: Mapping) -> None:
    define_text_macros(connection)
    define_number_macros(connection)
    define_date_macros(connection)
    find_body(connection, source, mapping)


def _codes(connection: Connection, source: Source, header: str) -> list[tuple[str, str, int]]:
    """Each cell, its tidy spelling and its count."""
    rows = connection.execute(f"""
        SELECT coalesce(cell, ''), coalesce(tidy(cell), ''), count
        FROM (SELECT {source.cell(header)} AS cell, count(*) AS count FROM body GROUP BY 1)
        ORDER BY count DESC, cell LIMIT {_MOST_CODES + 1}""").fetchall()
    if len(rows) > _MOST_CODES:
        raise InputError(
            f"The column {quoted(header)} has over {_MOST_CODES:,} different values, too many for "
            "codes. Choose another column."
        )
    return rows


def _refuse_if_nothing_is_left(connection: Connection) -> None:
    if not one_value(connection, "SELECT count(*) FROM staged"):
        line, reason = connection.execute(
            "SELECT line, reason FROM unstored ORDER BY rejected DESC, line LIMIT 1"
        ).fetchall()[0]
        raise InputError(f"No row can be imported. Line {line:,}: {reason}")


class _Query:
    """Gathers one SELECT that parses every cell once, and the faults that reject a row."""

    def __init__(self, connection: Connection, source: Source, mapping: Mapping) -> None:
        self.connection, self.source, self.mapping = connection, source, mapping
        self.staged = Staged()
        self.parsed: dict[str, str] = {}  # By name, SQL on the file's cells.
        self.values: dict[str, str] = {}  # By field, SQL on the parsed names.
        self.joins: list[str] = []
        self.faults: list[str] = []

    def header(self, name: str) -> str:
        return self.mapping.columns[name][0]

    def cell(self, name: str) -> str:
        return self.source.cell(self.header(name))

    def mapped(self, names: tuple[str, ...]) -> list[str]:
        return [name for name in names if name in self.mapping.columns]

    def keep(self, name: str, sql: str) -> None:
        self.parsed[name] = sql
        self.values[name] = name

    def fault(self, test: str, reason: str, header: str | None = None) -> None:
        said = literal(reason)
        if header:
            value = f"left(visible({self.source.cell(header)}), 60)"
            said = f"""{literal(f'{header} is "')} || {value} || '", ' || {said}"""
        self.faults.append(f"WHEN {test} THEN {said}")

    def read_texts(self) -> None:
        for name in self.mapped(_TEXTS):
            self.keep(name, f"tidy({self.cell(name)})")
        self.fault("asset IS NULL", "It names no asset.")

    def read_kinds(self) -> None:
        if "kind" not in self.mapping.columns:
            self.keep("kind", literal(str(self.mapping.default_kind)))
            return
        codes = _codes(self.connection, self.source, self.header("kind"))
        self._ask_about_kinds(codes)
        self.keep("kind", self._look_up("kind", {c: self.mapping.kind_of(t) for c, t, _ in codes}))
        self.fault(f"kind IS NULL AND tidy({self.cell('kind')}) IS NULL", "It has no work type.")
        self.fault("kind IS NULL", f"which is none of {', '.join(KINDS)}.", self.header("kind"))

    def _ask_about_kinds(self, codes: list[tuple[str, str, int]]) -> None:
        unknown: dict[str, str] = {}
        for _, code, _ in codes:
            if code and not self.mapping.kind_of(code):
                unknown.setdefault(code_key(code), code)
        # Among the app's own words, an odd one is a slip in that row and not a code.
        own = sum(count for _, code, count in codes if code_key(code) in KINDS)
        ours = code_key(self.header("kind")) == "kind" and own * 2 >= sum(row[2] for row in codes)
        if unknown and not ours:
            example = next(iter(unknown.values()))
            flag = f"{example}=failure" if example.isalnum() else quoted(f"{example}=failure")
            raise QuestionError(
                "kinds",
                f"What kind of work is {listed(unknown.values(), 30)} in the column "
                f"{quoted(self.header('kind'))}?",
                f"Give --kind CODE=KIND for each, as in --kind {flag}. The kinds are "
                f"{', '.join(KINDS)}, or {SKIP} to leave the rows out.",
            )

    def read_statuses(self) -> None:
        excluded = []
        if "status" in self.mapping.columns:
            codes = _codes(self.connection, self.source, self.header("status"))
            meanings = {cell: self.mapping.status_of(code) for cell, code, _ in codes}
            self.parsed["meaning"] = self._look_up("status", meanings)
            self.values["status"] = f"nullif(meaning, '{CANCELLED}')"
            if cancelled := sum(count for cell, _, count in codes if meanings[cell] == CANCELLED):
                excluded.append(f"meaning = '{CANCELLED}'")
                self.staged.notes.append(
                    f"Stored, but excluded from analyses: {counted(cancelled, 'cancelled order')}."
                )
            if unknown := [code for cell, code, _ in codes if code and not meanings[cell]]:
                self.staged.notes.append(
                    f"The status {listed(unknown)} is not known, so those orders count as closed."
                )
        if "excluded" in self.mapping.columns:
            excluded.append(
                f"lower(tidy({self.cell('excluded')})) IN ('true', 'yes', 'y', 'x', '1')"
            )
        if excluded:
            self.values["excluded"] = f"coalesce({' OR '.join(excluded)}, false)"

    def _look_up(self, name: str, meanings: dict[str, str | None]) -> str:
        self.connection.execute(
            f"""CREATE TEMP TABLE {name}_codes AS
            SELECT unnest(?::VARCHAR[]) AS code, unnest(?::VARCHAR[]) AS meaning""",
            [list(meanings), list(meanings.values())],
        )
        self.joins.append(
            f"LEFT JOIN {name}_codes ON {name}_codes.code = coalesce({self.cell(name)}, '')"
        )
        return f"{name}_codes.meaning"

    def read_dates(self) -> None:
        names = self.mapped(_DATES)
        if names and (order := read_days(self.connection, self.mapping, [*map(self.cell, names)])):
            self.staged.formats["dates"] = order
        for name in _DATES:
            self.parsed[name] = f"{name}_days.day" if name in names else "NULL::DATE"
        for name in names:
            self.joins.append(
                f"LEFT JOIN days {name}_days ON {name}_days.spelling = day_part({self.cell(name)})"
            )
            self.values[name] = name
            self.parsed[f"{name}_unreadable"] = f"{name}_days.unreadable"
            self.fault(f"{name}_unreadable", "which is not a date.", self.header(name))

    def read_numbers(self) -> None:
        columns = {name: self.mapping.columns[name] for name in self.mapped(_NUMBERS)}
        headers = list(dict.fromkeys(header for chosen in columns.values() for header in chosen))
        marks = decimal_marks(self.connection, self.source, self.mapping, headers)
        if len(seen := {marks[h] for h in marks if h not in self.source.typed}) == 1:
            self.staged.formats["decimal"] = seen.pop()
        for name, chosen in columns.items():
            parts = [self._number(name, header, marks.get(header) == "comma") for header in chosen]
            # Rounded, so that 0.1 + 0.2 is stored as the 0.3 that a total column would hold.
            total = f"round(list_sum([{', '.join(parts)}]), 9)"
            self.values[name] = parts[0] if len(parts) == 1 else total
        warnings = (mixed_units(self.connection, self.source, header) for header in headers)
        self.staged.notes += filter(None, warnings)

    def _number(self, name: str, header: str, comma: bool) -> str:
        cell = self.source.cell(header)
        part = f"{name}_{cell}"
        self.parsed[part] = (
            f"duration({cell}, {comma}, {hours_per_unit(header)!r}::DOUBLE)"
            if name in _DURATIONS
            else f"amount({cell}, {comma})"
        )
        unreadable = f"CASE WHEN {part} IS NULL AND {cell} NOT NULL THEN NOT is_blank({cell}) END"
        self.fault(unreadable, "which is not a number.", header)
        self.fault(f"abs({part}) >= {_LARGEST}", "which is too large to be true.", header)
        if name != "cost":
            self.fault(f"{part} < 0", "which is below zero.", header)
        return part

    def derive_order_fields(self) -> None:
        """What follows from the times at which orders were opened and closed."""
        if dates := self.mapped(("date", "opened", "closed")):
            self.values["date"] = f"coalesce({', '.join(dates)})"
        when = [self.values[name] for name in ("date", "meter") if name in self.values]
        no_time = " AND ".join(f"{value} IS NULL" for value in when)
        self.fault(no_time, "It has neither a date nor a meter reading.")
        if "closed" not in dates or len(dates) == 1:
            return
        start = "opened" if "opened" in dates else "date"
        self.values.setdefault("status", "if(closed IS NULL, 'open', 'closed')")
        # Whole days are too coarse to stand for the length of a repair.
        timed = one_value(
            self.connection,
            f"SELECT 1 FROM body WHERE time_part({self.cell('closed')}) <> 0 LIMIT 1",
        )
        wanted = [
            name for name in (_DURATIONS if timed else _DURATIONS[1:]) if name not in self.values
        ]
        if wanted:
            self.parsed["clock"] = (
                f"time_part({self.cell('closed')}) - time_part({self.cell(start)})"
            )
            elapsed = f"round(24 * (closed - {start}) + clock, 4)"
            self.values[wanted[0]] = f"CASE WHEN {elapsed} >= 0 THEN {elapsed} END"
            self.staged.notes.append(
                f"{wanted[0].replace('_', ' ').capitalize()} are the time from "
                f"{quoted(self.header(start))} to {quoted(self.header('closed'))}, and unknown "
                "where that is negative."
            )

    def run(self) -> None:
        stored = REGISTER_COLUMNS if self.mapping.register else ORDER_COLUMNS
        values = {name: self.values.get(name, f"NULL::{type_}") for name, type_ in stored.items()}
        skipped = "false"
        if not self.mapping.register:
            values["excluded"] = self.values.get("excluded", "false")
            skipped = f"kind = '{SKIP}'"
        self.staged.fields = [name for name in values if name in self.values]
        self.connection.execute(f"""
            CREATE TEMP TABLE staged AS
            SELECT line, {", ".join(f"{sql} AS {name}" for name, sql in values.items())},
                CASE WHEN {skipped} THEN '' {" ".join(self.faults)} END AS fault
            FROM (SELECT body.*, {", ".join(f"{sql} AS {name}" for name, sql in self.parsed.items())}
                  FROM body {" ".join(self.joins)});
            INSERT INTO unstored
            SELECT line, fault <> '', coalesce(nullif(fault, ''), 'Its work type is left out.')
            FROM staged WHERE fault NOT NULL;
            DELETE FROM staged WHERE fault NOT NULL;
            ALTER TABLE staged DROP fault""")
