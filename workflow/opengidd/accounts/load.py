"""A database made ready for a run: its roles known, and the countries placed in it."""

from dataclasses import dataclass

import pandas as pd

from opengidd.accounts.database import Database
from opengidd.accounts.read import made_ready
from opengidd.accounts.regions import place_countries
from opengidd.accounts.roles import Roles
from opengidd.accounts.settings import AccountsSettings
from opengidd.core.arrays import ratio
from opengidd.core.errors import InputError
from opengidd.drivers.economy import Economy


@dataclass(frozen=True)
class Accounts:
    data: Database
    roles: Roles
    region_of: pd.Series

    def land_shares(self) -> dict[str, float]:
        """Return, by country, land's share of farm land and capital in its region."""
        data, roles = self.data, self.roles
        farming = data.factor_basic[:, :, roles.farm].sum(2)
        land = farming[:, roles.of("land")].sum(1)
        total = farming[:, roles.of("land", "capital", "resources")].sum(1)
        by_region = dict(zip(data.regions, ratio(land, total), strict=True))
        return self.region_of.dropna().map(by_region).to_dict()


def place_accounts(
    original: Database,
    settings: AccountsSettings,
    economy: Economy,
    base_year: int,
) -> Accounts:
    data, roles = made_ready(original, settings)
    if data.year not in (None, base_year):
        raise InputError(
            f"{data.source}: the database is of {data.year}, but years.base is {base_year}. "
            f"Set years.base to {data.year} or, if the database is misdated, give accounts.year."
        )
    region_of = place_countries(data, economy.countries, settings.regions)
    return Accounts(data, roles, region_of)
