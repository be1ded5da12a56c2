"""One visitor's import, from the upload until it is stored."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar
from uuid import uuid4

from streamlit.runtime.uploaded_file_manager import UploadedFile

from data.importing import Mapping, Source, guess_mapping, open_file
from data.store import Store

T = TypeVar("T")


@dataclass
class Draft:
    """It outlives its widgets, which Streamlit forgets while another tab is open."""

    upload: UploadedFile
    sheet: str | None = None
    encoding: str | None = None
    opened: Source | None = None
    guess: Mapping = field(default_factory=lambda: Mapping({}))
    mapping: Mapping = field(default_factory=lambda: Mapping({}))
    class_suggested: bool = False
    _token: str = ""
    _results: dict[str, tuple[str, Any]] = field(default_factory=dict)

    @property
    def source(self) -> Source:
        assert self.opened is not None
        return self.opened

    def open(self, store: Store) -> None:
        self.upload.seek(0)
        self.opened = open_file(
            self.upload, self.upload.name, sheet=self.sheet, encoding=self.encoding
        )
        self.start_from(guess_mapping(self.source.headers, store))

    def start_from(self, guess: Mapping) -> None:
        self.guess = self.mapping = guess
        self._results.clear()
        self.redraw()

    def redraw(self) -> None:
        """Have every widget take its value from the mapping again."""
        self._token = uuid4().hex

    def key(self, *names: object) -> str:
        return "|".join(map(str, ("import", self._token, *names)))

    def change(self, **changes: Any) -> None:
        self.mapping = replace(self.mapping, **changes)

    def remembered(self, name: str, depends_on: object, work: Callable[[], T]) -> T:
        """The last result of ``work``, unless what it depends on has changed."""
        if self._results.get(name, (None,))[0] != repr(depends_on):
            self._results[name] = (repr(depends_on), work())
        return self._results[name][1]
