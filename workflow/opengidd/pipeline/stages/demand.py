"""Preferences, for each household's cost of living."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from opengidd.accounts.load import Accounts
from opengidd.demand.aidads import Aidads
from opengidd.demand.countries import calibrate_countries, world_preferences
from opengidd.demand.food_prices import food_price_experiment
from opengidd.demand.icp import read_budgets
from opengidd.demand.settings import DemandSettings, PriceRise
from opengidd.drivers.demography import Demography
from opengidd.drivers.lined_up import LinedUp
from opengidd.pipeline.work import Result, Work


@dataclass(frozen=True)
class Tastes(Result):
    world: Aidads
    by_country: dict[str, Aidads]


def calibrate_demand(
    work: Work,
    icp: Path | None,
    settings: DemandSettings,
    accounts: Accounts | None,
    demography: Demography,
    lined_up: Mapping[str, LinedUp],
    surveys: list[str],
) -> Tastes:
    """Fit the world's preferences, and calibrate each country's."""
    work.say("Calibrating demand")
    budgets = read_budgets(icp) if icp else None
    world, fit, estimated = world_preferences(settings, budgets, lined_up)
    own = budgets.shares if budgets and settings.budget_shares == "icp" else None
    countries = sorted({*surveys, *lined_up})
    found, table, notes = calibrate_countries(world, countries, accounts, own, lined_up, demography)
    tables = {"demand": table, "demand_fit": fit}
    return Tastes(world, found, notes=estimated + notes, tables=tables)


def raise_food_prices(
    work: Work,
    preferences: Mapping[str, Aidads],
    lined_up: Mapping[str, LinedUp],
    lines: list[float],
    settings: PriceRise,
) -> Result:
    """Work out what dearer food does to poverty in the base year."""
    work.say("Raising the price of food")
    poverty, variation = food_price_experiment(preferences, lined_up, lines, settings)
    return Result(tables={"food_price_poverty": poverty, "food_price_variation": variation})
