"""Scenarios that planners save by name."""

import json
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from engine import InputError

from .store import ConflictError, Connection, Store, now

LONGEST_NAME = 80


@dataclass(frozen=True)
class Scenario:
    name: str
    note: str
    page: str
    class_name: str | None
    link: dict[str, str]
    """The page's state, as its URL carries it."""
    scenario: dict[str, Any]
    result: dict[str, Any]
    context: dict[str, Any]
    """How it was worded, and how it was derived from the records."""


@dataclass(frozen=True)
class SavedScenario(Scenario):
    revision: int
    saved_by: str
    saved_at: datetime


def saved_scenarios(store: Store) -> list[SavedScenario]:
    """Newest first."""
    with store.read() as connection:
        rows = connection.execute(
            """SELECT name, note, page, class, link_json, scenario_json, result_json, context_json,
                      revision, saved_by, saved_at
               FROM saved_scenarios ORDER BY saved_at DESC, name"""
        ).fetchall()
    return [SavedScenario(*row[:4], *map(json.loads, row[4:8]), *row[8:]) for row in rows]


def save_scenario(store: Store, scenario: Scenario, replacing: int = 0) -> None:
    """Save under a new name, or over the revision ``replacing`` that the planner has seen."""
    name = scenario.name.strip()
    if not 0 < len(name) <= LONGEST_NAME:
        raise InputError(f"Give the scenario a name of 1 to {LONGEST_NAME} characters.")
    documents = (scenario.link, scenario.scenario, scenario.result, scenario.context)
    with store.write(changes_answers=False) as connection:
        _remove(connection, name, replacing)
        connection.execute(
            "INSERT INTO saved_scenarios VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            [
                *(name, replacing + 1, scenario.note, scenario.page, scenario.class_name),
                *map(json.dumps, documents),
                *(store.user, now()),
            ],
        )


def delete_scenario(store: Store, name: str, revision: int) -> None:
    with store.write(changes_answers=False) as connection:
        _remove(connection, name, revision)


def _remove(connection: Connection, name: str, revision: int) -> None:
    found = connection.execute(
        "DELETE FROM saved_scenarios WHERE name = ? RETURNING revision, saved_by, saved_at", [name]
    ).fetchone()
    if found and found[0] != revision:
        raise ConflictError(
            f"{found[1]} saved a scenario named “{name}” on {found[2]:%d %b %Y at %H:%M} UTC. "
            "Nothing was changed."
        )
