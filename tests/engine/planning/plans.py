"""Dated records of a known truth, and their plans. Ages are in years."""

from dataclasses import replace
from functools import cache

import numpy as np

from engine.planning.class_plan import ClassPlan, ClassRules
from tests.calibration.fleets import records_of
from tests.engine.jump_fleets import Truth

TODAY = np.datetime64("2025-12-31")
PRICE = 40_000
ALIKE, VARIED = Truth(routine=400), Truth(variance=0.4)


def years_before(years):
    return TODAY - np.round(np.asarray(years) * 365.25).astype("timedelta64[D]")


def dated(histories, **settings):
    usual = {"unit": "years", "usage_per_year": 1, "replacement_cost": PRICE, "currency": "$"}
    dates = years_before(histories.end[histories.life] - histories.age)
    records = records_of(replace(histories, date=dates), **usual | settings)
    count = records.assets.names.size
    assets = replace(
        records.assets, last_seen=np.full(count, TODAY), age_per_day=np.full(count, 1 / 365.25)
    )
    return replace(records, assets=assets, as_of=TODAY)


@cache
def plan_of(truth):
    histories = truth.records(np.random.default_rng(3), assets=200, services=bool(truth.routine))
    return ClassPlan(ClassRules.of(dated(histories, current_replacement_age=13)))
