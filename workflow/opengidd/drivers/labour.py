"""Each country's labour market in the base year, with gaps filled from its region."""

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats
from opengidd.core.errors import InputError, listing
from opengidd.core.notes import Note
from opengidd.drivers.demography import WORKING_AGE, Demography
from opengidd.drivers.economy import Economy


def labour_structure(
    countries: list[str], economy: Economy, demography: Demography, pay_gaps: pd.DataFrame
) -> tuple[pd.DataFrame, list[Note]]:
    """Return, by country: pay gaps, `farm_employment_share`, `skilled_share` and `attainment`."""
    year = demography.base_year
    table = pay_gaps.set_index("country").reindex(countries)
    if table.isna().any(axis=None):
        lacking = table.index[table.isna().any(axis="columns")]
        raise InputError(f"The pay_gaps driver has no row for {listing(lacking)}. Add it.")
    region = economy.countries["region"]
    farm, notes = economy.nearest("farm_employment_share", year, list(region.index))
    notes = [note for note in notes if note.subject in countries]
    notes += [
        Note("drivers", country, "No farm_employment_share; used its region's median.")
        for country in countries
        if np.isnan(farm[country])
    ]
    farm = farm.fillna(farm.groupby(region).transform("median")).fillna(farm.median())
    if farm.isna().any():
        raise InputError(
            f"{economy.sources['economy']}: give some country a farm_employment_share."
        )

    known = {c: a for c in region.index if (a := demography.attainment(c, year)) is not None}

    def attainment(country: str) -> Floats:
        if country in known:
            return known[country]
        notes.append(Note("drivers", country, "No education data; used the mean of its region."))
        near = [shares for c, shares in known.items() if region[c] == region[country]]
        return np.mean(near or list(known.values()), axis=0)

    table["farm_employment_share"] = farm
    table["attainment"] = pd.Series({country: attainment(country) for country in countries})
    table["skilled_share"] = [
        np.average(shares[..., -1], weights=demography.population(country, year) * WORKING_AGE)
        for country, shares in table["attainment"].items()
    ]
    table["skilled_share"] = table["skilled_share"].clip(lower=1e-3)
    return table, notes
