import numpy as np
import pytest

from engine import InputError
from engine.records import Histories

ROWS = [
    ("b", 4, "reading"),
    ("a", 5, "failure"),
    ("a", 2, "renewal"),
    ("a", 1, "failure"),
    ("b", 3, "failure"),
]


@pytest.fixture
def histories():
    return Histories.of(*zip(*ROWS, strict=True))


def test_a_renewal_starts_a_new_life_at_age_zero(histories):
    assert histories.asset.tolist() == [0, 0, 1]
    assert histories.end.tolist() == [2, 3, 4]
    assert histories.origin.tolist() == [0, 2, 0]
    assert histories.age[histories.failed].tolist() == [1, 3, 3]


def test_rows_give_the_same_histories_in_any_order():
    rows = [(asset, age, kind) for asset in "ab" for age in (1, 2) for kind in ("failure", "other")]
    in_order = Histories.of(*zip(*rows, strict=True))
    for order in (
        rows[::-1],
        rows[4:] + rows[:4],
        [rows[1], rows[0], *rows[2:]],
        rows[::2] + rows[1::2],
    ):
        np.testing.assert_equal(vars(Histories.of(*zip(*order, strict=True))), vars(in_order))


def test_no_rows_make_no_lives():
    assert Histories.of([], []).asset_count == 0


def test_an_asset_drawn_twice_counts_as_two(histories):
    drawn = histories.of_assets(np.array([1, 0, 1]))
    assert drawn.asset.tolist() == [0, 1, 1, 2]
    assert (drawn.failure_count, drawn.exposure) == (4, 13)


def test_a_part_of_unknown_age_is_left_out_of_the_lifetimes():
    late = Histories.of("a", [12, 17, 20], ["failure", "failure", "reading"], entry=10).lifetimes()
    assert (late.lengths.tolist(), late.finished.tolist()) == ([5, 3], [True, False])


@pytest.mark.parametrize(
    ("ages", "kinds", "message"),
    [
        ([1, -2], "failure", "at least"),
        ([1, 2], "repair", "kind cannot be"),
        ([1, 2, 3], "failure", "equally long"),
    ],
)
def test_bad_rows_are_refused(ages, kinds, message):
    with pytest.raises(InputError, match=message):
        Histories.of(["a", "b"], ages, kinds)
