import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from opengidd.measures.distribution import Distribution

people = st.lists(st.tuples(st.floats(0.01, 1e4), st.integers(1, 6)), min_size=2, max_size=25)


@given(people, st.floats(0.5, 500))
def test_measures_match_their_definitions_on_repeated_rows(rows, line):
    welfare, weights = zip(*rows, strict=True)
    y, measured = np.repeat(welfare, weights), Distribution(welfare, weights)
    gap = np.maximum(1 - y / line, 0)
    assert measured.gini() == pytest.approx(np.abs(y[:, None] - y).mean() / 2 / y.mean(), abs=1e-9)
    assert measured.theil() == pytest.approx(np.mean(y / y.mean() * np.log(y / y.mean())), abs=1e-9)
    assert measured.mld() == pytest.approx(np.mean(np.log(y.mean() / y)), abs=1e-9)
    assert measured.headcount(line) == pytest.approx(np.mean(y < line))
    assert measured.poverty_gap(line) == pytest.approx(gap.mean())
    assert measured.poverty_severity(line) == pytest.approx((gap**2).mean())


@given(people)
def test_bins_ascend_and_keep_the_mean(rows):
    measured = Distribution(*zip(*rows, strict=True))
    bins = measured.bin_means(1000)
    assert (np.diff(bins) >= 0).all()
    assert bins.mean() == pytest.approx(measured.mean)


def test_zero_incomes_count():
    measured = Distribution([0, 10], [1, 1])
    assert (measured.gini(), measured.poverty_gap(5)) == (0.5, 0.5)
    assert measured.theil() == pytest.approx(np.log(2))
    assert measured.mld(floor=0.1) == pytest.approx(np.log(5.05))
