"""A scenario's shocks and climate, checked against the database and ready to be solved."""

from typing import NamedTuple

import pandas as pd

from opengidd.accounts.load import Accounts
from opengidd.cge.groups import Groups, spell_out
from opengidd.cge.settings import ScenarioInputs, Shock
from opengidd.cge.shocks import check_shocks
from opengidd.climate.read import Climate, load_climate
from opengidd.core.errors import InputError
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

    def spelt(shocks: list[Shock]) -> list[Shock]:
        return spell_out(shocks, data, accounts.roles, paths.members, country_groups, inputs.groups)

    shocks = spelt(list(inputs.shocks))
    check_shocks(data, shocks)

    def regions(chosen: bool | list[str], key: str) -> list[str]:
        if isinstance(chosen, bool) or not chosen:
            return list(data.regions) if chosen else []
        try:
            (anywhere,) = spelt([Shock(variable="endowment", scale=1, region=chosen)])
        except InputError as error:
            raise InputError(f"{key}:{str(error).partition(':')[2]}") from None
        return anywhere.region or []

    replacing = regions(inputs.tax_replacement, "tax_replacement")
    climate, notes = None, list[Note]()
    if inputs.climate:
        climate, notes = load_climate(inputs.climate, countries, paths, accounts)
        if climate.damages:
            climate = climate._replace(damages=climate.damages.after(inputs.observed_until))
    until = inputs.observed_until or 0
    if not inputs.is_baseline and any(s.phase_in and s.phase_in[0] <= until for s in shocks):
        message = f"The years to {until} are observed, so a shock that begins in them waits."
        notes.append(Note("scenarios", "", message))
    return Ready(
        shocks, climate, replacing, regions(inputs.bilateral_trade, "bilateral_trade"), notes
    )
