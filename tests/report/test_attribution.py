from itertools import permutations

import numpy as np
import pytest

from opengidd.report.attribution import shapley_weights


@pytest.mark.parametrize("groups", [2, 3, 5])
def test_a_part_is_the_mean_added_effect_over_all_orders(groups):
    results = np.random.default_rng(groups).normal(size=[2] * groups)
    added = np.zeros(groups)
    orders = list(permutations(range(groups)))
    for order in orders:
        on = [0] * groups
        for group in order:
            before = results[tuple(on)]
            on[group] = 1
            added[group] += (results[tuple(on)] - before) / len(orders)
    parts = shapley_weights(groups) @ results.ravel()
    np.testing.assert_allclose(parts, added)
    assert parts.sum() == pytest.approx(results.flat[-1] - results.flat[0], abs=1e-12)
