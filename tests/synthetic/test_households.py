"""Synthetic households on the generated world."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtri
from tests.measures.test_grouped import lognormal_shares
from tests.support import World, make_plan, simulate_survey

from opengidd import from_shares
from opengidd.accounts.value_added import value_added, without_accounts
from opengidd.core.errors import InputError
from opengidd.drivers.demography import age_group
from opengidd.linkage.table import Macro
from opengidd.measures.distribution import Distribution
from opengidd.micro.by_source import Growth, assign_by_source
from opengidd.micro.settings import Assignment, Reweighting
from opengidd.pipeline.stages.synthetic import Published, stand_in
from opengidd.synthetic.gaps import GAPS, welfare_gaps
from opengidd.synthetic.households import profile_of, synthetic_survey


def known(world, country, spread, farm, farm_gdp=0.1):
    attainment = world.demography.attainment(country, 2020)
    labour = {"attainment": attainment, "farm_employment_share": farm, "farm_skill_odds": 0.12}
    deciles = from_shares(lognormal_shares(spread), 6)
    paid = without_accounts(farm_gdp)
    return Published(country, "consumption", deciles, pd.Series(labour), {}, paid)


@pytest.mark.parametrize(
    ("country", "spread", "farm"), [("XAF", 0.7, 0.75), ("XAG", 1.0, 0.2), ("XAH", 0.55, 0.01)]
)
def test_households_meet_every_published_figure(generated, country, spread, farm):
    _, kind, published, labour, *_ = known(generated, country, spread, farm)
    population = generated.demography.population(country, 2020)
    gaps = welfare_gaps(published, {})["size"].to_numpy()
    survey, again = (
        synthetic_survey(country, 2020, kind, published, population, labour, gaps) for _ in "12"
    )
    homes, adults = survey.households, survey.persons
    pd.testing.assert_frame_equal(again.households, homes)
    people = homes["weight"] * homes["size"]
    ours = Distribution(homes["welfare"], people)
    assert ours.mean == pytest.approx(6)
    np.testing.assert_allclose(ours.bin_means(10), published.bin_means(10), rtol=1e-4)
    assert ours.headcount(3) == pytest.approx(published.headcount(3), abs=0.001)

    counted = np.zeros_like(labour["attainment"])
    np.add.at(
        counted,
        (adults["male"].astype(int), age_group(adults["age"]), adults["education"]),
        homes["weight"],
    )
    assert people.sum() == pytest.approx(population.sum())
    np.testing.assert_allclose(
        counted[:, 3:] / population[:, 3:, None], labour["attainment"][:, 3:], atol=3e-4
    )
    assert np.average(adults["farm"], weights=people) == pytest.approx(farm)

    poor = profile_of(survey) | {"all": 0.4}
    reached = [ndtri(poor[low]) - ndtri(poor[high]) for high, low in GAPS.values()]
    np.testing.assert_allclose(reached, gaps, atol=0.1)


def test_a_profile_moves_only_its_own_gaps_and_only_part_of_the_way():
    deciles = from_shares(lognormal_shares(0.7), 6)
    usual = welfare_gaps(deciles, {})
    own = welfare_gaps(deciles, {"rural": 0.4, "urban": 0.4, "higher": 0.4, "child": 0.9})
    moved = own["basis"] == "profile"
    assert list(own.index[moved]) == ["farm", "higher"]
    assert (own["size"][moved] / usual["size"][moved]).between(0.2, 0.6).all()
    assert own["size"][~moved].equals(usual["size"][~moved])


@settings(max_examples=8)
@given(farm=st.floats(0.01, 0.9), farm_gdp=st.floats(0, 0.6), spread=st.floats(0.4, 1.2))
def test_farm_incomes_add_up_to_the_accounts(generated, farm, farm_gdp, spread):
    """A third of non-farm capital, which is half of that sector's value added, is seen."""
    country = known(generated, "XAG", spread, farm, farm_gdp)
    survey, _, row = stand_in(country, generated.demography, [2020], Reweighting())
    base, more = survey.reweighted(2020), np.array([[2.0, 1, 2, 1], [2, 2, 1, 1]])
    gain = assign_by_source(survey, base, base, Growth(*more)).welfare / base.welfare
    assert row["farming_share_of_income"] == pytest.approx(
        0.87 * farm_gdp / (farm_gdp + (1 - farm_gdp) * 2 / 3), rel=0.06, abs=1e-9
    )
    on_farms = base.households.farm
    assert gain[on_farms].min() >= gain[~on_farms].max() - 1e-9


def test_a_country_in_a_larger_region_keeps_its_own_farm_share(generated):
    economy, regions = generated.economy, generated.accounts.region_of
    shared = list(regions.index[regions.duplicated(keep=False)])
    own = economy.nearest("farm_share", 2020, shared)[0].dropna()
    for accounts in (generated.accounts, None):
        found = value_added(accounts, economy, 2020)
        farming = [found[country].shares[[0, 2, 4, 5]].sum() for country in own.index]
        assert len(own) > 1 and farming == pytest.approx(list(own))


def test_a_users_own_profile_is_used_and_checked(generated, project, tmp_path):
    def build(rows):
        (tmp_path / "profiles.csv").write_text("country,group,bottom_40\n" + rows)
        gaps = pd.DataFrame({"country": generated.economy.countries.index, "farm_skill_odds": 0.2})
        gaps.assign(nonfarm_premium=2, skill_premium=2).to_csv(
            tmp_path / "pay_gaps.csv", index=False
        )
        own = make_plan(project).config.drivers.model_dump(exclude_unset=True)
        changes = {
            "drivers": own | {n: str(tmp_path / f"{n}.csv") for n in ("profiles", "pay_gaps")},
            "microsimulation": {"without_survey": "synthetic"},
        }
        world = World(make_plan(project, overrides=changes))
        return (
            world.result("build_synthetic_households/usual")
            .tables["synthetic"]
            .set_index("country")
        )

    table = build("XAG,higher,0.4\n")
    assert list(table.index[table["higher_gap_basis"] == "profile"]) == ["XAG"]
    assert table["bottom_40_higher"].idxmax() == "XAG"
    with pytest.raises(InputError, match=r"profiles\.csv.*bottom_40.*to 1"):
        build("XAG,higher,40\n")


def test_the_farm_gap_closes_with_the_premium_but_a_shock_passes_in_full(generated):
    country = known(generated, "XAG", 0.7, 0.4, farm_gdp=0.25)
    survey, _, row = stand_in(country, generated.demography, [2020, 2050], Reweighting())
    same = np.ones(4)
    then = Macro(1, np.array([0.4, 0.1]), np.array([1.0, 9, 1, 9]), same[:3], same, 1)
    usual = then._replace(wages=np.array([3.0, 9, 3, 9]), other_incomes=np.array([3.0, 3, 1, 1]))
    dear = np.array([1.1, 1, 1.1, 1])
    shocked = usual._replace(wages=usual.wages * dear, baseline=usual)

    def gap(now):
        segments = simulate_survey(survey, {2020: then, 2050: now}, 6, Assignment())[0][1].segments
        return segments["nonfarm_unskilled"].mean / segments["farm_unskilled"].mean

    assert gap(usual) == pytest.approx(row["nonfarm_welfare_ratio"] ** 0.5, rel=0.02)
    assert 1.04 < gap(usual) / gap(shocked) < 1.1
