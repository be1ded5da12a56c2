import numpy as np

from engine import NoAnswerError
from engine.distributions import Lognormal
from engine.policies.repair_limit import RepairTimeLimit
from engine.records import Histories
from engine.studies.repair_limit import study
from engine.studies.uncertainty import uncertainty
from tests.calibration.fleets import records_of, repairs_of

FLEET = (
    "80 lognormal repair times, a tenth of them cut short; the family is chosen from the records"
)
LAW = Lognormal(mu=1.5, sigma=1.2)
TRUTH = RepairTimeLimit(repair_time=LAW, repair_cost_rate=10, replacement_cost=150).minimum().at


def simulate(rng, count=80, **settings):
    needed = LAW.draw(rng, count)
    allowed = rng.exponential(60, count)
    return records_of(
        Histories.of(np.arange(count), 1000.0),
        repairs=repairs_of(np.minimum(needed, allowed), needed <= allowed),
        **{"repair_cost_rate": 10, "exchange_cost": 150} | settings,
    )


def trial(rng):
    try:
        found = study(simulate(rng))
        sure = uncertainty(found.policy, found.draws())
    except NoAnswerError:
        return None
    return sure.low <= TRUTH <= sure.high
