import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from engine import NoAnswerError
from pages.parts.cache import forget_everything, remember


def counting(entries, work=lambda value: value):
    calls = []

    @remember(entries)
    def cached(value):
        calls.append(value)
        return work(value)

    return cached, calls


def test_only_the_latest_results_are_kept_and_all_can_be_forgotten():
    cached, calls = counting(2)
    assert [cached(value) for value in "abacab"] == list("abacab")
    forget_everything()
    cached("b")
    assert calls == list("abcbb")


def test_a_refusal_is_remembered_but_an_interruption_is_not():
    def fail(error):
        raise error("why")

    cached, calls = counting(4, fail)
    for error in (NoAnswerError, KeyError) * 2:
        with pytest.raises(error, match="why"):
            cached(error)
    assert calls == [NoAnswerError, KeyError, KeyError]


def test_visitors_who_ask_at_once_share_one_computation():
    together = threading.Barrier(8)
    cached, calls = counting(4, lambda value: sum(range(value)))

    def ask(_):
        together.wait()
        return cached(1_000_000)

    with ThreadPoolExecutor(8) as pool:
        assert len(set(pool.map(ask, range(8)))) == 1
    assert len(calls) == 1
