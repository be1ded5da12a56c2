import numpy as np
import pytest

from engine.distributions import Weibull
from engine.numerics import minimise
from engine.policies.replacement.rules.scheduled import AgeReplacement


@pytest.mark.parametrize("seed", range(30))
def test_the_root_for_a_weibull_lifetime_agrees_with_the_search(seed):
    rng = np.random.default_rng(seed)
    part = Weibull(shape=1 + 10 ** rng.uniform(-2, 1), scale=10 ** rng.uniform(-3, 6))
    rule = AgeReplacement(lifetime=part, preventive_cost=10 ** rng.uniform(-4, 0), failure_cost=1)
    found, searched = rule.minimum(), minimise(rule.cost, rule.grid())
    assert found.at == pytest.approx(searched.at, rel=1e-4, abs=0)
    assert found.value == pytest.approx(searched.value, rel=1e-9, abs=0)
