import pytest
from streamlit.testing.v1 import AppTest

from engine import fitting
from engine.records import Durations, Histories
from tests.calibration.fleets import records_of
from tests.engine.fitting.simulation import simulate
from tests.pages.app import checked, text_of


def script(subject, view):
    from engine.records import Durations
    from engine.units import Units
    from pages.parts import evidence, link

    link.arrive("pm_interval")
    link.put("evidence", view)
    if isinstance(subject, Durations):
        evidence.show_lifetime_evidence(subject, Units("hours"), "empirical")
    else:
        evidence.show_history_evidence(subject, subject.histories, "power_law")


def show(subject, view=None):
    return checked(AppTest.from_function(script, args=(subject, view), default_timeout=60).run())


IMPERFECT = records_of(simulate("ara_inf", assets=30, end=6, shape=3, degree=0.5))


def test_the_fit_is_shown_with_a_sentence_for_each_test():
    app = show(IMPERFECT)
    assert len(app.get("plotly_chart")) == 2
    assert "more bunched or more regular" in text_of(app)
    assert "Laplace trend test" in text_of(app)


def test_the_ranking_names_the_better_model_and_is_computed_once(monkeypatch):
    app = show(IMPERFECT, "models")
    assert app.dataframe[0].value["Model"][0] == "Repair undoes part of all wear"
    assert "the records favour" in text_of(app)
    monkeypatch.setattr(fitting, "rank_histories", lambda *_, **__: pytest.fail("fitted again"))
    checked(app.run())


def test_the_worst_asset_comes_first():
    records = records_of(simulate("power_law", assets=20, end=4, factors=[1] * 19 + [5]))
    app = show(records, "assets")
    assert "really differ" in text_of(app)
    assert '"y":["19",' in app.get("plotly_chart")[0].proto.spec


def test_records_that_cannot_be_fitted_say_why():
    assert "only 2 failures" in text_of(show(records_of(Histories.of("a", [3, 5]))))


def test_durations_are_shown_with_the_families_that_were_refused():
    app = show(Durations.of([2, 5, 9], [False, False, True]))
    assert len(app.get("plotly_chart")) == 2
    assert "Not fitted, “Weibull”: " in text_of(app)
