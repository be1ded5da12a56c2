from engine import NoAnswerError
from engine.policies.cost_limits import EconomicLife
from engine.studies.cost_limit import study
from engine.studies.uncertainty import uncertainty
from tests.calibration.fleets import records_of
from tests.engine.jump_fleets import Truth

FLEET = "40 unequal assets up to 15 years old, 30% seen from mid-life, bills rising: 800 repairs"
PRICE = 40_000
TRUE_FLEET = Truth(variance=0.3, scale=2, bill=1500, growth=0.04)
TRUTH, _ = TRUE_FLEET.economic_life(PRICE)


def trial(rng):
    try:
        found = study(records_of(TRUE_FLEET.records(rng, assets=40), replacement_cost=PRICE))
        # The range is that of the best fixed age, so the limits need not be simulated.
        sure = uncertainty(found.policy.sibling(EconomicLife), found.draws())
    except NoAnswerError:
        return None
    return sure.low <= TRUTH <= sure.high
