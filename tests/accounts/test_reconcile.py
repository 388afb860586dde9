import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from opengidd.accounts.balance import check_balance
from opengidd.accounts.ras import ras
from opengidd.accounts.reconcile import block_targets, in_base_year_dollars, reconcile
from opengidd.core.errors import OpenGIDDError


def fit(prior, rows, columns):
    prior, rows, columns = (np.array(part, float) for part in (prior, rows, columns))
    return ras(prior, rows, columns, "abcd"[: len(rows)], "vwxyz"[: len(columns)], "Here")


@given(st.integers(0, 10_000))
def test_ras_recovers_a_biproportional_matrix(seed):
    rng = np.random.default_rng(seed)
    prior = rng.random((4, 5)) + 0.1
    prior[1:, 1:] *= rng.random((3, 4)) > 0.3
    truth = prior * rng.lognormal(size=(4, 1)) * rng.lognormal(size=5)
    np.testing.assert_allclose(fit(prior, truth.sum(1), truth.sum(0)), truth, rtol=1e-8)


@pytest.mark.parametrize(
    ("prior", "rows", "columns", "message"),
    [
        ([[1, 1], [1, 1]], [3, 3], [2, 2], "rows add up to 6.00 and the columns to 4.00"),
        ([[1, 1], [0, 0]], [3, 1], [2, 2], "'b' must add up to 1.00"),
        (
            [[1, 1, 0, 0], [1, 1, 0, 0], [1, 1, 1, 1], [1, 1, 1, 1]],
            [1.5, 1.5, 0.5, 0.5],
            [1] * 4,
            "infeasible",
        ),
    ],
)
def test_infeasible_ras_is_never_returned(prior, rows, columns, message):
    with pytest.raises(OpenGIDDError, match=f"Here: .*{message}"):
        fit(prior, rows, columns)


@pytest.mark.parametrize(
    ("value_added", "unskilled", "skilled", "land_and_capital"),
    [  # Ivanic's Tables 9 and 10, against 13, 15 and 17
        (6_903, 2_578 + 977, 238 + 59, 1_183 + 1_867),
        (59_528, 8_621 + 1_753, 5_486 + 1_041, 42_627),
        (40_536, 2_312 + 11_625, 136 + 190, 16_928 + 9_344),
        (35_087, 7_228 + 4_119, 701 + 43, 10_314 + 12_682),
        (310_144, 59_530 + 17_872, 26_350 + 4_324, 202_067),
    ],
)
def test_ivanics_reconciled_tables(value_added, unskilled, skilled, land_and_capital):
    targets = block_targets(np.full(4, value_added / 4), np.array([unskilled, skilled, 0, 0]), "")
    assert targets[2:].sum() == pytest.approx(land_and_capital, abs=1.01)


def dollars_of(world):
    incomes = {country: world.incomes(country) for country in world.plan.surveys}
    return {
        country: in_base_year_dollars(own.totals, world.demography, world.economy)[0]
        for country, own in incomes.items()
        if own
    }


def test_reconciliation_keeps_value_added_and_takes_labour_from_the_surveys(world):
    before, roles, members = world.accounts.data, world.accounts.roles, world.paths.members
    dollars = dollars_of(world)
    after, changes = reconcile(before, roles, members, dollars)
    check_balance(after, 1e-12)
    for name in ("factor_basic", "factor_paid"):
        np.testing.assert_allclose(getattr(after, name).sum(1), getattr(before, name).sum(1))
        assert ((getattr(after, name) == 0) == (getattr(before, name) == 0)).all()
    assert len(dollars) >= 2 and set(changes["country"]) == set(dollars)

    for country, survey in dollars.items():  # no two of them share a region
        r = before.regions.index(members.loc[country, "region"])
        for b, (block, columns) in enumerate([("farm", roles.farm), ("nonfarm", ~roles.farm)]):
            others = 1 - members.loc[country, f"{block}_slice"]
            for k, skill in enumerate(["unskilled", "skilled"]):
                old, new = (
                    d.factor_basic[r][roles.of(skill)][:, columns].sum() for d in (before, after)
                )
                assert new == pytest.approx(others * old + survey[b, k])
    untouched = ~np.isin(before.regions, members.loc[list(dollars), "region"])
    np.testing.assert_array_equal(after.factor_basic[untouched], before.factor_basic[untouched])


def test_labour_above_value_added_names_the_country_and_block(generated):
    accounts, dollars = generated.accounts, dollars_of(generated)
    with pytest.raises(OpenGIDDError, match=r"XAB \(farm\).*exceeds the database's value added"):
        reconcile(
            accounts.data, accounts.roles, generated.paths.members, {"XAB": 12 * dollars["XAB"]}
        )


def test_ras_joins_blocks_that_barely_touch():
    prior = np.array([[1, 1, 1e-9, 0], [1, 2, 0, 0], [0, 0, 1, 3], [1e-9, 0, 1, 1]])
    wanted = np.array([1.001, 1, 1, 1])[:, None] * prior * np.array([1, 1, 2000, 2000])
    found = ras(prior, wanted.sum(1), wanted.sum(0), "abcd", "wxyz", "Here")
    np.testing.assert_allclose(found, wanted, atol=1e-7)
