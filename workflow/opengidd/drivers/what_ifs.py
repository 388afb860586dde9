"""Other futures for a country's people: an SSP's, a user's own, or more schooling."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats, ratio
from opengidd.core.country_codes import is_country, not_a_country
from opengidd.core.errors import InputError, listing
from opengidd.core.notes import Note
from opengidd.core.sense import Expected
from opengidd.drivers.demography import AGES, STEP, Demography, Series
from opengidd.drivers.registry import SEXES

_LAST_COUNTED = 2020
"""The last of the UN's five-year steps that is an estimate, and not a projection."""
_SETTLED = 20
"""The age after which no policy changes a cohort's schooling."""


def on_pathway(
    demography: Demography,
    own: pd.DataFrame,
    middle: pd.DataFrame,
    region: pd.Series,
    observed_until: int = 0,
) -> tuple[Demography, list[Note]]:
    """Multiply people by the ratio of one SSP's to SSP2's, both by (country, year) and (sex, age).

    The SSPs part in 2010. Years since counted must not change, so each cohort's ratio is divided by
    the one that it had in the last of them. A country that the SSPs lack takes its region's ratio.
    """
    start = max(demography.base_year, _LAST_COUNTED, observed_until)
    own, middle = own.align(middle, join="inner")
    listed, people, notes = own.index.unique("country"), dict(demography.people), []
    for country in region.index.intersection(list(people)):
        codes = [country]
        if country not in listed:
            codes = list(listed.intersection(region.index[region == region[country]]))
            instead = "follows its region's ratio to SSP2" if codes else "is the same in all"
            message = f"The SSPs lack its population, which {instead}."
            notes.append(Note("drivers", country, message))
            if not codes:
                continue
        above, below = (each.loc[codes].groupby("year").sum() for each in (own, middle))
        values = ratio(above.to_numpy(), below.to_numpy(), 1.0).reshape(-1, len(SEXES), AGES.size)
        ratios = Series(above.index.to_numpy(), np.where(values > 0, values, 1.0))
        people[country] = _times(people[country], ratios, start)
    return replace(demography, people=people), notes


def with_people(
    demography: Demography, own: Mapping[str, Series], source: str, observed_until: int
) -> Demography:
    """Follow a user's table after the observed years, by its ratio to the usual people.

    A series that has only totals changes all ages alike.
    """
    start, people = max(demography.base_year, observed_until), dict(demography.people)
    if strangers := set(own) - set(people):
        unknown = min(strangers)
        fault = f"The run has no {unknown}." if is_country(unknown) else not_a_country(unknown)
        raise InputError(f"{source}: {fault} Correct its rows, or remove them.")
    for country, series in own.items():
        if series.years[-1] <= start:
            raise InputError(f"{source}: {country} has no year after {start}. Add future years.")
        years = series.years
        usual = np.array([people[country].at(year) for year in years])
        _check_sizes(series, usual.sum((1, 2)), start, f"{source}, {country}")
        if series.values.shape[1:] != usual.shape[1:]:
            usual = usual.sum((1, 2), keepdims=True)
        values = ratio(series.values, usual, 1.0) * np.ones((len(SEXES), AGES.size))
        if years[0] > start:
            years, values = np.r_[start, years], np.concatenate([np.ones_like(values[:1]), values])
        ratios, now = Series(years, np.maximum(values, 1e-6)), people[country].at(start)
        level = float(np.average(ratios.at(start), weights=now))
        people[country] = _times(people[country], ratios, start, level)
    return replace(demography, people=people)


def _check_sizes(own: Series, usual: Floats, start: int, place: str) -> None:
    for year, times in zip(own.years, own.values.sum((1, 2)) / usual, strict=True):
        apart = 0.15 + 0.01 * abs(year - start)  # in logs: counts differ, and projections part
        cause = "Give persons, not thousands or millions, for all ages and both sexes."
        usual_times = tuple(np.exp([-apart, apart]).round(2))
        possible = tuple(np.exp([-apart - 1, apart + 1]).round(2))
        Expected(usual_times, cause, possible).check(
            times, f"{place} in {year:g}, as a multiple of the usual population"
        )


def _times(usual: Series, ratios: Series, start: int, level: float = 1.0) -> Series:
    """Each cohort keeps its size in `start`. For those born later, the ratio `level` is neutral."""
    years = np.union1d(usual.years, np.clip([start, *ratios.years], *usual.years[[0, -1]]))
    moved = np.array([usual.at(year) for year in years])
    for t in np.flatnonzero(years > start):
        then = [
            np.interp(AGES - (years[t] - start), AGES, sex, left=level) for sex in ratios.at(start)
        ]
        moved[t] *= ratios.at(years[t]) / then
    return Series(years, moved)


def catching_up(
    demography: Demography, countries: Collection[str], like: str, years: tuple[int, int, int]
) -> tuple[Demography, list[Note]]:
    """Give the young the schooling of their peers in another country, where theirs is less.

    `years` are the last observed one, that in which the young have caught up, and the run's last.
    """
    start, by, last = years
    if like not in demography.schooling:
        raise InputError(
            f"schooling.like: the education driver lacks {like}. Name another country."
        )
    future = np.arange(demography.base_year, max(last, demography.base_year + STEP) + 1)
    left_school = future[:, None] - np.maximum(AGES + 2 - _SETTLED, 0)
    progress = np.clip((left_school - start) / (by - start), 0, 1)[:, None, :, None]

    def at_most(country: str) -> Floats:
        levels = np.array([demography.attainment(country, year) for year in future.tolist()])
        return levels.cumsum(-1)

    schooling, ahead, unmoved = dict(demography.schooling), at_most(like), []
    for country in set(countries) & set(schooling):
        own, past = at_most(country), schooling[country]
        change = progress * np.minimum(ahead - own, 0)
        moved = np.diff(own + change, prepend=0)
        if change.min() > -0.001:
            unmoved.append(country)
        earlier = past.years < future[0]
        schooling[country] = Series(
            np.r_[past.years[earlier], future], np.concatenate([past.values[earlier], moved])
        )
    lacking = sorted(set(countries) - set(schooling))
    if len(lacking) == len(countries):
        raise InputError(
            f"schooling.countries: the education driver lacks {listing(lacking)}. Add rows for it."
        )
    reasons = {"no education data": lacking, f"the young have as much as in {like}": unmoved}
    notes = []
    for why, codes in reasons.items():
        if codes:
            message = f"Schooling cannot catch up in {listing(sorted(codes), len(codes))}: {why}."
            notes.append(Note("scenarios", "", message))
    return replace(demography, schooling=schooling), notes
