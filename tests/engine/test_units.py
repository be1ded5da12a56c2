import pytest

from engine.units import Units, number, percent


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (6285.7, "6,290"),
        (0.012345, "0.0123"),
        (999.9, "1,000"),
        (2.5, "2.5"),
        (-40, "-40"),
        (0, "0"),
    ],
)
def test_numbers_are_rounded_and_grouped(value, text):
    assert number(value) == text


@pytest.mark.parametrize(
    ("currency", "value", "text"),
    [
        ("$", 16.3, "$16"),
        ("$", 2.5, "$2.50"),
        ("€", -1234, "-€1,230"),
        ("AUD", 50, "50 AUD"),
        ("", 7, "7"),
    ],
)
def test_money_is_written_as_people_write_it(currency, value, text):
    assert Units(currency=currency).money(value) == text


def test_small_shares_keep_a_decimal():
    assert [percent(share) for share in (0.456, 0.0234, 0)] == ["46%", "2.3%", "0%"]


def test_without_a_yearly_usage_costs_are_quoted_over_a_round_age():
    assert Units("km").period(25_000) == (10_000, "per 10,000 km")
    assert Units("km", per_year=30_000).period(25_000) == (30_000, "a year")
