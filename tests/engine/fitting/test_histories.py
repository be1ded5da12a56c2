import json
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from engine import InputError, NoAnswerError
from engine.fitting import (
    MODELS,
    POISSON_MODELS,
    fit_allowing_for_assets,
    fit_history,
    rank_histories,
)
from engine.fitting.histories import fit as fitting
from engine.records import Histories, Kind
from tests.engine.fitting.simulation import simulate

SERVICED = simulate("ara_inf", assets=25, end=5, shape=2.5, degree=0.3, pm_every=1.3, pm_degree=0.5)


def lives_of(histories):
    for life, end in enumerate(histories.end):
        own = histories.life == life
        yield [*zip(histories.age[own], histories.kind[own], strict=True), (end, None)]


def plain_log_likelihood(histories, model, shape, scale, degree, pm_degree=0.0):
    """Event by event. Under Brown–Proschan every possible last perfect repair is kept."""
    total = 0.0
    for events in lives_of(histories):
        now, lasting, recent, chances = 0.0, 0.0, np.zeros(1), np.ones(1)
        for age, kind in events:
            before, recent, now = lasting + recent, recent + age - now, age
            after = lasting + recent
            chances = chances * np.exp((before / scale) ** shape - (after / scale) ** shape)
            if kind == Kind.FAILURE:
                chances = chances * shape / scale * (after / scale) ** (shape - 1)
            total, chances = total + math.log(chances.sum()), chances / chances.sum()
            if kind == Kind.PREVENTIVE:
                lasting, recent = lasting * (1 - pm_degree), recent * (1 - pm_degree)
            elif model == "brown_proschan":
                recent, chances = np.append(recent, 0), np.append(chances * (1 - degree), degree)
            else:
                kept = lasting if model == "ara_1" else (1 - degree) * lasting
                lasting, recent = kept + (1 - degree) * recent[0], np.zeros(1)
    return total


def estimates(fit):
    return {name: value for name, value in fit.summary().items() if name not in SCORES}


SCORES = ("log_likelihood", "aic")


@pytest.mark.parametrize("model", ["power_law", "renewal", "ara_1", "ara_inf", "brown_proschan"])
def test_the_fit_is_the_peak_of_a_plainly_written_likelihood(model):
    fit = fit_history(SERVICED, model)
    found = estimates(fit)
    assert fit.log_likelihood == pytest.approx(
        plain_log_likelihood(SERVICED, model, **found), abs=1e-3
    )
    for name, value in fit.parameters.items():
        for moved in (value * 0.98, value * 1.02):
            if "degree" not in name or 0 < moved < 1:
                nearby = plain_log_likelihood(SERVICED, model, **found | {name: moved})
                assert nearby < fit.log_likelihood


@pytest.mark.parametrize(("assets", "degree", "within"), [(2, 0.04, 1e-3), (10, 0.3, 0.1)])
def test_the_brown_proschan_sum_on_long_lives_whole_or_merged(assets, degree, within):
    histories = simulate("brown_proschan", assets=assets, end=45, degree=degree)
    fit = fit_history(histories, "brown_proschan")
    assert histories.failure_count > 400
    exact = plain_log_likelihood(histories, "brown_proschan", **estimates(fit))
    assert fit.log_likelihood == pytest.approx(exact, abs=within)


@pytest.mark.parametrize("model", POISSON_MODELS)
def test_poisson_models_with_late_entry_agree_with_a_general_optimiser(model):
    entry = np.linspace(0, 4, 60)
    histories = simulate("power_law", assets=60, entry=entry, end=entry + 3, shape=1.4)
    fit = fit_history(histories, model)

    def misfit(values):
        rate = fit.intensity.with_values(dict(zip(fit.parameters, map(float, values), strict=True)))
        expected = rate.mean_failures(histories.end) - rate.mean_failures(histories.entry)
        return expected.sum() - np.log(rate.rate(histories.age)).sum()

    found = np.array(list(fit.parameters.values()))
    best = optimize.minimize(misfit, found * 1.2, method="Nelder-Mead", tol=1e-7)
    assert found == pytest.approx(best.x, rel=1e-4)
    assert fit.log_likelihood == pytest.approx(-best.fun)


@pytest.mark.parametrize("unit", [1e-6, 3.6e9])
def test_a_change_of_unit_changes_nothing(unit):
    scaled = replace(SERVICED, age=SERVICED.age * unit, end=SERVICED.end * unit)
    before, after = rank_histories(SERVICED), rank_histories(scaled)
    assert list(after.fits) == list(before.fits)
    shift = SERVICED.failure_count * math.log(unit)
    for name, fit in after.fits.items():
        assert fit.log_likelihood + shift == pytest.approx(before.fits[name].log_likelihood)
    assert after.best.lifetime.scale == pytest.approx(before.best.lifetime.scale * unit, rel=1e-4)


