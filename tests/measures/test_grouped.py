import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from opengidd import OpenGIDDError, from_shares
from opengidd.measures.grouped import blend


def lognormal_shares(spread):
    return np.diff(norm.cdf(norm.ppf(np.linspace(0, 1, 11)) - spread))


@pytest.mark.parametrize("spread", [0.4, 0.8, 1.3])
def test_the_spline_recovers_a_lognormal(spread):
    fitted = from_shares(lognormal_shares(spread), 10)
    assert fitted.headcount(3) == pytest.approx(
        norm.cdf(np.log(0.3) / spread + spread / 2), abs=1e-4
    )
    assert fitted.gini() == pytest.approx(2 * norm.cdf(spread / 2**0.5) - 1, abs=1e-4)


@given(st.lists(st.sampled_from([0, 1, 1, 2, 3, 5, 8, 40, 300]), min_size=5, max_size=20))
def test_every_group_mean_is_met_even_with_zeros_and_ties(amounts):
    shares = np.sort([*amounts, 1.0]) / (sum(amounts) + 1)
    fitted = from_shares(shares, 7)
    assert fitted.welfare.min() >= 0
    np.testing.assert_allclose(fitted.bin_means(shares.size), 7 * shares * shares.size, atol=1e-6)


def test_a_blend_averages_headcounts():
    poor, rich = from_shares(lognormal_shares(0.5), 3), from_shares(lognormal_shares(0.9), 8)
    mixed = blend([poor, rich], [3, 1])
    assert mixed.headcount(3) == pytest.approx(
        0.75 * poor.headcount(3) + 0.25 * rich.headcount(3), abs=2e-4
    )
    assert mixed.mean == pytest.approx(4.25)


@pytest.mark.parametrize(
    ("shares", "message"),
    [
        (np.cumsum(lognormal_shares(0.6)), "not a running total"),
        (lognormal_shares(0.6)[::-1], "poorest first"),
        ([0.2, np.nan, 0.3, 0.5], "none negative or missing"),
    ],
)
def test_bad_shares_are_refused(shares, message):
    with pytest.raises(OpenGIDDError, match=message):
        from_shares(shares, 5)


@pytest.mark.parametrize(("method", "curve"), [("quadratic", "gq"), ("beta", "beta")])
def test_datts_rural_india(data, method, curve):
    table = pd.read_csv(data / "lorenz" / "datt1998_rural_india.csv")
    expected = pd.read_csv(data / "lorenz" / "datt1998_expected.csv", index_col=[0, 1])["value"][
        curve
    ]
    income, people = (np.diff(table[name], prepend=0) for name in ("L", "p"))
    fitted = from_shares(income, 109.9, method, population_shares=people)
    for name in ("headcount", "poverty_gap", "poverty_severity"):
        assert getattr(fitted, name)(89) == pytest.approx(expected[name], abs=1e-5)
    assert fitted.gini() == pytest.approx(expected["gini"], abs=1e-5)


@pytest.mark.filterwarnings("ignore:Group 5 is poorer")
@pytest.mark.parametrize(
    ("method", "most_error", "most_refused"),
    [("spline", 0.0025, 0), ("quadratic", 0.007, 60), ("beta", 0.005, 100)],
)
def test_headcounts_on_pips_microdata_surveys(data, method, most_error, most_refused):
    pip = pd.read_stata(data / "pip" / "surveys.dta").query("distribution_type == 'micro'")
    keys = ["country_code", "year", "welfare_type", "reporting_level"]
    deciles, means = pip.filter(like="decile").to_numpy(), pip["mean"].to_numpy()
    headcounts, errors = pip[["poverty_line", "headcount"]].to_numpy(), []
    for rows in pip.groupby(keys, observed=True).indices.values():
        try:
            fitted = from_shares(deciles[rows[0]], means[rows[0]], method)
        except OpenGIDDError:
            continue
        errors += [fitted.headcount(line) - published for line, published in headcounts[rows]]
    refused = 2374 - len(errors) // 3
    print(f"{method}: {100 * np.abs(errors).mean():.2f} points, {refused} refused")
    assert 0 <= refused <= most_refused and np.abs(errors).mean() < most_error
