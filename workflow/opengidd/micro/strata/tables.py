"""The tables of parameters and of each scenario's effects."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats, ratio
from opengidd.core.notes import Note
from opengidd.demand.aidads import Aidads
from opengidd.micro.strata.effects import (
    EFFECTS,
    Summary,
    estimate,
    real_income_terms,
    recount,
    reprice,
    summarise,
)
from opengidd.micro.strata.households import STRATA
from opengidd.micro.strata.parameters import STAGE, AtLine, CountryStrata, national
from opengidd.micro.strata.prices import Prices, read_prices
from opengidd.survey.incomes import SOURCES

ALL = "all"
"""The `stratum` of a whole country's row."""
MEASURES = (*EFFECTS, "change", "exact_change", "exact_averaged_change")
_KEYS = ("country", "line", "stratum")
_PARAMETERS = (
    *("dollars", "utility", "population", "poor", "headcount", "poverty_share", "elasticity"),
    "households_near_line",
)
_COUNTS = ("base_headcount", "exact_headcount", "households_crossing")
_JUST_ABOVE = 1.001
_LARGE = 0.10
"""A larger log change of real income is too large for a first-order estimate."""


def parameter_table(
    countries: Sequence[CountryStrata], preferences: Mapping[str, Aidads]
) -> tuple[pd.DataFrame, list[Note]]:
    """The poverty level of utility is that of the line at the base year's prices (section 2.3)."""
    rows, notes = [], []
    for own in countries:
        demand = preferences[own.country]
        least = _JUST_ABOVE * float(demand.subsistence(1.0))
        for name, line in own.lines.items():
            if line.dollars < least:
                message = (
                    f"Line {name}: utility is undefined at or below subsistence; that of "
                    f"${least:.2f} a day, just above it, is given."
                )
                notes.append(Note(STAGE, own.country, message))
            people, poor = _with_total(line.people), _with_total(line.poor)
            columns = (
                line.dollars,
                float(demand.utility(1.0, max(line.dollars, least))),
                people,
                poor,
                ratio(poor, people),
                _with_total(line.poverty_shares),
                np.append(line.elasticity, national(line.poverty_shares, line.elasticity)),
                _with_total(line.sample),
            )
            rows.append((own.country, name, [*STRATA, ALL], *columns))
    return _stack(rows, (*_KEYS, *_PARAMETERS)), notes


def earnings_table(countries: Sequence[CountryStrata]) -> pd.DataFrame:
    rows = (
        (own.country, name, STRATA, *line.earnings_shares.T, line.remittance_share)
        for own in countries
        for name, line in own.lines.items()
    )
    return _stack(rows, (*_KEYS, *SOURCES, "of_which_remittances"))


def change_table(
    countries: Sequence[CountryStrata],
    linkage: Mapping[str, pd.DataFrame],
    preferences: Mapping[str, Aidads],
    baselines: Mapping[str, str],
) -> tuple[pd.DataFrame, list[Note]]:
    """Compare each scenario with its baseline, on base-year households."""
    scenarios = [name for name in linkage if baselines[name] != name]
    rows, notes = [], []
    for own in countries:
        tastes = preferences[own.country]
        prices = {s: read_prices(linkage[s], tastes, own.country, s) for s in linkage}
        for scenario in scenarios:
            large = set()
            for year, now in prices[scenario].items():
                change = now.over(prices[baselines[scenario]][year])
                repriced = reprice(own.households, change)
                for name, line in own.lines.items():
                    columns = _changes(own, line, change, repriced)
                    rows.append((scenario, year, own.country, name, [*STRATA, ALL], *columns))
                    real = real_income_terms(line, change).sum(1)
                    if (np.abs(real[line.poor > 0]) > _LARGE).any():
                        large.add(year)
            if large:
                message = (
                    f"Under {scenario}, real income at a line first moves by over {_LARGE:.0%} in "
                    f"{min(large)}. Elasticities hold for small changes; prefer the exact columns."
                )
                notes.append(Note(STAGE, own.country, message))
    return _stack(rows, ("scenario", "year", *_KEYS, *MEASURES, *_COUNTS)), notes


def _changes(own: CountryStrata, line: AtLine, change: Prices, repriced: Floats) -> list[Floats]:
    effects = estimate(line, change)
    effects = np.vstack([effects, national(line.poverty_shares, effects)])
    more, averaged, crossing = map(_with_total, recount(own.households, line, repriced))
    people, poor = _with_total(line.people), _with_total(line.poor)
    return [
        *effects.T,
        effects.sum(1),
        100 * ratio(more, poor),
        100 * ratio(averaged, poor),
        ratio(poor, people),
        np.clip(ratio(poor + more, people), 0, 1),
        crossing.astype(int),
    ]


def summary_table(changes: pd.DataFrame) -> pd.DataFrame:
    """AV, AAV and SC over the countries that have poor people in the stratum."""
    keys = ["scenario", "year", "line", "stratum"]
    rows = [
        (*key, measure, len(group), *summarise(group[measure].to_numpy()))
        for key, group in changes[changes["base_headcount"] > 0].groupby(keys, sort=False)
        for measure in MEASURES
    ]
    return pd.DataFrame(rows, columns=[*keys, "measure", "countries", *Summary._fields])


def _with_total(values: np.ndarray) -> np.ndarray:
    return np.append(values, values.sum())


def _stack(blocks: Iterable[Sequence[object]], columns: Sequence[str]) -> pd.DataFrame:
    """Join blocks of rows, each given as a value or an array for every column."""
    parts = [pd.DataFrame(dict(zip(columns, block, strict=True))) for block in blocks]
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=list(columns))
