"""Turn a country's forecast by sector into the linkage table."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats
from opengidd.core.errors import InputError, listing
from opengidd.core.notes import remark
from opengidd.drivers.demography import Demography
from opengidd.drivers.economy import Economy
from opengidd.linkage.external import KEYS
from opengidd.linkage.table import FORECAST, PRICES, REAL, SECTORS, standing_still

_OF_NONFARM = (1 / 3, 2 / 3)
"""The weights of industry and services, where a household's own work does not tell."""
_WITHOUT = {
    "employment": "jobs follow population",
    "remittances": "they follow GDP",
    "food_inflation": "prices touch all households alike",
}
"""Series that only some of a sheet's countries or scenarios may have."""


def forecast_linkage(
    sheet: pd.DataFrame,
    path: Path,
    baselines: Mapping[str, str],
    shares: pd.DataFrame,
    economy: Economy,
    demography: Demography,
    years: Sequence[int],
) -> pd.DataFrame:
    """Return the linkage table, for the countries of `shares`: `food` in spending, and `farm` in
    GDP.

    What a scenario leaves out is its baseline's. Years before the sheet follow GDP per head.
    """
    every_year, parts, remarks = np.arange(years[0], years[-1] + 1), {}, []
    if unused := sorted(set(sheet["country"]) - set(shares.index)):
        remarks.append(f"The rows for {listing(unused)} are not used.")
    if len(outside := sorted(set(sheet["year"]) - set(every_year[1:]))):
        remarks.append(
            f"Growth in {listing(outside)} is not used: the run goes from {years[0]} to "
            f"{years[-1]}."
        )
    for country, food_share, farm_share in shares[["food", "farm"]].itertuples():
        own = sheet[sheet["country"] == country].set_index("year")
        usual = own[own["scenario"] == "baseline"].drop(columns=KEYS[:2])
        if usual.empty:
            raise InputError(
                f"{path}: no rows for {country} under the scenario 'baseline'. Add them, or list "
                "the sheet's countries under 'countries'."
            )
        people = demography.totals(country, every_year.tolist())
        first = int(np.clip(usual.index.min(), years[0] + 1, years[-1] + 1))
        before: Floats = np.ones(1)
        if first > years[0] + 1:
            before = economy.shared_growth(country, years[0], np.arange(years[0], first))
            remarks.append(
                f"From {years[0] + 1} to {first - 1}, all of {country}'s incomes follow its "
                "GDP per head."
            )
        for name in baselines:
            given = own[own["scenario"] == name].drop(columns=KEYS[:2])
            has_gaps = len(given) and given.reindex(usual.index).isna().any(axis=None)
            if name != "baseline" and has_gaps:
                remarks.append(f"Where {name} has no figure, it takes the baseline's.")
            rates = given.combine_first(usual).reindex(range(first, years[-1] + 1))
            absent = [s for s in _WITHOUT if s in rates and rates[s].isna().all() and len(rates)]
            if name == "baseline":
                remarks += [f"{country}'s baseline has no {s}, so {_WITHOUT[s]}." for s in absent]
            rates = rates.drop(columns=absent)
            _require_every_year(rates, f"{country} under {name}", path)
            grown = (1 + rates.reindex(every_year).fillna(0) / 100).cumprod()
            since = np.where(every_year >= first, people / people[first - 1 - years[0]], 1)
            bridged = people / since / people[0]
            since = np.asarray(grown.get("population_growth", since))
            earlier = np.pad(before, (0, len(every_year) - len(before)), "edge")
            table = _indices(grown, since, earlier, farm_share, food_share)
            parts[name, country] = table.assign(population=bridged * since).loc[list(years)]
    for each in remarks:
        remark(f"{path.name}: {each}")
    return pd.concat(parts, names=KEYS).reset_index()


def _require_every_year(rates: pd.DataFrame, place: str, path: Path) -> None:
    needed = [name for name in rates if name != "inflation" or "food_inflation" in rates]
    for series in needed:
        if (lacking := rates[series].isna()).any():
            raise InputError(
                f"{path}: no '{series}' for {place} in {lacking.idxmax()}. Give it for every year, "
                "or end years.output earlier."
            )


def _indices(
    grown: pd.DataFrame, people: Floats, earlier: Floats, farm: float, food: float
) -> pd.DataFrame:
    per_head = grown.reindex(columns=list(FORECAST)).div(people, axis=0)
    per_head[[*SECTORS, "remittances"]] = per_head[[*SECTORS, "remittances"]].mul(earlier, axis=0)
    gdp = per_head[list(SECTORS)] @ np.append(farm, (1 - farm) * np.array(_OF_NONFARM))
    dearer = grown["food_inflation"] / grown["inflation"] if "food_inflation" in grown else 1.0
    real = dict.fromkeys(("gdp_per_head", *REAL), gdp)
    others = dict.fromkeys(PRICES[1:], dearer ** (-food / (1 - food)))
    table = standing_still(grown.index, food, farm)
    return table.assign(**real, price_food=dearer, **others).join(per_head)