@pytest.mark.parametrize("model", ["renewal", "ara_1", "ara_inf", "brown_proschan"])
def test_the_ranking_finds_the_true_model(model):
    ranking = rank_histories(simulate(model, assets=100, end=6, shape=3, degree=0.6))
    # Renewal is the boundary of the other three, so one of them may edge ahead of it by chance.
    assert ranking.behind(model) <= (4 if model == "renewal" else 0)
    assert ranking.behind("power_law") > 20
    assert set(ranking.fits) | set(ranking.refused) == set(MODELS)


def test_the_pm_degree_is_recovered_even_with_services_before_the_records():
    rng = np.random.default_rng(0)
    entry = rng.uniform(0, 20, 600)
    histories = simulate(
        "power_law", assets=600, entry=entry, end=entry + 6, pm_every=1, pm_degree=0.4
    )
    expected = {"shape": 2, "scale": 1, "pm_degree": 0.4}
    assert fit_history(histories, "power_law").parameters == pytest.approx(expected, rel=0.12)


def test_pm_that_renews_is_a_new_life_and_pm_without_effect_is_no_event():
    serviced = SERVICED.kind == Kind.PREVENTIVE
    same = {"renews": SERVICED.restarted(serviced), "none": SERVICED.only_events(~serviced)}
    for effect, histories in same.items():
        fit, other = fit_history(SERVICED, "ara_inf", effect), fit_history(histories, "ara_inf")
        assert list(other.parameters) == ["shape", "scale", "degree"]
        assert fit.parameters == pytest.approx(other.parameters, rel=1e-4)


def test_other_events_leave_the_age_alone():
    kinds = np.where(SERVICED.failed, Kind.FAILURE, Kind.OTHER)
    fit = fit_history(replace(SERVICED, kind=kinds), "ara_1")
    assert fit.parameters == pytest.approx(fit_history(SERVICED, "ara_1", "none").parameters)


def test_a_peak_on_the_boundary_is_exactly_there():
    histories = simulate("power_law", assets=30, end=3, factors=np.linspace(0.5, 1.5, 30))
    fit = fit_history(histories, "ara_inf")
    assert fit.parameters["degree"] == 0
    assert fit.log_likelihood == pytest.approx(fit_history(histories, "power_law").log_likelihood)
    assert "the least the model allows" in " ".join(fit.notes)
    degrees = [draw["degree"] for draw in fit.draws(100)]
    assert 0 <= min(degrees) < 0.01 < max(degrees)


def test_a_huge_class_is_fitted_on_a_sample_and_says_so(monkeypatch):
    monkeypatch.setattr(fitting, "_MOST_FAILURES", 2000)
    fit = fit_history(simulate("ara_inf", assets=1000, end=6, degree=0.5), "ara_inf")
    assert 2000 <= fit.failure_count < 2100
    assert "of the 1,000 assets" in fit.notes[-1]


def test_power_law_draws_follow_the_exact_law_of_the_shape():
    # With one common end the shape's pivot is gamma, which a flat prior on its log reproduces.
    histories = simulate("power_law", assets=5, end=1.3)
    draws = fit_history(histories, "power_law").draws(2000)
    pivot = np.log(1.3 / histories.age).sum() * np.array([draw["shape"] for draw in draws])
    expected = np.array([5 * (1.3 / draw["scale"]) ** draw["shape"] for draw in draws])
    assert stats.kstest(pivot, stats.gamma(histories.failure_count).cdf)[0] < 0.04
    assert stats.kstest(expected, stats.gamma(histories.failure_count + 0.5).cdf)[0] < 0.04


@pytest.mark.parametrize("assets", [100, 5000])
def test_draws_are_seeded_and_spread_as_the_covariance_says(assets):
    fit = fit_history(simulate("ara_inf", assets=assets, end=5, shape=3, degree=0.5), "ara_inf")
    draws = fit.draws(400, seed=3)
    spread = np.std([list(draw.values()) for draw in draws], axis=0)
    assert spread == pytest.approx(fit.covariance.diagonal() ** 0.5, rel=0.15)
    assert fit.draws(400, seed=3) == draws


def with_reading(ages, end):
    return Histories.of("a", [*ages, end], ["failure"] * len(ages) + ["reading"])


