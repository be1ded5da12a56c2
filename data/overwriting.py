"""Keeping the files that commands write off the stores."""

from pathlib import Path

from engine import InputError


def check_not_the_store(target: Path, store: Path) -> None:
    """By name, since the store or its log may not exist yet."""
    if target.resolve() in (store, store.with_name(f"{store.name}.wal")):
        raise InputError(f"{target} is the store itself. Choose another name.")


def check_output(target: Path, store: Path) -> None:
    """A report or a list may replace an earlier file, but never a store or a backup."""
    check_not_the_store(target, store)
    if target.is_file():
        with target.open("rb") as file:
            if file.read(12)[8:] == b"DUCK":
                raise InputError(f"{target} is a store or a backup. Choose another name.")
