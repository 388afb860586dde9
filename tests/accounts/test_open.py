"""The twelve-sector open accounts, against their sources and against WIOD's trade in goods."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from tests.support import ROOT, open_world

from opengidd.accounts.open.build import build_open_accounts
from opengidd.accounts.open.read import read_open_data
from opengidd.accounts.read import read_gtap
from opengidd.core.errors import InputError
from opengidd.drivers.open_data import sector_table


@pytest.fixture(scope="module")
def world(data):
    return open_world(ROOT / "config" / "world.yaml", data, last=2020, impute=True)


@pytest.fixture(scope="module")
def goods(world):
    data = world.accounts.data
    rows = pd.MultiIndex.from_product([data.commodities, data.regions])
    flows = pd.DataFrame(data.exports_fob.reshape(len(rows), -1), rows, data.regions)
    return flows.drop(["Transport", "Services"], level=0)


def apart(ours, theirs):
    """Half the summed gaps in shares, for each row that both have."""
    ours, theirs = ours.align(theirs[theirs.sum(axis=1) > 0], join="inner")
    ours, theirs = (each.div(each.sum(axis=1), axis=0).fillna(0) for each in (ours, theirs))
    return (ours - theirs).abs().sum(axis=1) / 2


def test_partners_are_near_those_of_2019_and_of_2023(goods, data):
    ours = goods.groupby(level=1).sum()
    codes = pd.read_csv(data / "trade/baci_countries.csv", encoding_errors="replace")["iso3"]
    baci = pd.read_csv(data / "trade/baci_2023.csv").set_axis(codes).set_axis(codes, axis=1)
    assert apart(ours, baci).median() < 0.15
    farm = pd.read_stata(data / "trade/itpd_2019_agriculture.dta").query("exporter != importer")
    farm = farm.pivot(index="exporter", columns="importer", values="trade")
    assert apart(goods.loc["Agriculture"], farm).median() < 0.15
    assert 0.10 < ours.loc["NGA", "USA"] / ours.loc["NGA"].sum() < 0.15


def test_the_mix_of_exports_is_near_wiods(goods, world):
    mix = goods.sum(axis=1).unstack(0)
    assert mix.loc["BGD", "Textiles"] > 0.8 * mix.loc["BGD"].sum()
    assert mix.loc["MWI", "Agriculture"] > 0.6 * mix.loc["MWI"].sum()
    files, sectors = world.plan.drivers["open_accounts"], sector_table(12)
    wiod = read_open_data(files, world.economy.countries.reset_index(), sectors).structures
    theirs = pd.DataFrame({code: own.exports for code, own in wiod.items()}, sectors.index).T
    mix["OilGas"] += mix.pop("Coal") + mix.pop("Minerals")  # WIOD has one industry for the three
    assert apart(mix, theirs).median() < 0.15


def test_the_eu_charges_its_published_rates_but_not_to_the_poorest(world):
    data = world.accounts.data
    rates = data.imports_basic[:, :, data.regions.index("DEU")]
    rates = rates / np.maximum(data.imports_cif[:, :, data.regions.index("DEU")], 1e-30) - 1
    textiles = dict(zip(data.regions, rates[data.commodities.index("Textiles")], strict=True))
    assert abs(textiles["BGD"]) < 1e-9 and 0.08 < textiles["CHN"] < 0.12  # clothing pays 12 percent


def test_emissions_are_the_published_ones_at_prices_near_the_worlds(world, data):
    accounts, energy = world.accounts.data, world.accounts.roles.energy
    published = pd.read_csv(data / "energy/co2_by_fuel.csv").query("Year == 2017")
    published = published.set_index(published.columns[1]).dropna(subset="Oil")
    for fuel, low, high in (("coal", 15, 60), ("oil", 90, 340), ("gas", 30, 200)):
        own = energy.of(fuel)
        tonnes = pd.Series(energy.by_purchase[:, own].sum((1, 2)), accounts.regions)
        known = published[fuel.title()][published.index.isin(tonnes.index)]
        known = known[known > 1]
        np.testing.assert_allclose(tonnes[known.index], known, rtol=0.02)
        paid = pd.Series((accounts.purchases * energy.burnt)[:, own].sum((1, 2)), accounts.regions)
        assert (paid / tonnes)[known.index].between(low, high).all(), fuel
    share = (accounts.purchases * energy.burnt).sum((1, 2)) / accounts.gdp
    assert share.min() > 0.015 and share.max() < 0.25


def test_saudi_rents_are_wdis_and_every_country_has_its_evidence_listed(world):
    data = world.accounts.data
    r = data.regions.index("SAU")
    assert data.factor_paid[r, -1].sum() / data.gdp[r] == pytest.approx(0.245, abs=0.01)
    gaps = world.result("build_open_accounts").tables["gaps"]
    for item in ("trade in goods", "tariffs"):
        assert set(data.regions[:-1]) <= set(gaps.loc[gaps["item"] == item, "country"])


def test_a_name_too_long_for_a_har_file_comes_back_whole(world):
    written = world.accounts.data.commodities
    assert "HeavyIndustry" in written
    assert read_gtap(world.folder / "open_accounts").commodities == written


@pytest.mark.parametrize("surveyed", [4, 12])
def test_a_world_with_no_country_left_for_the_rest_is_refused(generated, surveyed):
    economy, everyone = generated.economy, list(generated.economy.countries.index)
    figures = economy.figures.set_index(["country", "year"]).rename(columns={"gdp_usd": "gdp"})
    inputs = SimpleNamespace(figures=figures), economy, generated.demography, None
    with pytest.raises(InputError, match="need a rest of the world"):
        build_open_accounts(*inputs, own=everyone[:surveyed], if_large=everyone)
