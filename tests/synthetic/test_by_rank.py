"""The priors for transfers and budgets, scored on countries that are left out of their fit."""

import numpy as np
import pandas as pd
import pytest
from tests.support import ROOT, World, make_plan

from opengidd.drivers.published.households import read_budgets, read_transfers
from opengidd.micro.by_rank import ByRank
from opengidd.pipeline.stages.by_rank import country_traits
from opengidd.synthetic.by_rank import budget_curves, transfers_by_fifth

RELEASE_ERROR = 0.1257
"""In transfers, of `by_rank: false`, the method of release 65f55ce, on the same countries."""
RANKS = (np.arange(1000) + 0.5) / 1000


@pytest.fixture(scope="module")
def open_data(data):
    return World(make_plan(ROOT / "config" / "world.yaml", data))


@pytest.fixture(scope="module")
def traits(data, open_data):
    icp = data / "prices" / "icp2017.xlsx"
    return country_traits(open_data.demography, open_data.national, icp)


def test_the_prior_for_transfers(data, traits):
    evidence = read_transfers(data / "households" / "aspire.dta")
    errors = [
        transfers_by_fifth(evidence.drop(country), traits[0]).loc[country, 1] - seen
        for country, seen in evidence[1].filter(traits[0].index).items()
    ]
    print(len(errors), np.abs(errors).mean())
    assert len(errors) > 90 and np.abs(errors).mean() < 0.75 * RELEASE_ERROR


@pytest.fixture(scope="module")
def food_errors(data, traits, open_data):
    """Mean absolute errors of the fit, of the prior in ten folds, and of the demand system alone.

    A survey's poorest class may hold nine people in ten. So `same people` scores the fewest classes
    that hold the poorest fifth; `fifth` takes such a class's share to be the fifth's, which it
    isn't.
    """
    folder = data / "households"
    classes = read_budgets(folder / "budgets.csv", folder / "budget_countries.csv")
    countries = classes.index.unique().intersection(traits[1].index)
    fitted, tastes = budget_curves(classes, traits[1]), open_data.result("calibrate_demand")

    def along(curves):
        own = ByRank(None, 0, curves["level"].to_numpy(), curves["slope"].to_numpy(), 0, 1)
        return own.budget_shares(RANKS, 1)[:, 0]

    errors = []
    for fold in np.array_split(np.random.default_rng(0).permutation(countries), 10):
        left_out = budget_curves(classes.drop(fold), traits[1])
        for country in fold:
            edges, food = classes.loc[country, "people"].cumsum(), classes.loc[country, "food"]
            seen = food.to_numpy()[edges.searchsorted(RANKS)]
            spent = open_data.national.lined_up[country].distribution.bin_means(len(RANKS))
            same = spent * (edges.iloc[edges.searchsorted(0.195)] > RANKS)
            for method, shares in {
                "fit": along(fitted.loc[country]),
                "prior": along(left_out.loc[country]),
                "before": tastes.by_country[country].budget_shares(1.0, spent)[:, 0],
            }.items():
                gaps = shares - seen
                errors.append((method, np.average(gaps, weights=same), gaps[RANKS < 0.2].mean()))
    table = pd.DataFrame(errors, columns=["method", "same people", "fifth"]).set_index("method")
    print(table := table.abs().groupby("method").mean())
    return table


def test_food_is_fitted(food_errors):
    assert (food_errors.loc["fit"] < 0.05).all()


def test_the_prior_for_food_is_a_quarter_better_for_the_same_people(food_errors):
    assert food_errors.loc["prior", "same people"] < 0.75 * food_errors.loc["before", "same people"]
    assert food_errors.loc["prior", "fifth"] < food_errors.loc["before", "fifth"]


@pytest.mark.xfail(reason="a sixth better; by this score even the fit is 4.7 off", strict=True)
def test_and_where_a_whole_class_stands_for_the_fifth(food_errors):
    assert food_errors.loc["prior", "fifth"] < 0.75 * food_errors.loc["before", "fifth"]


def test_no_country_grows_into_an_energy_share_beyond_the_evidence(data, open_data):
    folder = data / "households"
    most = read_budgets(folder / "budgets.csv", folder / "budget_countries.csv")["energy"].max()
    for country, own in open_data.result("fit_by_rank").value.items():
        (poor, _), (rich, energy) = (own.budget_shares(RANKS, mean).mean(0) for mean in (3, 300))
        assert rich < poor and energy < most, country


@pytest.mark.parametrize("seed", range(5))
def test_households_receive_what_their_fifth_does(seed):
    rng = np.random.default_rng(seed)
    public, ranks = np.sort(rng.uniform(0.02, 0.5, 5))[::-1], (np.arange(1000) + 0.5) / 1000
    held, old = np.sort(rng.lognormal(size=1000)), 1.0 * (rng.random(1000) < 0.1)
    receipts = ByRank(public, 0.05, 0, 0, 0, 1).receipts(ranks, held, old)
    received = (receipts.share * (1 - receipts.remitted) * held).reshape(5, -1).sum(1)
    np.testing.assert_allclose(received / held.reshape(5, -1).sum(1), public, atol=0.005)
