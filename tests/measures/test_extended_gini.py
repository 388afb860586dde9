from itertools import product

import numpy as np
import pytest

from opengidd.core.errors import InputError
from opengidd.measures.distribution import Distribution


@pytest.mark.parametrize("seed", range(5))
def test_it_is_the_shortfall_of_the_poorest_of_several_draws(seed):
    rng = np.random.default_rng(seed)
    welfare, chance = rng.integers(0, 5, 6) + np.eye(6)[0], rng.dirichlet(np.ones(6))
    people = Distribution(welfare, 40 * chance)
    for draws in (1, 2, 3, 4):
        picks = np.array(list(product(range(6), repeat=draws)))
        poorest = chance[picks].prod(1) @ welfare[picks].min(1)
        assert people.extended_gini(draws) == pytest.approx(1 - poorest / people.mean)
    assert people.extended_gini(2) == pytest.approx(people.gini())


def test_a_uniform_distribution_at_a_fractional_aversion():
    people = Distribution(np.arange(1000) + 0.5, np.ones(1000))
    assert people.extended_gini(2.5) == pytest.approx(1.5 / 3.5, abs=1e-5)
    with pytest.raises(InputError, match="aversion of 1 or more"):
        people.extended_gini(0.5)
