from dataclasses import replace

import pytest

from data.scenarios import Scenario, delete_scenario, save_scenario, saved_scenarios
from data.store import ConflictError, NotAllowedError
from engine import InputError

CASE = Scenario(
    "O'Brien; --", "a note", "pm_interval", None, {"a": "1"}, {"b": 2.5}, {"c": None}, {}
)


def test_a_scenario_comes_back_whole_with_who_saved_it(store):
    save_scenario(replace(store, user="first"), CASE)
    (saved,) = saved_scenarios(store)
    assert vars(CASE).items() <= vars(saved).items()
    assert (saved.revision, saved.saved_by) == (1, "first")


def test_a_name_is_replaced_only_by_someone_who_has_seen_the_latest(store):
    save_scenario(replace(store, user="first"), CASE)
    with pytest.raises(ConflictError, match="first saved"):
        save_scenario(store, replace(CASE, note="lost"))
    save_scenario(store, replace(CASE, note="seen"), replacing=1)
    with pytest.raises(ConflictError):
        delete_scenario(store, CASE.name, revision=1)
    assert [saved.note for saved in saved_scenarios(store)] == ["seen"]
    delete_scenario(store, CASE.name, revision=2)
    assert saved_scenarios(store) == []


def test_a_viewer_cannot_save_and_a_name_is_required(store):
    with pytest.raises(NotAllowedError):
        save_scenario(replace(store, may_edit=False), CASE)
    with pytest.raises(InputError, match="name"):
        save_scenario(store, replace(CASE, name="  "))
