import csv
import io

import pytest

from data.export import ORDERS_TEMPLATE, REGISTER_TEMPLATE
from data.orders import correct_orders, find_orders
from data.store import Store
from tests.data.importing.files import exported, load, stored

NAMES = ["=1+1", "<b>x</b>", "*A* $5 $6", "O'Brien; --", "0012", "12E3", "NA", "-", 'a "b",\nc']


@pytest.mark.parametrize("for_spreadsheet", [False, True])
def test_export_then_import_gives_the_same_records(store, tmp_path, for_spreadsheet):
    file = io.StringIO()
    rows = [[name, 2.125, "failure", name, name, 1e-7 / 3] for name in NAMES]
    csv.writer(file).writerows([["asset", "meter", "kind", "class", "description", "cost"], *rows])
    load(store, file.getvalue())
    assert sorted(stored(store, "asset")) == sorted(NAMES)
    (order,) = find_orders(store, "0012").rows.index
    change = {"description": "'=typed", "component": '="7"', "excluded": True}
    correct_orders(store, {order: change})

    other = Store.open(tmp_path / "other.duckdb")
    load(other, exported(store, for_spreadsheet=for_spreadsheet))
    assert exported(other) == exported(store)
    assert find_orders(other, "0012").rows[list(change)].iloc[0].to_dict() == change


def test_no_cell_for_a_spreadsheet_is_a_formula(store):
    load(store, "asset,meter,kind,cost,description\n=1+1,1,failure,-5,@SUM(A1)\n")
    assert exported(store, for_spreadsheet=True).endswith(
        b"'=1+1,failure,,1,fleet,,-5,,,,,'@SUM(A1)\n"
    )


def test_the_templates_are_what_export_writes(store):
    load(store, ORDERS_TEMPLATE)
    load(store, REGISTER_TEMPLATE)
    assert exported(store).decode() == ORDERS_TEMPLATE
    assert exported(store, register=True).decode() == REGISTER_TEMPLATE
