from dataclasses import replace

import numpy as np

from engine import NoAnswerError
from engine.policies.series_budget import SeriesBudget
from engine.studies.base import Origin, Sourced
from engine.studies.repairables import REPAIRS_PER_OVERHAUL, anchored_costs
from engine.studies.series_budget import study
from engine.studies.uncertainty import uncertainty
from tests.calibration.fleets import records_of
from tests.calibration.repair_degree import billed

FLEET = "20 machines of two components over 5,000 hours: about 400 failures. One degree is checked"
PARTS = {
    "Pump": {"shape": 2.2, "scale": 800.0, "degree": 0.35, "bill": 1000.0},
    "Motor": {"shape": 3.0, "scale": 1100.0, "degree": 0.6, "bill": 4000.0},
}


def simulate(rng, parts=PARTS, assets=20):
    """Records of machines whose components fail independently."""
    each = [billed(rng, assets=assets, **part) for part in parts.values()]
    each = [replace(own, component=np.full(own.age.size, n)) for n, own in enumerate(each)]
    events = ("life", "age", "kind", "cost", "downtime", "component", "date")
    merged = replace(
        each[0], **{name: np.concatenate([getattr(own, name) for own in each]) for name in events}
    )
    ordered = merged.only_events(np.lexsort((merged.age, merged.life)))
    return records_of(ordered, components=tuple(parts))


def true_degrees():
    """The best degrees by name, on what today's repairs truly cost."""
    components = []
    for part in PARTS.values():
        overhaul = Sourced(REPAIRS_PER_OVERHAUL * part["bill"], Origin.ASSUMED)
        lifetime = {"shape": part["shape"], "scale": part["scale"]}
        components.append(
            {"lifetime": lifetime, **anchored_costs(part["bill"], part["degree"], overhaul)}
        )
    system = SeriesBudget.parse({"components": components, "budget": 0})
    budget = system.spend([part["degree"] for part in PARTS.values()])
    best = system.with_values({"budget": budget}).optimum()
    return dict(zip(PARTS, best.decision["degrees"], strict=True))


def trial(rng):
    try:
        found = study(simulate(rng))
        sure = uncertainty(found.policy, found.draws())
    except NoAnswerError:
        return None
    place = rng.integers(len(PARTS))
    return sure.low[place] <= true_degrees()[list(found.parts)[place]] <= sure.high[place]
