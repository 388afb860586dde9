"""Taxes, carbon prices, harvests, disasters and oil, against identities and what history shows."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from tests.support import ROOT, open_world, project

from opengidd.cge.detail import Detail
from opengidd.cge.exogenous import Exogenous
from opengidd.cge.groups import Names
from opengidd.cge.separable import SeparableTrade
from opengidd.cge.settings import CgeSettings
from opengidd.cge.shock_settings import Shock
from opengidd.cge.shocks import apply_shocks, in_year
from opengidd.cge.tariff_table import with_table
from opengidd.core.errors import InputError

DOLLARS_OF_2010 = 1.12  # the US GDP deflator, from 2010 to 2017
GULF = ["SAU", "ARE", "KWT", "QAT", "BHR", "OMN", "IRQ", "IRN"]
POOR = ["ETH", "MWI", "NER", "KEN", "NPL", "MDG", "BDI", "SLE", "KHM", "MLI", "MOZ", "BGD"]
VAT = {"variable": "consumption_tax", "scale_power": 1.15}


class Scenarios:
    def __init__(self, world, observed_until=None):
        self.world, self.keys = world, {"observed_until": observed_until, "detail": Detail([2030])}
        self.model = (world.accounts.data, world.accounts.roles, world.paths, CgeSettings())
        self.baseline = project(*self.model, "baseline", detail=Detail([2017, 2030], ["MEX"]))
        self.usual = self.baseline.regions.set_index(["year", "region"])

    def __call__(self, *shocks, **keys):
        shocks = [each if isinstance(each, Shock) else Shock(**each) for each in shocks]
        self.last = project(*self.model, "", shocks, self.baseline.baseline, **self.keys | keys)
        table = self.last.regions.set_index(["year", "region"])
        return table, table / self.usual - 1


@pytest.fixture(scope="module")
def to_2031(data):
    return Scenarios(open_world(ROOT / "config" / "world.yaml", data, last=2031, impute=True), 2027)


@pytest.fixture(scope="module")
def fictional(generated):
    return Scenarios(generated)


def test_a_consumption_tax_handed_back_changes_nothing_real(fictional):
    _, gap = fictional(VAT | {"region": "XAA"})
    real = ["gdp", "capital", "consumption_per_head", "wage_farm_unskilled", "income_per_head"]
    assert gap[real].abs().max(axis=None) < 0.015


def test_in_the_real_world_too_and_spent_by_the_government_it_costs_13_percent(to_2031):
    taxed = ["MEX", "NGA", "IND", "USA", "MWI"]
    largest = to_2031(VAT | {"region": taxed})[1].abs().max()
    assert largest["gdp"] < 0.015 and largest["capital"] < 0.001
    _, gap = to_2031(VAT | {"region": taxed}, revenue="government")
    np.testing.assert_allclose(gap["consumption_per_head"][2031][taxed], 1 / 1.15 - 1, atol=0.01)


@pytest.mark.parametrize("use", ["households", "dividend", "government", "investment"])
def test_added_revenue_goes_whole_to_its_use(fictional, use):
    table, _ = fictional(VAT | {"region": "XAA"}, revenue=use)
    now, usual = (each.xs("XAA", level="region").iloc[1] for each in (table, fictional.usual))
    added = now["added_revenue_share"]
    assert added > 0.05
    others = (1 - added) * usual["revenue_share"]
    assert now["revenue_share"] == pytest.approx(added + others, abs=1e-4)
    for name in ("government", "investment"):
        wanted = (1 - added) * usual[f"{name}_share"] + added * (use == name)
        assert now[f"{name}_share"] == pytest.approx(wanted, abs=0.003)
    assert (now["dividend"] > 0.1) == (use == "dividend")
    assert (now["after_tax_share"] > 1.05) == (use == "households")


def test_a_tax_on_labour_that_is_handed_back_does_not_deter_investment(fictional):
    labour = [f for f in fictional.model[0].factors if "lab" in f.lower()]
    _, gap = fictional({"variable": "factor_tax", "scale_power": 1.2, "factor": labour})
    assert len(labour) == 2 and gap["gdp"].abs().max() < 1e-6


@pytest.mark.parametrize(("price", "low", "high"), [(30, 0.11, 0.23), (80, 0.23, 0.44)])
def test_a_carbon_price_cuts_emissions_as_in_harmsens_models(to_2031, price, low, high):
    table, _ = to_2031({"variable": "carbon_price", "price": price * DOLLARS_OF_2010})
    cut = 1 - table["emissions"][2030].sum() / to_2031.usual["emissions"][2030].sum()
    assert low < cut < high
    # The revenue is the price times the tonnes burnt, in a country whose prices hardly move.
    burnt = to_2031.last.details["emissions"].query("region == 'USA'")[["coal", "oil", "gas"]]
    data = to_2031.model[0]
    gdp = data.gdp[data.regions.index("USA")] * table["gdp"][2030, "USA"]
    paid = price * DOLLARS_OF_2010 * burnt.sum(axis=None) / gdp
    assert table["added_revenue_share"][2030, "USA"] == pytest.approx(paid, rel=0.1)


def test_a_carbon_price_falls_only_on_the_buyers_that_it_names(to_2031):
    to_2031({"variable": "carbon_price", "price": 50, "region": "IND", "activity": "Electricity"})
    own, usual = (
        each.details["emissions"].query("year == 2030").set_index(["region", "buyer"])["coal"]
        for each in (to_2031.last, to_2031.baseline)
    )
    gap = own / usual - 1
    assert gap["IND", "Electricity"] < -0.2 and gap["IND", "HeavyIndustry"] > -0.02
    assert 0 < gap["CHN", "Electricity"] < 0.01  # leakage


def test_a_lost_harvest_does_what_it_has_in_history(to_2031):
    harvest = {"variable": "factor_productivity", "scale": 0.85, "activity": "Agriculture"}
    table, gap = to_2031(harvest | {"region": POOR, "year": 2030})
    change, usual = (table - to_2031.usual).loc[2030].loc[POOR], to_2031.usual.loc[2030].loc[POOR]
    during, after = gap.loc[2030].loc[POOR], gap.loc[2031].loc[POOR]
    assert (-during["gdp"] / (0.15 * usual["farm_gdp_share"])).between(0.5, 1.3).all()
    assert change["farm_employment_share"].abs().max() < 0.012
    assert change["farm_gdp_share"].median() == pytest.approx(-0.012, abs=0.006)
    assert (during["wage_farm_unskilled"] < during["wage_nonfarm_unskilled"].clip(upper=0)).all()
    assert after["gdp"].abs().max() < 0.005 and gap["gdp"][2029].abs().max() < 1e-7


def test_a_harvest_lost_in_the_baseline_is_borrowed_for_once(fictional):
    harvest = Shock(variable="productivity", scale=0.7, activity="Farming", region="XAA", year=2025)
    baseline = project(*fictional.model, "baseline", [harvest])
    again = project(*fictional.model, "", [], baseline.baseline)
    own, repeated = (
        each.regions.set_index(["year", "region"])["trade_balance_share"]
        for each in (baseline, again)
    )
    gap = (own - fictional.usual["trade_balance_share"]).xs("XAA", level="region")
    assert gap[2025] < -0.005 and gap.loc[2026:].abs().max() < 0.001
    np.testing.assert_allclose(repeated, own, atol=1e-7)


def test_a_path_of_carbon_prices_may_be_for_households_alone(fictional):
    shock = Shock(variable="carbon_price", price={2030: 50}, activity="households")
    data = fictional.model[0]
    for given in (
        apply_shocks(data, Exogenous(), [shock]),
        in_year(data, Exogenous(), [shock], 2030),
    ):
        assert given.carbon_price.max((0, 1)).tolist().count(50) == 1


@pytest.mark.parametrize("name", ["DEU", "DE", "276", "Germany"])
def test_no_spelling_of_a_country_selects_the_region_that_it_shares(fictional, name):
    data, roles = fictional.model[:2]
    members = pd.DataFrame({"region": data.regions[0], "nonfarm_slice": [0.6, 0.4]}, ["DEU", "FRA"])
    names = Names(data, roles, members, {}, {})
    with pytest.raises(InputError, match="'DEU' is only a part"):
        names.of("region", [name])
    assert names.of("region", [name, "FR"]) == [data.regions[0]]


def test_capital_is_rebuilt_after_a_disaster(fictional):
    _, gap = fictional({"variable": "capital_loss", "share": 0.2, "year": 2030, "region": "XAA"})
    own = gap.xs("XAA", level="region")
    assert own["capital"][2030] == pytest.approx(-0.2) and abs(own["gdp"][2029]) < 1e-7
    assert own["gdp"].loc[2030:].is_monotonic_increasing
    assert own["gdp"][2030] / 2 < own["gdp"][2050] < 0


def test_importers_lose_from_dear_oil_and_other_exporters_gain(to_2031):
    _, gap = to_2031({"variable": "endowment", "scale": 0.7, "factor": "NatRes", "region": GULF})
    gain = gap["consumption_per_head"][2030]
    assert (gain[["IND", "CHN", "JPN", "DEU", "KEN", "PAK", "TUR"]] < -0.001).all()
    assert (gain[["NGA", "AGO", "RUS", "NOR", "KAZ"]] > 0.005).all()


def test_more_graduates_raise_gdp_by_about_their_extra_pay(to_2031):
    paths, r = to_2031.world.paths, to_2031.model[0].regions.index("NGA")
    moved = np.zeros_like(paths.skilled)
    moved[-1, r] = 0.02 * paths.unskilled[-1, r]
    schooled = replace(paths, skilled=paths.skilled + moved, unskilled=paths.unskilled - moved)
    data, roles, _, settings = to_2031.model
    table = project(data, roles, schooled, settings, "", (), to_2031.baseline.baseline).regions
    now, usual = (
        table.set_index(["year", "region"]).loc[2031, "NGA"],
        to_2031.usual.loc[2031, "NGA"],
    )
    farm = usual["farm_share_unskilled"]
    before = farm * usual["wage_farm_unskilled"] + (1 - farm) * usual["wage_nonfarm_unskilled"]
    extra = moved[-1, r] * (usual["wage_nonfarm_skilled"] - before) / (1e6 * data.gdp[r])
    assert now["gdp"] - usual["gdp"] == pytest.approx(extra, rel=0.35)


def test_the_quick_form_of_trade_is_the_full_one(to_2031, monkeypatch):
    shocks = (
        {"variable": "import_tariff", "add": 0.2, "source": "CHN", "year": 2030},
        {"variable": "trade_cost", "scale": 1.1, "destination": "KEN", "year": 2030},
    )
    quick = to_2031(*shocks)[0]
    for name in ("prices", "flows"):
        monkeypatch.delattr(SeparableTrade, name)
    full = to_2031(*shocks)[0]
    columns = ["gdp", "exports", "imports", "consumption_per_head", "revenue_share"]
    pd.testing.assert_frame_equal(quick[columns], full[columns], atol=1e-6)


def test_the_detailed_tables_add_up(to_2031):
    tables, usual = to_2031.baseline.details, to_2031.usual
    emitted = (
        tables["emissions"].drop(columns="buyer").groupby(["year", "region"]).sum().sum(axis=1)
    )
    np.testing.assert_allclose(emitted, usual["emissions"][emitted.index])
    sectors = (
        tables["sectors"].set_index(["year", "region", "sector"]).sort_index().loc[2030, "MEX"]
    )
    routes = tables["trade"].query("year == 2030 and source == 'MEX'").groupby("sector")["exports"]
    sold = (sectors["exports"] * sectors["base_exports"]).drop("Transport")
    np.testing.assert_allclose(routes.sum()[sold.index], sold, rtol=1e-3, atol=0.2)
    base = tables["sectors"].query("year == 2017")[["output", "price", "exports", "imports"]]
    np.testing.assert_allclose(base, 1, rtol=1e-8)


def tabled(scenarios, path, text):
    world, data = scenarios.world, scenarios.model[0]
    path.write_text(text)
    names = Names(data, world.accounts.roles, world.paths.members, world.national.groups, {})
    shock = Shock(variable="import_tariff", table="t")
    return with_table(shock, {"t": path}, names)[0]


def test_a_table_of_tariffs_is_the_same_as_its_rows_as_shocks(to_2031, tmp_path):
    text = "source,destination,commodity,rate\n,USA,Industry,0.1\nChina,USA,Textiles,0.5\n"
    _, by_table = to_2031(tabled(to_2031, tmp_path / "t.csv", text))
    industry = ["Textiles", "Refining", "HeavyIndustry", "Manufactures", "Electricity"]
    tariff = {"variable": "import_tariff", "destination": "USA"}
    _, by_shocks = to_2031(
        tariff | {"rate": 0.1, "commodity": industry},
        tariff | {"rate": 0.5, "commodity": "Textiles", "source": "CHN"},
    )
    np.testing.assert_allclose(by_table["imports"], by_shocks["imports"], atol=1e-6)
    assert by_table["imports"][2030, "USA"] < -0.02 and by_table["exports"][2030, "BGD"] > 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("source,rate\nXAA,25\n", "row 1: found 25, .* Give a share"),
        ("source,tariff\nXAA,0.2\n", "one of rate and add"),
        ("source,rate\nXAA,0.2\nXAA,0.3\n", "row 2: .* It repeats"),
        ("source,rate\nNowhere,0.2\n", "row 1: 'Nowhere' is not in the database"),
    ],
)
def test_a_bad_table_of_tariffs_names_its_row(fictional, tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        tabled(fictional, tmp_path / "t.csv", text)
