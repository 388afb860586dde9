"""Stand-ins for the drivers, in a study that has only its surveys and its forecast."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats
from opengidd.core.country_codes import country_name
from opengidd.drivers.demography import Demography, Series
from opengidd.drivers.economy import Economy
from opengidd.drivers.registry import DRIVERS
from opengidd.drivers.tables import check_driver

_SOURCE = "A study whose sheet has 'population_growth' reads no published figures"


def no_rows(driver: str) -> pd.DataFrame:
    return pd.DataFrame({column: [] for column in DRIVERS[driver].columns})


def bare_economy(countries: Sequence[str]) -> Economy:
    """Return the countries' names, and no figures."""
    names = [country_name(country) for country in countries]
    table = pd.DataFrame({"country": countries, "name": names, "region": "Not given"})
    known = check_driver("countries", table, _SOURCE).table.set_index("country")
    return Economy(known, {}, no_rows("economy"), dict.fromkeys(DRIVERS, _SOURCE))


def unchanging(people: dict[str, Floats], years: Sequence[int]) -> Demography:
    """Hold each country's people, by sex and age, as they are in the first year."""
    span = np.array([years[0], years[-1]], float)
    series = {country: Series(span, np.array([own, own])) for country, own in people.items()}
    return Demography(years[0], series, {}, _SOURCE)
