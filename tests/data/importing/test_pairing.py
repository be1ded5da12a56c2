"""Which rows of a later file are stored orders, and what is said where that is in doubt."""

import pytest

from tests.data.importing.files import load, stored

HEADER = "WO,Unit,Date,Odometer,Type,Description,Status,Cost\n"
BRAKES = "500,A,2024-01-30,1000,Repair,Brakes,Closed,100\n"


def again(store, first, second, header=HEADER):
    load(store, header + first, class_name="T")
    return load(store, header + second, class_name="T")


def counts(summary):
    return summary.added, summary.updated, summary.unchanged


@pytest.mark.parametrize("number", ["0", "000", "cash", "n/a", "TBC", "-"])
def test_a_placeholder_is_no_number(store, number):
    row = number + ",A,{},,Repair,Tyre,Closed,{}\n"
    summary = again(store, row.format("2024-01-30", 100), row.format("2024-02-20", 110))
    assert (counts(summary), summary.warnings) == ((1, 0, 0), [])
    assert stored(store, "work_order", "cost") == [(number, "100"), (number, "110")]


def test_a_placeholder_does_not_join_two_fleets(store):
    load(store, HEADER + "TBC,1,2024-01-30,,Repair,Tyre,Open,5\n", "trucks.csv")
    pumps = load(store, HEADER + "TBC,1,2024-03-02,,Repair,Seal,Open,9\n", "pumps.csv")
    assert pumps.classes == ["pumps"]


def test_an_open_order_gets_its_number_later(store):
    waiting = "TBC,A,2024-01-30,1000,Repair,Noise,Open,\n"
    assert counts(again(store, waiting, BRAKES)) == (0, 1, 0)
    assert stored(store, "work_order", "cost") == [("500", "100")]


@pytest.mark.parametrize(
    "other",
    [
        "500,A,2024-02-02,1000,Repair,Gearbox part,Closed,4000\n",
        "500,A,2024-02-02,1000,PM,Brakes,Closed,4000\n",
        "500,A,2024-02-02,1900,Repair,Brakes,Closed,4000\n",
        "500,A,2024-02-02,1900,Repair,Clutch,Open,4000\n",
    ],
)
def test_other_work_under_a_closed_orders_number_is_added(store, other):
    summary = again(store, BRAKES, other)
    assert counts(summary) == (1, 0, 0)
    (warning,) = summary.warnings
    assert '1 order, such as "500" on line 2' in warning
    # Each of the two can still be corrected.
    assert counts(load(store, HEADER + other.replace("4000", "4100"), class_name="T")) == (0, 1, 0)
    assert stored(store, "cost") == ["100", "4100"]


def test_without_dates_the_meter_tells_other_work(store):
    header = "WO,Unit,Odometer,Type,Description\n"
    summary = again(store, "7,A,100,Repair,Hose\n", "7,A,900,Repair,Belt\n", header)
    assert counts(summary) == (1, 0, 0)


@pytest.mark.parametrize(
    ("was", "now"),
    [(",100\n", ",900\n"), ("01-30", "01-31"), ("Brakes", "Pads"), ("1000", "1100")],
)
def test_one_correction_updates_a_closed_order(store, was, now):
    summary = again(store, BRAKES, BRAKES.replace(was, now))
    assert (counts(summary), summary.warnings) == ((0, 1, 0), [])


def test_several_corrections_at_once_are_pointed_out(store):
    summary = again(store, BRAKES, "500,A,2024-01-30,1000,Repair,Pads,Closed,900\n")
    assert counts(summary) == (0, 1, 0)
    assert "changed in several ways: 1 order" in summary.warnings[0]


def test_an_open_order_may_change_in_every_way_in_either_order_of_files(store):
    waiting = "500,A,2024-01-20,900,Repair,Noise,Open,\n"
    assert counts(again(store, waiting, BRAKES)) == (0, 1, 0)
    assert counts(load(store, HEADER + waiting, "copy.csv", class_name="T")) == (0, 0, 1)
    assert stored(store, "description", "status") == [("Brakes", "closed")]
