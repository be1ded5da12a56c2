import math

import pandas as pd
import pytest

from engine.studies.repair_or_replace import study
from tests.engine.studies.workshops import pumps, records_from


def pump_study(records, rule="age"):
    return study(records, rule=rule, component="pump" if records.components else None)


@pytest.mark.parametrize("rule", ["age", "block"])
@pytest.mark.parametrize(
    "change_at",
    [
        lambda rng: rng.uniform(3_000, 30_000) if rng.random() < 0.2 else math.inf,
        lambda rng: 12_000 if rng.random() < 0.3 else math.inf,
    ],
    ids=["when the chance comes", "a rule that is mostly ignored"],
)
def test_occasional_changes_are_no_rule_so_today_costs_what_was_spent(store, change_at, rule):
    orders = pumps(change_at)
    found = pump_study(records_from(store, orders), rule)
    assert found.today is None
    assert found.cost_today(found.policy) == pytest.approx(orders.cost.sum() / (60 * 200_000))
    assert found.policy.optimum().cost < 0.65 * found.cost_today(found.policy)


def test_a_rule_that_is_loosely_kept_is_still_today_s(store):
    found = pump_study(records_from(store, pumps(lambda rng: rng.normal(20_000, 2_000))))
    assert found.today == {"age": pytest.approx(20_000, rel=0.02)}


@pytest.mark.parametrize(
    ("dated", "later", "component"),
    [(True, 0, "pump"), (False, 60, "pump"), (True, -5, "pump"), (False, 0, None)],
)
def test_a_renewal_booked_with_a_failure_is_its_repair(store, dated, later, component):
    orders = pumps().assign(component=component)
    orders = orders[(orders.kind == "reading") | (orders.meter < 199_000)]
    if dated:
        orders["date"] = pd.Timestamp("2015-01-01") + pd.to_timedelta(orders.meter // 55, "D")
    failures = orders[orders.kind == "failure"]
    fitted = failures.assign(kind="renewal", cost=300, meter=failures.meter + later)
    found = pump_study(records_from(store, pd.concat([orders, fitted])))
    assert found.basis == f"{len(failures)} failures and 0 planned changes"
    assert found.today == {"age": math.inf}
    assert found.policy.failure_cost == 2800
    assert found.policy.lifetime.shape == pytest.approx(3, rel=0.1)
