"""Which rows of a later file are stored orders, and what is said where that is in doubt."""

import pytest

from data.importing import undo_import
from tests.data.importing.files import load, look, stored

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


CLASSED = "WO,Unit,Date,Type,Status,Cost,Class\n"
KEPT = "501,B,2024-01-10,Repair,Closed,300,Van\n"
BEFORE = "500,A,2024-01-30,Repair,Open,100,Van\n502,C,2024-01-10,Repair,Closed,300,Van\n"
AFTER = "500,B,2024-01-30,Repair,Closed,900,Van\n502,C,2024-01-10,Repair,Closed,300,Pool\n"


def test_an_order_follows_a_change_of_class_or_a_corrected_unit(store):
    summary = again(store, BEFORE + KEPT, AFTER + KEPT, CLASSED)
    assert counts(summary) == (0, 2, 1)
    assert stored(store, "class", "asset", "work_order", "cost") == [
        ("Pool", "C", "502", "300"),
        ("Van", "B", "501", "300"),
        ("Van", "B", "500", "900"),
    ]
    assert '"502" on line 3' in summary.warnings[0]
    assert '"500" on line 2' in summary.warnings[1]
    undo_import(store)
    assert stored(store, "class", "asset") == [("Van", asset) for asset in "ABC"]


def test_a_file_that_may_be_another_fleets_moves_nothing_and_warns(store):
    summary = again(store, BEFORE, AFTER, CLASSED)
    assert counts(summary) == (2, 0, 0)
    (warning,) = summary.warnings
    assert '2 orders. Line 2 is like an order of "A" in "Van" on 2024-01-30' in warning
    assert "fleetplan undo" in warning


def test_an_order_for_several_assets_stays_on_each(store):
    campaign = "500,{},2024-01-30,Repair,Open,100,Van\n".format
    summary = again(store, KEPT + campaign("A") + campaign("C"), KEPT + campaign("D"), CLASSED)
    assert counts(summary) == (1, 0, 1)


STAGES = "Unit,Reported Date,Actual Start,Actual Finish,Type,Cost\n"
REPORTED, DONE = "A,2024-01-28,,,Repair,0\n", "A,2024-01-28,2024-02-02,2024-02-03,Repair,700\n"


def test_an_open_order_without_a_number_is_found_by_the_day_it_was_reported(store):
    assert counts(again(store, REPORTED, DONE, STAGES)) == (0, 1, 0)
    assert stored(store, "date", "status", "cost") == [("2024-02-02", "closed", "700")]


def test_an_order_with_a_duration_in_whole_days_is_not_added_twice(store):
    assert counts(again(store, DONE + REPORTED, DONE, STAGES)) == (0, 0, 1)


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        (STAGES, DONE, REPORTED),
        (HEADER, ",A,2024-01-20,,Repair,,Open,\n", ",A,2024-02-02,,Repair,,Closed,70\n"),
        (HEADER, ",A,2024-01-20,,Repair,,Closed,60\n", ",A,2024-01-20,,Repair,,Closed,70\n"),
        (CLASSED, ",A,2024-01-20,PM,Closed,5,Van\n", ",A,2024-01-20,PM,Closed,5,Pool\n"),
        ("Unit,Reported,Start,Type\n", "A,2024-01-28,,PM\n", "A,2024-01-28,2024-02-02,PM\n"),
    ],
    ids=["older export", "date moved", "cost corrected", "class changed", "begun"],
)
def test_a_likely_copy_without_a_number_is_added_with_a_warning(store, header, first, second):
    summary = again(store, first, second, header)
    assert counts(summary) == (1, 0, 0)
    assert "perhaps stored already: 1 order." in summary.warnings[0]


def test_next_months_work_gets_no_warning(store):
    first = BRAKES + "501,A,2024-01-31,1010,Repair,Noise,Open,\n"
    second = "502,A,2024-01-30,1000,Repair,Brakes,Closed,100\n503,A,2024-02-09,,Repair,,Closed,5\n"
    summary = again(store, first, second)
    assert (counts(summary), summary.warnings) == ((2, 0, 0), [])


PADDED = "000500,0012,2024-01-30,,Repair,,,100\n000502,1013,2024-01-30,,Repair,,,200\n"
STRIPPED = "500,12,2024-01-30,,Repair,,,100\n502,1013,2024-01-30,,Repair,,,200\n"


def test_numbered_orders_are_known_without_their_zeros_but_ids_are_not_merged(store):
    summary = again(store, PADDED, STRIPPED + "503,12,2024-02-20,,Repair,,,5\n")
    assert counts(summary) == (1, 0, 2)
    assert stored(store, "asset", "work_order") == [
        ("0012", "000500"),
        ("1013", "000502"),
        ("12", "503"),
    ]
    (warning,) = summary.warnings
    assert '1 asset, such as "12" beside "0012"' in warning


def test_lost_zeros_are_pointed_out_in_a_register_and_in_a_class_of_their_own(store):
    load(store, HEADER + PADDED)
    for text in ("Unit,In service\n12,2020-01-13\n", "Unit,Date,Type\n12,2024-01-30,Repair\n"):
        assert '"12" beside "0012"' in look(store, text, name="saved.csv").summary.warnings[-1]
