from dataclasses import replace
from datetime import date

import pytest

from data.importing import import_file, past_imports, past_unstored_csv, undo_import
from data.orders import correct_orders, find_orders
from data.settings import load_settings
from data.store import NotAllowedError, Store
from engine import InputError
from tests.data.importing.files import exported, load, look, opened, stored

HEADER = "Unit,Date,Type,Cost,Status,WO\n"
JANUARY = HEADER + "A,2023-01-05,Repair,10,Closed,1\nB,2023-01-20,Repair,,Open,2\n"
FEBRUARY = HEADER + "B,2023-01-20,Repair,70,Closed,2\nC,2023-02-03,PM,5,Closed,3\n"


def counts(summary):
    return summary.added, summary.updated, summary.unchanged


def test_identical_rows_are_separate_orders_and_are_never_added_twice(store):
    header, row = "asset,date,kind,cost\n", "A,2023-01-05,failure,10\n"
    assert counts(load(store, header + row * 2)) == (2, 0, 0)
    assert counts(load(store, header + row * 2)) == (0, 0, 2)
    assert counts(load(store, header + row * 3)) == (1, 0, 2)
    assert len(past_imports(store)) == 2


@pytest.mark.parametrize("maps", [[], ["work_order="]], ids=["numbered", "not numbered"])
def test_an_order_that_has_closed_is_updated_and_undo_reopens_it(store, maps):
    load(store, JANUARY, "january.csv", maps=maps)
    before = exported(store)
    summary = load(store, FEBRUARY, "february.csv", class_name="january")
    assert (*counts(summary), summary.total_cost) == (1, 1, 0, 5)
    assert stored(store, "cost", "status")[1] == ("70", "closed")
    with pytest.raises(InputError, match=r"february\.csv.*first"):
        undo_import(store, 1)
    undo_import(store)
    assert exported(store) == before


def test_an_older_export_does_not_reopen_an_order(store):
    load(store, FEBRUARY)
    assert counts(load(store, JANUARY)) == (1, 0, 1)
    assert stored(store, "status") == ["closed"] * 3


def test_a_cancelled_order_is_kept_but_excluded(store):
    load(store, JANUARY)
    load(store, JANUARY.replace("Open", "Cancelled"))
    assert stored(store, "excluded") == ["false", "true"]


def test_a_new_line_of_an_order_does_not_replace_its_other_lines(store):
    header = "asset,date,kind,work_order,description,cost\n"
    load(store, header + "A,2023-01-05,failure,7,pump,10\nA,2023-01-05,failure,7,hose,2\n")
    later = header + "A,2023-01-05,failure,7,hose,3\nA,2023-01-06,failure,7,belt,4\n"
    assert counts(load(store, later)) == (1, 1, 0)
    assert sorted(stored(store, "description", "cost")) == [
        ("belt", "4"),
        ("hose", "3"),
        ("pump", "10"),
    ]


def test_more_or_fewer_columns_double_nothing_and_erase_nothing(store):
    narrow = "asset,date,kind\nA,2023-01-05,failure\n"
    load(store, narrow)
    assert counts(load(store, "asset,date,kind,cost\nA,2023-01-05,failure,9\n")) == (0, 1, 0)
    assert counts(load(store, narrow)) == (0, 0, 1)
    assert stored(store, "cost") == ["9"]


def test_the_same_file_with_a_mended_mapping_mends_its_rows(store):
    text = "Unit,Date,Type\nA,01/02/2023,X1\n"
    load(store, text, kinds=["X1=preventive"], dates="mdy")
    load(store, text, kinds=["X1=failure"], dates="dmy")
    assert stored(store, "kind", "date") == [("failure", "2023-02-01")]


def test_an_overlapping_export_under_another_name_continues_the_class(store):
    load(store, JANUARY, "january.csv")
    assert counts(load(store, JANUARY, "january (1).csv")) == (0, 0, 2)
    summary = load(store, FEBRUARY, "february.csv")
    assert (counts(summary), summary.classes) == ((1, 1, 0), ["january"])
    assert "overlaps" in summary.notes[0]
    assert counts(load(store, JANUARY, class_name="Vans")) == (2, 0, 0)


def test_the_same_ids_in_an_unrelated_file_are_other_assets(store):
    load(store, "Unit,Km,Type\n1,100,Repair\n1,200,Repair\n1,300,Repair\n", "trucks.csv")
    summary = load(store, "Unit,Km,Type\n1,100,Repair\n1,150,Repair\n", "pumps.csv")
    assert (summary.added, summary.classes, summary.similar_class) == (2, ["pumps"], "trucks")


