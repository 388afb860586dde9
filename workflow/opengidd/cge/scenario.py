"""A scenario's shocks and climate, checked against the database and ready to be solved."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from opengidd.accounts.energy import FUELS, missing_fuels
from opengidd.accounts.load import Accounts
from opengidd.cge.exogenous import Exogenous
from opengidd.cge.groups import Groups, Names
from opengidd.cge.settings import ScenarioInputs
from opengidd.cge.shock_settings import Shock
from opengidd.cge.shocks import apply_shocks
from opengidd.cge.tariff_table import with_table
from opengidd.climate.read import Climate, load_climate
from opengidd.core.errors import InputError, listing, within
from opengidd.core.notes import Note
from opengidd.drivers.regions import RegionPaths


class Ready(NamedTuple):
    shocks: list[Shock]
    climate: Climate | None
    tax_replacement: list[str]
    traders: list[str]
    notes: list[Note]


def make_ready(
    inputs: ScenarioInputs,
    accounts: Accounts,
    countries: pd.DataFrame,
    paths: RegionPaths,
    country_groups: Groups,
) -> Ready:
    data = accounts.data
    names = Names(data, accounts.roles, paths.members, country_groups, inputs.groups)
    shocks, notes = names.spell_out(inputs.shocks), list[Note]()
    for number, shock in enumerate(shocks):
        if shock.table:
            shocks[number], lacking = with_table(shock, inputs.tables, names)
            notes += lacking
        if shock.price is not None:
            with within(f"shock {number + 1} (carbon_price)"):
                _require_fuels(shock, accounts)
    apply_shocks(data, Exogenous(), shocks)  # to stop at one that cannot be applied

    def regions(chosen: bool | list[str], key: str) -> list[str]:
        if isinstance(chosen, bool) or not chosen:
            return list(data.regions) if chosen else []
        with within(key):
            return names.of("region", chosen)

    climate = None
    if inputs.climate:
        climate, remarks = load_climate(inputs.climate, countries, paths, accounts)
        notes += remarks
        if climate.damages:
            climate = climate._replace(damages=climate.damages.after(inputs.observed_until))
    notes += [Note("scenarios", "", remark) for remark in _remarks(shocks, inputs, accounts)]
    replacing = regions(inputs.tax_replacement, "tax_replacement")
    return Ready(
        shocks, climate, replacing, regions(inputs.bilateral_trade, "bilateral_trade"), notes
    )


def _require_fuels(shock: Shock, accounts: Accounts) -> None:
    data, energy = accounts.data, accounts.roles.energy
    if energy is None:
        raise InputError(
            f"it needs coal, refined oil and gas as sectors of their own, and their emissions. "
            f"{data.source} has no sector for {listing(missing_fuels(data)) or 'real emissions'}. "
            "Use open accounts with 'sectors: 12', or keep GTAP's coa, p_c and gas apart."
        )
    fuels = np.array(data.commodities)[energy.of(*FUELS)]
    if shock.commodity and not set(shock.commodity) & set(fuels):
        raise InputError(
            f"'commodity' chooses among the fuels, {listing(fuels)}. For a buyer, use 'activity'."
        )


def _remarks(shocks: Sequence[Shock], inputs: ScenarioInputs, accounts: Accounts) -> list[str]:
    until, remarks = inputs.observed_until or 0, []
    capital = set(np.array(accounts.data.factors)[accounts.roles.of("capital")])
    for shock in shocks:
        first, last = shock.first_year, shock.last_year
        if not inputs.is_baseline and first and first <= until:
            remarks.append(
                f"The years to {until} are observed, so a shock that begins in them waits."
            )
        lasts = range(first or until + 1, last + 1) if last else None
        if (
            lasts
            and not shock.share
            and inputs.reported_years
            and not set(lasts) & set(inputs.reported_years)
        ):
            remarks.append(
                f"The {shock.variable} shock that ends in {last} falls between the output years, "
                "so only cge.csv shows it. Add that year to years.output."
            )
        if shock.variable == "endowment" and capital & set(shock.factor or ()):
            remarks.append(
                "An endowment shock to capital applies afresh each year, so that its effect grows. "
                "For a disaster, use capital_loss."
            )
    return remarks
