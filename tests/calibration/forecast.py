import numpy as np

from engine import NoAnswerError
from engine.planning.advice import Advice, advise_on_replacement
from engine.planning.class_plan import ClassPlan, ClassRules
from engine.records import Histories
from tests.calibration.fleets import records_of
from tests.engine.jump_fleets import Truth

FLEET = (
    "400 assets up to 12 years old, 30% on record only from mid-life, with failure rates that vary "
    "by 0 or 0.4: next year's cost against the forecast's 90% range"
)
PRICE = 40_000


def simulate(rng, truth, assets=400):
    """The records up to today, and what the same assets' next year costs if all are kept."""
    ages = rng.uniform(1, 12, assets)
    entry = np.where(rng.random(assets) < 0.3, rng.uniform(0.2, 0.7, assets) * ages, 0)
    asset, age, bill = truth.failures(rng, ages + 1)
    seen = (age > entry[asset]) & (age <= ages[asset])
    owner = np.append(asset[seen], np.arange(assets))
    histories = Histories.of(
        owner,
        np.append(age[seen], ages),
        ["failure"] * seen.sum() + ["reading"] * assets,
        costs=np.append(bill[seen], np.full(assets, np.nan)),
        entry=entry[owner],
    )
    return histories, bill[age > ages[asset]].sum()


def trial(rng):
    histories, actual = simulate(rng, Truth(variance=rng.choice([0.0, 0.4])))
    records = records_of(histories, unit="years", usage_per_year=1, replacement_cost=PRICE)
    # Today's practice replaces nothing here, and the other two questions do not bear on it.
    others = Advice(question="pm_interval"), Advice(question="repair_limit")
    plan = ClassPlan(ClassRules(records, *others, advise_on_replacement(records)))
    try:
        (year,) = plan.budget(years=1).today.by_year
    except NoAnswerError:
        return None
    return bool(year.low <= actual <= year.high)