def test_letter_case_and_spaces_do_not_split_an_asset_but_zeros_do(store):
    load(store, "asset,meter,kind\nT 7,1,failure\nt  7,2,failure\nT 7,3,failure\n012,1,failure\n")
    load(store, "asset,meter,kind\n t 7,4,failure\n12,1,failure\n", class_name="FLEET")
    assert set(stored(store, "class", "asset")) == {("fleet", n) for n in ("T 7", "012", "12")}


def test_corrections_and_exclusions_outlast_imports_and_their_undoing(store):
    load(store, JANUARY)
    a, b = find_orders(store, "fleet", sort="asset").rows.index
    correct_orders(store, {a: {"cost": 11, "asset": "A1"}, b: {"kind": "other", "excluded": True}})
    corrected = exported(store)
    assert counts(load(store, JANUARY)) == (0, 0, 2)
    assert counts(load(store, corrected)) == (0, 0, 2)
    load(store, FEBRUARY)
    assert stored(store, "kind", "cost", "excluded")[1] == ("other", "70", "true")
    undo_import(store)
    assert exported(store) == corrected


REGISTER = "Unit,Class,In service,Purchase price\nA,Vans,2015-03-01,30000\nB,Cars,2016-01-01,\n"


@pytest.mark.parametrize("files", [(REGISTER, JANUARY), (JANUARY, REGISTER)])
def test_orders_take_the_registers_class_whichever_comes_first(store, files):
    load(store, files[0])
    before = exported(store), exported(store, register=True)
    assert load(store, files[1]).added == 2
    assert stored(store, "asset", "class") == [("B", "Cars"), ("A", "Vans")]
    assert counts(load(store, JANUARY)) == (0, 0, 2)
    undo_import(store)
    assert (exported(store), exported(store, register=True)) == before


def test_a_later_register_updates_only_its_own_columns(store):
    load(store, REGISTER)
    before = exported(store, register=True)
    summary = load(store, "Unit,Retired\nA,2024-01-31\nA,2024-02-28\n", "sold.csv")
    assert summary.rejections == ["Line 3: The asset is already on line 2."]
    rows = stored(store, "class", "retired", "purchase_price", register=True)
    assert rows == [("Cars", "", ""), ("Vans", "2024-01-31", "30000")]
    undo_import(store)
    assert exported(store, register=True) == before


def test_records_begin_is_proposed_only_for_assets_that_are_already_old(store):
    rows = "asset,date,meter,kind\nA,2023-01-05,{},failure\nA,2024-01-05,{},failure\n"
    assert look(store, rows.format(900, 20_900)).summary.records_begin == {}
    old = rows.format(150_000, 170_000)
    assert load(store, old).records_begin == {"fleet": "2023-01-05"}
    assert load_settings(store, "fleet").settings.records_begin is None
    import_file(store, *opened(store, old), accept_records_begin=True, settings={"unit": "km"})
    saved = load_settings(store, "fleet").settings
    assert (saved.records_begin, saved.unit) == (date(2023, 1, 5), "km")


def test_rejected_rows_are_kept_and_cannot_run_as_formulas(store):
    summary = load(store, "asset,meter,kind,=x\nA,1,failure,\n=1+1,-5,failure,@SUM(A1)\n")
    assert past_unstored_csv(store, summary.import_id).decode("utf-8-sig").splitlines() == [
        "Line,Outcome,Why,asset,meter,kind,'=x,Extra cells",
        """3,rejected,"meter is ""-5"", which is below zero.",'=1+1,-5,failure,'@SUM(A1),""",
    ]


def test_a_viewer_can_neither_import_nor_undo(store):
    load(store, JANUARY)
    viewer = replace(store, may_edit=False)
    with pytest.raises(NotAllowedError):
        load(viewer, FEBRUARY)
    with pytest.raises(NotAllowedError):
        undo_import(viewer)
    assert stored(store, "work_order") == ["1", "2"]


@pytest.mark.parametrize(
    ("time", "routine"),
    [("meter", "500,preventive,300"), ("meter", "500,reading,"), ("date", "2023-12-31,reading,")],
)
def test_fleets_that_share_ids_and_a_routine_stay_two_classes(store, time, routine):
    shared = f"asset,{time},kind,cost\n" + "".join(f"{asset},{routine}\n" for asset in "123")
    first, second = ("100", "700") if time == "meter" else ("2023-02-01", "2023-03-01")
    load(store, f"{shared}1,{first},failure,10\n", "pumps.csv")
    assert load(store, f"{shared}1,{second},failure,20\n", "fans.csv").classes == ["fans"]
    assert stored(store, "class") == ["fans"] * 4 + ["pumps"] * 4


