from dataclasses import replace

import numpy as np

from engine import NoAnswerError
from engine.policies.repair_degree import RepairDegree
from engine.studies.base import Origin, Sourced
from engine.studies.repair_degree import study
from engine.studies.repairables import anchored_costs
from engine.studies.uncertainty import uncertainty
from tests.calibration.fleets import records_of
from tests.engine.fitting.simulation import simulate

FLEET = "20 machines over 5,000 hours, with repairs that remove 40% of the wear: about 200 failures"
SHAPE, SCALE, DEGREE, BILL, PRICE, HOURS = 2.5, 1000.0, 0.4, 2000.0, 12_000.0, 5000.0


def billed(rng, *, shape=SHAPE, scale=SCALE, degree=DEGREE, bill=BILL, assets=20, **options):
    """Histories under ARA∞, with lognormal bills of the given mean."""
    histories = simulate(
        "ara_inf",
        assets=assets,
        end=HOURS,
        shape=shape,
        scale=scale,
        degree=degree,
        seed=rng.integers(2**32),
        **options,
    )
    return replace(histories, cost=rng.lognormal(np.log(bill) - 0.18, 0.6, histories.age.size))


def true_policy():
    costs = anchored_costs(BILL, DEGREE, Sourced(PRICE, Origin.SETTING))
    return RepairDegree.parse({"lifetime": {"shape": SHAPE, "scale": SCALE}, **costs})


def trial(rng):
    try:
        found = study(records_of(billed(rng), replacement_cost=PRICE))
        sure = uncertainty(found.policy, found.draws())
    except NoAnswerError:
        return None
    return sure.low <= true_policy().minimum().at <= sure.high
