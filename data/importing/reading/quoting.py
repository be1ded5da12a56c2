"""Lines into rows, where a quote may be an inch or ditto mark and not the start of a cell."""

import csv
import re
from collections import deque
from collections.abc import Generator, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from engine import InputError
from engine.units import counted

from . import limits
from .table import Row

_DATE = re.compile(r"\d{1,4}[-/. ]+(\d\d?|[^\W\d]{3,9})[-/. ]+\d{1,4}\b|[^\W\d]{3,9} \d\d?,? \d{4}")
_NUMBER = re.compile(r"\W*\d[\d\W]*")


@dataclass
class StrayQuotes:
    """The lines on which a quote opens a cell that holds what look like records."""

    mended: list[int] = field(default_factory=list)
    doubtful: list[int] = field(default_factory=list)

    def warnings(self) -> list[str]:
        said = (
            (
                self.mended,
                'A stray quote mark (") would have hidden the rows below it, and was read as '
                "text: {}.",
            ),
            (
                self.doubtful,
                'A quote mark (") opens a cell of several lines that look like records: {}. They '
                "were read as that cell's text. If they are records, remove the mark and import "
                "the file in place of this one.",
            ),
        )
        return [
            text.format(f"{counted(len(lines), 'place')}, the first on line {lines[0]:,}")
            for lines, text in said
            if lines
        ]


def split_rows(
    path: Path, delimiter: str, strays: StrayQuotes | None = None
) -> Generator[Row, None, None]:
    """Every row, however ragged. A stray quote spoils at most its own line."""
    strays = strays or StrayQuotes()
    again: deque[str] = deque()
    taken: list[str] = []

    def lines() -> Iterator[str]:
        while text := (again.popleft() if again else file.readline(limits.MEGABYTE)):
            taken.append(text)
            yield text

    line, width = 1, 0
    with path.open(encoding="utf-8-sig") as file:
        while True:
            try:
                for cells in csv.reader(
                    lines(), delimiter=delimiter, skipinitialspace=True, strict=True
                ):
                    if len(taken) > 1 and (records := _records_within(taken, delimiter)):
                        # The first line of a true cell of several lines is seldom a full row.
                        own = len(_loosely(taken[0], delimiter))
                        if own in (width, len(cells)) and own in map(len, records):
                            strays.mended.append(line)
                            break
                        strays.doubtful.append(line)
                    elif len(cells) < width and delimiter in cells:
                        cells = _with_dittos(taken[0], delimiter, width) or cells
                    yield line, cells
                    line, width = line + len(taken), max(width, len(cells))
                    taken.clear()
                else:
                    return
            except csv.Error:
                pass  # The quote is never closed.
            if len(taken[0]) >= csv.field_size_limit():
                raise InputError(f"Line {line:,} is too long to be a row of a table.")
            yield line, _loosely(taken[0], delimiter)
            line += 1
            again.extendleft(reversed(taken[1:]))
            taken.clear()


def _loosely(text: str, delimiter: str) -> list[str]:
    """One line's cells. A quote that is not closed on it is text."""
    if not text.count('"') % 2:
        return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    mark = re.escape(delimiter)
    cell = rf' *"((?!{mark})(?:[^"]|"")*)"{mark}|([^{mark}]*){mark}'
    found = re.findall(cell, text.rstrip("\n") + delimiter)
    return [inside.replace('""', '"') or bare for inside, bare in found]


def _with_dittos(text: str, delimiter: str, width: int) -> list[str] | None:
    """Ditto marks side by side look like one cell that holds the separator."""
    cells = text.rstrip("\n").split(delimiter)
    return cells if len(cells) == width else None


def _records_within(lines: list[str], delimiter: str) -> list[list[str]]:
    """The cells of those later lines that are laid out as the first is."""
    # Prose has a space after its commas, which records have only if the first one does.
    spaced = f"{delimiter} "
    is_padded = spaced in lines[0].partition('"')[0]
    rest = [
        _loosely(text, delimiter)
        for text in lines[1:]
        if text.count(delimiter) - (0 if is_padded else text.count(spaced)) > 1
    ]
    first = _loosely(lines[0], delimiter) if rest else []
    return [cells for cells in rest if _alike(first, cells)]


def _alike(first: list[str], other: list[str]) -> bool:
    """With a date where the first has one; without dates, with numbers and words where it has."""
    pairs = [
        (_form(one), _form(another))
        for one, another in zip(first, other, strict=False)
        if one.strip() and another.strip() and '"' not in one + another
    ]
    if any(one == "date" for one, _ in pairs):
        return ("date", "date") in pairs
    return ("number", "number") in pairs and all(one == another for one, another in pairs)


def _form(cell: str) -> str:
    return "date" if _DATE.match(cell.strip()) else "number" if _NUMBER.fullmatch(cell) else "text"