def test_failures_at_the_same_ages_but_other_costs_are_another_fleets(store):
    text = "asset,meter,kind,cost\n1,100,failure,{0}\n2,200,failure,{0}\n3,300,failure,{0}\n"
    load(store, text.format(10), "pumps.csv")
    assert load(store, text.format(25), "fans.csv").classes == ["fans"]


def test_a_second_copy_with_an_empty_date_column_adds_nothing(store):
    text = "asset,date,meter,kind\n1,,100,failure\n1,,500,reading\n"
    load(store, text, "pumps.csv")
    assert counts(load(store, text, "pumps (1).csv")) == (0, 0, 2)


def test_an_order_whose_date_moved_as_it_closed_is_found_in_next_months_file(store):
    load(store, JANUARY, "january.csv")
    summary = load(store, FEBRUARY.replace("01-20", "02-01"), "february.csv")
    assert (counts(summary), summary.classes) == ((1, 1, 0), ["january"])


@pytest.mark.parametrize(
    "later",
    [
        "A,2024-01-08,Repair,30,Closed,1\n",
        "A,2023-02-08,Repair,30,Closed,1\nC,2023-02-09,PM,5,Closed,2\nC,2023-02-10,PM,5,Closed,3\n",
    ],
    ids=["each year", "each month"],
)
def test_numbers_that_start_again_overwrite_nothing(store, later):
    load(store, JANUARY + "B,2023-01-25,PM,5,Closed,3\n")
    assert counts(load(store, HEADER + later)) == (later.count("\n"), 0, 0)


def test_a_closed_orders_date_and_cost_can_be_corrected_by_its_number(store):
    load(store, JANUARY)
    assert counts(load(store, HEADER + "A,2023-02-06,Repair,15,Closed,1\n")) == (0, 1, 0)


UNCLASSED = "Unit,In service\nA,2015-03-01\nB,2016-01-01\nZ,2017-01-01\n"


@pytest.mark.parametrize("options", [{"class_name": "Vans"}, {"name": "Vans.csv"}])
def test_a_register_without_classes_keeps_the_survivors_with_their_class(store, options):
    load(store, JANUARY, **options)
    summary = load(store, UNCLASSED, "register.csv")
    assert stored(store, "class", register=True) == ["Vans"] * 3
    assert 'all in "Vans", so that is the class of the rest too: 1 asset' in summary.notes[0]
    assert counts(load(store, UNCLASSED, "register.csv")) == (0, 0, 3)


def test_a_register_that_spans_classes_says_where_the_rest_went(store):
    load(store, "Unit,Km,Type,Class\nA,5,Repair,Vans\nB,5,Repair,Cars\n")
    summary = load(store, UNCLASSED, "register.csv")
    assert stored(store, "class", register=True) == ["Cars", "Vans", "register"]
    assert '1 other asset. Those go to a class of their own, "register"' in summary.warnings[0]
    assert summary.similar_class is None


def test_a_register_without_classes_moves_no_orders(store):
    load(store, JANUARY, "vans.csv")
    load(store, "Unit,Km,Type\nA,5,Repair\n", "pumps.csv")
    load(store, UNCLASSED, "register.csv")
    assert stored(store, "class") == ["pumps", "vans", "vans"]


@pytest.mark.parametrize("other", ["Closed", "Cancelled"])
def test_a_cancelled_order_counts_again_once_it_is_completed(store, other):
    load(store, JANUARY.replace("Open", "Rejected"))
    assert counts(load(store, JANUARY)) == (0, 0, 2)
    summary = load(store, FEBRUARY.replace("5,Closed", f"5,{other}"))
    assert "Cancelled earlier, but completed since: 1 order." in summary.notes
    assert stored(store, "cost", "status")[1] == ("70", "closed")
    assert stored(store, "excluded")[1] != "true"
    undo_import(store)
    assert stored(store, "excluded") == ["false", "true"]


def test_a_planners_exclusion_outlasts_a_cancellation_and_a_move_to_another_store(store):
    load(store, JANUARY)
    (waiting,) = find_orders(store, "fleet", view="open").rows.index
    correct_orders(store, {waiting: {"excluded": True}})
    load(store, JANUARY.replace("Open", "Cancelled"))
    load(store, FEBRUARY)
    assert stored(store, "cost", "excluded")[1] == ("70", "true")
    other = Store.open(store.path.with_name("other.duckdb"))
    load(other, exported(store))
    load(other, FEBRUARY.replace("70", "75"))
    assert stored(other, "cost", "excluded")[1] == ("75", "true")
