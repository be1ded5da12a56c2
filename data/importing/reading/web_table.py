"""The HTML tables that Maximo and other web systems download under the name .xls."""

from collections.abc import Iterator
from html.parser import HTMLParser
from pathlib import Path

from .table import Row


class _Cells(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self._in_cell = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.rows.append([])
            self._in_cell = False
        elif tag in ("td", "th") and self.rows:
            self.rows[-1].append("")
            self._in_cell = True
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._in_cell = False

    def handle_data(self, data: str) -> None:
        if self._in_cell:
            self.rows[-1][-1] += data


def web_rows(path: Path) -> Iterator[Row]:
    parser = _Cells()
    parser.feed(path.read_text(encoding="utf-8-sig"))
    return enumerate(parser.rows, start=1)
