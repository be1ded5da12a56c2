"""Where a file leaves something open, the importer asks."""

from collections.abc import Iterable

from engine import InputError


class QuestionError(InputError):
    """The file can be read in more than one way. The page asks; the command names the flag."""

    def __init__(
        self,
        topic: str,
        question: str,
        flag: str,
        choices: Iterable[str] = (),
        conflict: bool = False,
    ) -> None:
        super().__init__(f"{question} {flag}")
        self.topic = topic
        self.question = question
        self.choices = tuple(choices)
        self.conflict = conflict
        """The file contradicts itself, so no earlier answer can be assumed."""


def quoted(text: str) -> str:
    """A file's text inside a message: on one line, short, and free of control characters."""
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'


def listed(texts: Iterable[str], most: int = 12) -> str:
    names = list(texts)
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(quoted, names[:most])) + rest
