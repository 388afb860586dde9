"""A scenario's shocks and climate, checked against the database and ready to be solved."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from opengidd.accounts.load import Accounts
from opengidd.cge.groups import Groups, spell_out
from opengidd.cge.settings import Shock
from opengidd.cge.shocks import check_shocks
from opengidd.climate.settings import ClimateSettings
from opengidd.core.errors import InputError, OpenGIDDError
from opengidd.core.notes import Note
from opengidd.drivers.regions import RegionPaths
from opengidd.sources.climate import Climate, load_climate


class Ready(NamedTuple):
    shocks: list[Shock]
    climate: Climate | None
    tax_replacement: bool | list[str]
    notes: list[Note]


def make_ready(
    keys: Mapping[str, Any],
    accounts: Accounts,
    countries: pd.DataFrame,
    paths: RegionPaths,
    country_groups: Groups,
) -> Ready:
    """`keys` is what `Plan.scenario_keys` gives."""
    data = accounts.data

    def spelt(shocks: list[Shock]) -> list[Shock]:
        return spell_out(
            shocks, data, accounts.roles, paths.members, country_groups, keys["groups"]
        )

    shocks = spelt([Shock(**shock) for shock in keys["shocks"]])
    check_shocks(data, shocks)
    replacing = keys["tax_replacement"]
    if replacing and not isinstance(replacing, bool):
        try:
            (anywhere,) = spelt([Shock(variable="endowment", scale=1, region=replacing)])
        except InputError as error:
            raise InputError(f"tax_replacement:{str(error).partition(':')[2]}") from None
        replacing = anywhere.region
    climate, notes = None, list[Note]()
    if keys["climate"]:
        files = {key: Path(path) for key, path in keys["files"].items()}
        settings = ClimateSettings(**keys["climate"])
        climate, notes = load_climate(settings, files, countries, paths, data.regions)
    return Ready(shocks, climate, replacing, notes)


def scenario_problems(
    scenarios: Mapping[str, Mapping[str, Any]], source: object, *world: Any
) -> list[str]:
    """Return what is wrong with each scenario. `world` is the other arguments of `make_ready`."""
    problems: dict[str, str] = {}
    for name, keys in scenarios.items():
        try:
            make_ready(keys, *world)
        except OpenGIDDError as error:  # one that inherits a fault need not repeat it
            problems.setdefault(str(error), f"{source}, scenarios.{name}: {error}")
    return list(problems.values())
