import json

import pandas as pd
import pytest

from engine.fitting import fit_history, fit_lifetime
from engine.records import Durations
from tests.engine.fitting.simulation import real_histories
from tests.shared import shared_file


@pytest.mark.parametrize(
    "name", ["power_transformers", "offroad_engines", "dump_trucks", "valve_seats", "two_peaks"]
)
def test_reference_fits(name):
    histories = real_histories(name)
    for model, expected in json.loads(shared_file("reference/fits.json").read_text())[name].items():
        found = fit_history(histories, model, "renews").summary()
        assert found["log_likelihood"] == pytest.approx(expected.pop("log_likelihood"), abs=1e-3)
        assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-3)


def test_transformer_standard_errors():
    covariance = fit_history(real_histories("power_transformers"), "power_law", "renews").covariance
    errors = covariance.diagonal() ** 0.5
    assert errors == pytest.approx([0.39992, 2797.9], rel=1e-3)
    assert covariance[0, 1] / errors.prod() == pytest.approx(-0.3044, abs=1e-3)


def test_a_rival_peak_is_mentioned():
    assert "almost as well" in " ".join(fit_history(real_histories("two_peaks"), "ara_inf").notes)


def test_circuit_breakers():
    rows = pd.read_csv(shared_file("data/circuit_breakers.csv"))
    law = fit_lifetime(Durations.of(rows.time, rows.event, rows.entry), "weibull").distribution
    assert (law.shape, law.scale) == pytest.approx((3.7267452, 1 / 0.01232326), rel=1e-5)


def test_transceiver_repairs():
    hours = pd.read_csv(shared_file("data/transceiver_repair_hours.csv")).hours
    law = fit_lifetime(Durations.of(hours), "lognormal").distribution
    assert (law.mu, law.sigma) == pytest.approx((0.6584, 1.1018), abs=1e-4)
