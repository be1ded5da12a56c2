import pytest

from data import orders
from data.orders import correct_orders, find_orders
from data.store import ConflictError
from engine import InputError
from tests.data.importing.files import exported, load

ORDERS = "asset,meter,kind,cost,description\nA,1,failure,5,Pump 50%\nB,2,failure,9,Hose\n"


def test_search_sort_and_pages(store, monkeypatch):
    load(store, ORDERS)
    found = find_orders(store, "fleet", search="%").rows
    assert found[["asset", "file_name", "line"]].values.tolist() == [["A", "fleet.csv", 2]]
    monkeypatch.setattr(orders, "PAGE_ROWS", 1)
    second = find_orders(store, "fleet", sort="dearest", page=2)
    assert (second.count, second.rows.cost.tolist()) == (2, [5])


def test_one_bad_correction_saves_none(store):
    load(store, ORDERS)
    before = exported(store)
    a, b = find_orders(store, "fleet", sort="asset").rows.index
    for change in ({"meter": None}, {"meter": -1}, {"asset": " "}, {"kind": "odd"}):
        with pytest.raises(InputError, match="asset B"):
            correct_orders(store, {a: {"cost": 6}, b: change})
    with pytest.raises(ConflictError):
        correct_orders(store, {a: {"cost": 6}, 999: {"cost": 1}})
    assert exported(store) == before


def test_an_order_put_back_is_no_longer_corrected(store):
    load(store, ORDERS)
    order = find_orders(store, "fleet").rows.index[0]
    for excluded in (True, False):
        correct_orders(store, {order: {"excluded": excluded}})
        assert find_orders(store, "fleet", view="corrected").count == excluded