REFUSED = {
    "no failure": with_reading([], 10),
    "nothing seen to outlast it": with_reading([10], 10),
    "no time in service": Histories.of(range(6), 0.0),
    "exactly one age": Histories.of(range(8), 5.0),
}


@pytest.mark.parametrize("reason", REFUSED)
def test_records_that_cannot_answer_get_a_named_reason(reason):
    ranking = rank_histories(REFUSED[reason])
    assert not ranking.fits
    with pytest.raises(NoAnswerError, match=reason):
        _ = ranking.best


@pytest.mark.parametrize("ages", [[4], [3, 7]])
def test_one_or_two_failures_get_the_closed_form_with_a_warning_but_no_decision(ages):
    histories = with_reading(ages, 10)
    fit = fit_history(histories, "power_law")
    shape = len(ages) / np.log(10 / np.array(ages)).sum()
    expected = {"shape": shape, "scale": 10 / len(ages) ** (1 / shape)}
    assert fit.parameters == pytest.approx(expected, rel=1e-4)
    assert "little better than a guess" in fit.notes[0]
    assert "needs at least 4" in rank_histories(histories).refused["ara_inf"]
    with pytest.raises(NoAnswerError, match="needs at least 3"):
        fit_allowing_for_assets(histories)


def test_failures_within_a_percent_of_age_1000_get_their_very_steep_shape():
    ages = np.random.default_rng(0).normal(1000, 10, 20)
    shape, _, scale = stats.weibull_min.fit(ages, floc=0)
    found = fit_history(Histories.of(range(20), ages), "power_law").parameters
    assert shape > 100
    assert found == pytest.approx({"shape": shape, "scale": scale}, rel=1e-3)


def test_a_point_has_the_same_likelihood_alone_as_in_a_batch():
    surface = fit_history(SERVICED, "ara_inf").likelihood
    points = np.array([[0.9, 0.5, 0.7], [0.8, 0.5, 0.7], [0.8, 0.5, 0.6], [0.9, 0.4, 0.7]])
    assert [surface(point[None])[0] for point in points] == pytest.approx(surface(points))


def test_gaps_that_are_all_alike_are_refused_and_not_fitted_at_the_edge_of_underflow():
    with pytest.raises(NoAnswerError, match="exactly one age"):
        fit_history(Histories.of("a", np.arange(1, 200)), "renewal")


HARD = {
    "one age, with survivors": Histories.of(
        range(9), [5] * 6 + [9] * 3, ["failure"] * 6 + ["reading"] * 3
    ),
    "a failure at age zero": with_reading([0, 3, 7, 12, 14, 19], 20),
    "ties": with_reading([2, 2, 2, 7, 7, 12, 15, 15, 15], 20),
    "six orders of magnitude": with_reading(np.geomspace(1, 1e6, 13), 2e6),
    "falling rate": simulate("power_law", assets=10, end=50, shape=0.4),
    "few among many": simulate("power_law", assets=4028, end=0.0835, seed=3),
    "only at entry": Histories.of([1, 1, 1, 1, 1, 2, 2, 2], [5, 5, 5, 5, 9, 5, 5, 8], entry=5),
}


@pytest.mark.parametrize("case", HARD)
def test_hard_cases_give_numbers_or_reasons(case):
    ranking = rank_histories(HARD[case])
    assert ranking.fits
    found = [(fit.summary(), fit.covariance.tolist()) for fit in ranking.fits.values()]
    json.dumps([found, ranking.best.draws(20)], allow_nan=False)


@pytest.mark.parametrize("case", ["six orders of magnitude", "falling rate", "few among many"])
def test_hard_cases_match_the_closed_form(case):
    histories = HARD[case]
    shape = histories.failure_count / np.log(histories.oldest / histories.age).sum()
    scale = histories.oldest * (len(histories) / histories.failure_count) ** (1 / shape)
    expected = {"shape": shape, "scale": scale}
    assert fit_history(histories, "power_law").parameters == pytest.approx(expected, rel=1e-5)


def test_a_degree_that_nothing_shows_is_refused():
    with pytest.raises(NoAnswerError, match="what a repair does"):
        fit_history(Histories.of(range(6), [3, 4, 6, 7, 9, 12]), "ara_inf")


def test_a_ceiling_that_is_never_approached_is_refused():
    with pytest.raises(NoAnswerError, match="no sign of a ceiling"):
        fit_history(simulate("power_law", assets=50, end=2, shape=3), "bounded")


def test_unknown_names_are_bad_input():
    with pytest.raises(InputError, match="allowed: power_law"):
        fit_history(SERVICED, "weibull")
    with pytest.raises(InputError, match="pm_effect"):
        rank_histories(SERVICED, "some")
