import io
from dataclasses import replace

import duckdb
import pytest

from data.backup import back_up, backup_bytes, restore
from data.importing import past_imports
from data.settings import load_settings, save_settings
from data.store import NotAllowedError, Store
from engine import InputError
from engine.records import ClassSettings
from tests.data.importing.files import load, stored

ORDERS = "asset,meter,kind\n{},1,failure\n"


def test_restore_brings_everything_back_and_keeps_what_it_replaced(store):
    load(store, ORDERS.format("A"))
    save_settings(store, "fleet", ClassSettings(unit="km"), 0)
    backup = backup_bytes(store)
    load(store, ORDERS.format("B"))
    save_settings(store, "fleet", ClassSettings(unit="miles"), 1)
    version = store.version()

    with pytest.raises(NotAllowedError):
        restore(replace(store, may_edit=False), io.BytesIO(backup))
    before = restore(store, io.BytesIO(backup))

    assert stored(store, "asset") == ["A"]
    assert load_settings(store, "fleet").settings.unit == "km"
    assert len(past_imports(store)) == 1
    assert store.version() != version
    assert stored(Store.open(before), "asset") == ["A", "B"]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ("DROP TABLE store_info", "not a Fleetplan backup"),
        ("DROP TABLE work_orders", "not a Fleetplan backup"),
        ("ALTER TABLE assets RENAME TO a; CREATE VIEW assets AS FROM a", "not a Fleetplan backup"),
        ("UPDATE store_info SET format_version = 99", "The backup was written by a newer"),
    ],
)
def test_a_bad_backup_changes_nothing(store, tmp_path, damage, message):
    back_up(store, path := tmp_path / "backup.duckdb")
    with duckdb.connect(path) as connection:
        connection.execute(damage)
    load(store, ORDERS.format("A"))
    with pytest.raises(InputError, match=message):
        restore(store, io.BytesIO(path.read_bytes()))
    assert stored(store, "asset") == ["A"]


def test_other_files_are_no_backups_and_the_store_is_no_target(store):
    for content in (b"", ORDERS.encode()):
        with pytest.raises(InputError, match="not a Fleetplan backup"):
            restore(store, io.BytesIO(content))
    with pytest.raises(InputError, match="the store itself"):
        back_up(store, store.path)


def test_a_backup_replaces_no_other_kind_of_file(store, tmp_path):
    orders = tmp_path / "orders.csv"
    orders.write_text(ORDERS)
    with pytest.raises(InputError, match="is not a backup"):
        back_up(store, orders)
    assert orders.read_text() == ORDERS


def test_a_backup_replaces_an_earlier_backup_but_no_store(store, tmp_path):
    nightly = tmp_path / "nightly"
    for asset in "AB":
        load(store, ORDERS.format(asset))
        back_up(store, nightly)
    copy = Store.open(nightly)
    assert stored(copy, "asset") == ["A", "B"]
    with pytest.raises(InputError, match="is not a backup"):
        back_up(copy, store.path)
    restore(store, io.BytesIO(nightly.read_bytes()))
    with pytest.raises(InputError, match="is not a backup"):
        back_up(copy, store.path)
    load(copy, ORDERS.format("C"))
    with pytest.raises(InputError, match="is not a backup"):
        back_up(store, nightly)
    assert stored(copy, "asset") == ["A", "B", "C"]


def test_a_second_restore_keeps_the_first_ones_copy(store):
    empty = backup_bytes(store)
    load(store, ORDERS.format("A"))
    copies = [restore(store, io.BytesIO(empty)) for _ in range(2)]
    assert [stored(Store.open(copy), "asset") for copy in copies] == [["A"], []]
