import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.data.records.rows import loaded

ORDERS = """asset,kind,date
    new,failure,2020-03-01
    old,failure,2020-01-01
    old,failure,2020-02-01
    old,failure,2020-12-31"""
REGISTER = "asset,in_service\nnew,2020-02-01\nold,2019-01-01"


@pytest.mark.parametrize(
    ("begin", "entry", "ages"),
    [
        (None, [0, 0], [29, 365, 396, 730]),
        ("2019-12-01", [0, 334], [29, 365, 396, 730]),
        ("2020-01-01", [0, 365], [29, 365, 396, 730]),
        ("2020-01-11", [0, 375], [29, 396, 730]),
        ("first_record", [0, 365], [29, 396, 730]),
    ],
)
def test_only_assets_in_service_before_the_records_begin_enter_late(store, begin, entry, ages):
    histories = loaded(store, ORDERS, REGISTER, records_begin=begin).histories
    assert histories.entry.tolist() == entry
    assert histories.age.tolist() == ages
    assert histories.end.tolist() == [334, 730]


def test_entry_on_a_meter_is_read_off_the_dates(store):
    rows = """asset,kind,date,meter
        a,failure,2020-01-11,5100
        a,failure,2020-03-01,5600
        b,failure,2019-12-22,100
        b,failure,2020-01-11,300
        c,failure,2020-02-01,100
        c,failure,2020-03-02,400"""
    histories = loaded(store, rows, records_begin="2020-01-01").histories
    assert_allclose(histories.entry, [5000, 200, 0])
    assert histories.age.tolist() == [5100, 5600, 300, 100, 400]


@pytest.mark.parametrize("begin", ["first_record", "2020-01-01"])
def test_undated_records_enter_at_the_first_record(store, begin):
    rows = "asset,kind,meter\na,failure,50\na,failure,70\nb,reading,0\nb,failure,5"
    histories = loaded(store, rows, records_begin=begin).histories
    assert (histories.entry.tolist(), histories.age.tolist()) == ([50, 0], [70, 5])


def test_a_renewal_as_first_record_starts_a_complete_life(store):
    rows = "asset,kind,meter\na,renewal,50\na,failure,70"
    histories = loaded(store, rows, records_begin="first_record").histories
    assert (histories.entry[0], histories.origin[0], histories.end[0]) == (0, 50, 20)
    assert histories.age.tolist() == [20]


def test_without_in_service_dates_age_counts_from_the_first_record(store):
    records = loaded(store, ORDERS)
    assert records.histories.age.tolist() == [31, 365]
    assert not records.ages_known
    assert "age counts from the first record" in records.caveats[0]


def test_old_assets_read_as_complete_from_new_get_a_warning(store):
    rows = "asset,kind,date\n" + "\n".join(f"a,failure,2020-{month:02}-01" for month in range(1, 9))
    caveats = loaded(store, rows, "asset,in_service\na,2010-01-01").caveats
    assert "read as complete from new" in caveats[0]


def test_where_observation_ends(store):
    rows = """asset,kind,date,meter
        latest,failure,2020-04-10,1000
        quiet,failure,2020-01-11,100
        read,failure,2020-01-11,100
        read,reading,2020-02-10,400
        registered,failure,2020-01-11,100
        retired,failure,2020-01-11,100"""
    register = """asset,in_service,retired,meter
        latest,2020-01-01,9999-12-31,
        quiet,2020-01-01,,
        read,2020-01-01,,
        registered,2020-01-01,,250
        retired,2020-01-01,2020-01-31,
        unworked,2020-03-01,,"""
    records = loaded(store, rows, register, usage_per_year=3652.5)
    assert_allclose(records.histories.end, [1000, 1000, 400, 250, 300, 400])
    assert records.assets.retired.tolist() == [False, False, False, False, True, False]
    assert records.assets.last_seen.astype(str).tolist() == [
        *("2020-04-10", "2020-04-10", "2020-02-10", "2020-04-10", "2020-01-31", "2020-04-10")
    ]


@pytest.mark.parametrize(("silent", "end"), [("retired", 330), ("running", 1470)])
def test_a_silent_asset_ends_at_its_last_record(store, silent, end):
    days = np.datetime64("2020-01-01") + 30 * np.arange(50)
    rows = [f"busy,failure,{day}" for day in days] + [f"gone,failure,{day}" for day in days[:12]]
    records = loaded(store, "\n".join(["asset,kind,date", *rows]), silent_assets=silent)
    assert records.histories.end.tolist() == [1470, end]
    assert records.assets.in_service.tolist() == [True, silent == "running"]
    assert not records.assets.retired.any()


def test_one_mistyped_year_does_not_silence_the_other_assets(store):
    days = np.datetime64("2020-01-01") + 30 * np.arange(12)
    rows = [f"{asset},failure,{day}" for asset in "ab" for day in days]
    records = loaded(store, "\n".join(["asset,kind,date", *rows, "b,failure,2120-06-01"]))
    assert records.as_of == days[-1]
    assert records.assets.in_service.all()
    assert records.histories.end[0] == 330
    assert any("future" in caveat for caveat in records.caveats)


def test_a_long_gap_is_not_silence_where_work_is_rare(store):
    rows = "asset,kind,date\na,failure,2010-01-01\na,failure,2014-01-01\nb,failure,2020-01-01"
    assert loaded(store, rows).assets.in_service.all()


def test_work_before_the_in_service_date_is_left_out(store):
    records = loaded(store, ORDERS, "asset,in_service\nnew,2020-03-01\nold,2020-01-15")
    assert records.histories.age.tolist() == [17, 351]
    assert records.caveats == ("Left out as work before the asset entered service: 2 orders.",)


def test_a_few_quiet_assets_among_many_are_still_running(store):
    days = ["2020-01-01", "2020-04-01", "2020-07-01"]
    rows = [f"{asset},failure,{day}" for asset in range(10) for day in days]
    later = [f"{year}-{month:02}-01" for year in (2021, 2022) for month in (1, 4, 7, 10)]
    rows += [f"{asset},failure,{day}" for asset in range(1, 10) for day in later]
    assert loaded(store, "\n".join(["asset,kind,date", *rows])).assets.in_service.all()


def _ten_assets(store, surveyed, register_meter=""):
    """Each gains 10 a day for 300 days. Four fail on the last, and the others never."""
    rows = [f"{asset},failure,2020-10-27,3000" for asset in range(4)]
    rows += [f"{asset},reading,2020-04-10,1000" for asset in range(10) if surveyed]
    register = [f"{asset},2020-01-01,{register_meter}" for asset in range(10)]
    return loaded(
        store,
        "\n".join(["asset,kind,date,meter", *rows]),
        "\n".join(["asset,in_service,meter", *register]),
    )


def test_an_old_survey_of_meters_does_not_end_the_watch_of_assets_that_never_failed(store):
    assert_allclose(_ten_assets(store, surveyed=True).histories.end, 3000)


def test_an_old_register_does_not_end_the_watch_of_assets_that_never_failed(store):
    records = _ten_assets(store, surveyed=False, register_meter=1000)
    assert_allclose(records.histories.end, 3000)
    assert "meters are out of date" in records.caveats[0]
