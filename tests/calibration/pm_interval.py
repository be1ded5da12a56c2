import numpy as np

from engine import NoAnswerError
from engine.records import Histories
from engine.studies.pm_interval import study
from engine.studies.uncertainty import uncertainty
from tests.calibration.fleets import records_of

FLEET = "30 transformers over 21,888 hours, a third serviced once: about 21 failures"
SHAPE, SCALE, HOURS = 2.0, 24_400.0, 21_888.0
TRUTH = SCALE * (1 / ((SHAPE - 1) * 15)) ** (1 / SHAPE)


def simulate(rng, assets=30, shape=SHAPE, scale=SCALE):
    rows = []
    for asset in range(assets):
        service = rng.uniform(0, HOURS) if asset % 3 == 0 else HOURS
        for start, end in ((0, service), (service, HOURS)):
            count = rng.poisson(((end - start) / scale) ** shape)
            ages = start + (end - start) * rng.random(count) ** (1 / shape)
            rows += [(asset, age, "failure") for age in ages]
        rows += [(asset, service, "preventive")] * (service < HOURS) + [(asset, HOURS, "reading")]
    return Histories.of(*map(np.array, zip(*rows, strict=True)))


def trial(rng):
    records = records_of(simulate(rng), pm_effect="renews", preventive_cost=1, repair_cost=15)
    try:
        found = study(records)
        sure = uncertainty(found.policy, found.draws())
    except NoAnswerError:
        return None
    return sure.low <= TRUTH <= sure.high
