import numpy as np
import pytest

from opengidd.core.arrays import order_of, trimmed


@pytest.mark.parametrize("seed", range(6))
def test_the_order_is_numpys_stable_one(seed):
    """With ties, losses, a far tail and a gap, which the rough first pass cannot tell apart."""
    rng = np.random.default_rng(seed)
    values = rng.lognormal(0, 1 + seed, 3000).round(seed) - seed % 2
    values[:2] = [1e12, np.nan] if seed == 5 else 0
    np.testing.assert_array_equal(order_of(values), np.argsort(values, kind="stable"))
    close = np.random.default_rng(1).choice([-1, -0.0, 0.0, 1, 1 + 1e-15, -1 - 1e-15, np.inf], 1024)
    np.testing.assert_array_equal(order_of(close), np.argsort(close, kind="stable"))
    np.testing.assert_array_equal(order_of(np.ones(900)), np.arange(900))


def test_trimming_keeps_eleven_digits_and_the_order():
    values = np.sort(np.append(np.random.default_rng(0).lognormal(0, 9, 5000), [0, -3.3]))
    np.testing.assert_allclose(trimmed(values), values, rtol=1e-11, atol=0)
    assert (np.diff(trimmed(values)) >= 0).all()
    assert not (trimmed(values).view(np.uint64) & 0xFFFF).any()
