from dataclasses import replace
from datetime import date

import pytest

from data.records import load_class
from data.settings import load_settings, save_settings
from data.store import ConflictError, NotAllowedError
from engine.records import ClassSettings
from tests.data.records.rows import insert

SETTINGS = ClassSettings(unit="km", records_begin=date(2020, 1, 1), replacement_cost=9000)


def test_settings_come_back_with_who_saved_them(store):
    assert load_settings(store, "trucks").revision == 0
    saved = save_settings(replace(store, user="day shift"), "trucks", SETTINGS, based_on=0)
    assert load_settings(store, "trucks") == saved
    assert (saved.settings, saved.revision, saved.saved_by) == (SETTINGS, 1, "day shift")
    assert load_settings(store, "buses").settings == ClassSettings()


def test_the_second_of_two_saves_from_one_revision_is_refused(store):
    save_settings(replace(store, user="day shift"), "trucks", SETTINGS, based_on=0)
    with pytest.raises(ConflictError, match="day shift changed"):
        save_settings(store, "trucks", ClassSettings(), based_on=0)
    assert load_settings(store, "trucks").settings == SETTINGS


def test_a_viewer_cannot_save(store):
    with pytest.raises(NotAllowedError):
        save_settings(replace(store, may_edit=False), "trucks", SETTINGS, based_on=0)


def test_overrides_stand_in_for_stored_settings_without_changing_them(store):
    insert(store, "work_orders", "asset,kind,meter\na,failure,5")
    save_settings(store, "trucks", SETTINGS, based_on=0)
    settings = load_class(store, "trucks", {"replacement_cost": "12"}).settings
    assert (settings.replacement_cost, settings.unit) == (12, "km")
    assert load_settings(store, "trucks").settings == SETTINGS
