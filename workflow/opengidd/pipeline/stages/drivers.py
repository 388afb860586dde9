"""Read the drivers, and write them out as used."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from opengidd.config.resolve import Growth
from opengidd.core.errors import InputError, listing, suggestion
from opengidd.core.notes import OWN_NOTES, Note, Weighty
from opengidd.drivers.demography import STEP, Demography, build_demography
from opengidd.drivers.economy import Economy, build_economy, with_gdp
from opengidd.drivers.from_surveys import bare_economy, no_rows
from opengidd.drivers.groups import country_groups, reported_groups
from opengidd.drivers.growth import booms
from opengidd.drivers.imputed import impute, out_of_reach, read_imputations
from opengidd.drivers.lined_up import LinedUp, line_up
from opengidd.drivers.load import DriverFiles, load_drivers
from opengidd.drivers.registry import OWN, SCENARIO
from opengidd.drivers.tables import Driver
from opengidd.files.export import publish_csv
from opengidd.files.reading import Reading
from opengidd.micro.settings import PassThrough
from opengidd.pipeline.work import Made, Result, Work

_IMPUTED = Weighty("No published survey that can be used; its distribution is imputed.")
_TOO_OLD = (
    "Its survey of {:.0f} is too old to carry forward without a published level of GDP. The "
    "imputation cannot see a collapse in incomes, so poverty may be far higher than shown."
)
_LEFT_OUT = Weighty("No published survey, and nothing to impute one from; it is left out.")
OwnGrowth = tuple[DriverFiles, Growth, Reading]


@dataclass(frozen=True)
class National(Result):
    economy: Economy
    groups: dict[str, list[str]]
    lined_up: dict[str, LinedUp]
    others: dict[str, pd.DataFrame]
    """The other drivers' tables, by name."""
    demography: Demography | None
    """Where some path follows the forecasts, to turn those of total GDP into GDP per head."""

    def countries(self, surveys: list[str]) -> list[str]:
        """Return the countries of the cube."""
        return sorted({*surveys, *self.lined_up})

    def surveyed(self, surveys: list[str]) -> list[str]:
        """Return those that are not imputed."""
        return sorted({*surveys, *(c for c, own in self.lined_up.items() if not own.imputed)})

    def on(
        self, path: OwnGrowth | None, countries: list[str], years: Sequence[int]
    ) -> tuple[Economy, list[Note]]:
        """Return the economy on another GDP path, if one is given, and any notes on its table."""
        if path is None:
            return self.economy, []
        files, growth, reading = path
        needs = dict.fromkeys(countries, (years[0], years[-1]))
        drivers, notes = load_drivers(
            files,
            years[0],
            growth.ssp,
            reading=reading,
            growth=growth.rule,
            needs=needs,
            demography=self.demography,
        )
        own = [note for note in notes if note.stage == OWN_NOTES and note not in self.notes]
        economy = with_gdp(self.economy, drivers["gdp"], growth.rule.limit_booms)
        return economy, own + _limited_booms(economy, files["gdp"])


def _limited_booms(economy: Economy, files: Mapping[str, Path]) -> list[Note]:
    if not economy.limit_booms or files.keys().isdisjoint({OWN, SCENARIO}):
        return []
    limited = []
    for country, (years, path) in economy.paths.items():
        recent = years >= 2000
        if recent.sum() > 1 and np.ptp(booms(years[recent], path[recent])) > 0:
            limited.append(country)
    message = (
        "Under limit_booms, households do not get all the growth of "
        f"{listing(limited, len(limited))}, even where it is from your own table. Set "
        "drivers.growth.limit_booms to false to give it."
    )
    return [Note(OWN_NOTES, "", message)] if limited else []


def prepare_demography(
    work: Work, files: DriverFiles, reading: Reading, base_year: int
) -> Made[Demography]:
    """Read population and education."""
    work.say("Reading population and education")
    drivers, notes = load_drivers(files, base_year, reading=reading)
    demography = build_demography(drivers["population"], drivers["education"], base_year)
    if given := [c for c, own in demography.schooling.items() if own.years[-1] >= base_year + STEP]:
        message = f"Future schooling follows the education driver's rows for {listing(given)}."
        notes.append(Note(OWN_NOTES, "", message))
    _export(work, drivers)
    return Made(demography, notes=notes)


def prepare_economy(
    work: Work,
    files: DriverFiles,
    reading: Reading,
    base_year: int,
    growth: Growth,
    pass_through: PassThrough,
    hindsight: bool,
    covariates: Path | None,
    demography: Demography | None,
) -> National:
    """Read GDP paths and published distributions, and bring these to the base year."""
    work.say("Reading GDP paths and published distributions")
    drivers, notes = load_drivers(
        files, base_year, growth.ssp, reading=reading, growth=growth.rule, demography=demography
    )
    _export(work, drivers)
    economy = build_economy(*(drivers.pop(name) for name in ("countries", "gdp", "economy")))
    economy = replace(economy, limit_booms=growth.rule.limit_booms)
    notes += _limited_booms(economy, files["gdp"])
    published, until = drivers["distributions"], None if hindsight else base_year
    lined_up, old = line_up(published, economy, base_year, dict(pass_through), until)
    groups = country_groups(economy.countries)
    others = {name: driver.table for name, driver in drivers.items()}
    if covariates:
        others["imputations"] = read_imputations(covariates)
        known = published.table.query("year < @until + 1") if until else published.table
        latest = known.groupby("country")["year"].max()
        for country in out_of_reach(others["imputations"], latest, until):
            del lined_up[country]
            notes.append(Note("base year", country, Weighty(_TOO_OLD.format(latest[country]))))
        unsurveyed = economy.countries.index.difference(list(lined_up))
        lined_up |= impute(others["imputations"], unsurveyed, base_year)
        old = [note for note in old if note.subject not in unsurveyed]
        old += [
            Note("base year", country, _IMPUTED if country in lined_up else _LEFT_OUT)
            for country in unsurveyed
        ]
    elif len(unsurveyed := economy.countries.index.difference(list(lined_up))):
        names = listing(unsurveyed, len(unsurveyed))
        old.append(Note("base year", "", Weighty(f"Left out, unless they have a survey: {names}.")))
    return National(economy, groups, lined_up, others, demography, notes=notes + old)


def name_countries(work: Work, countries: list[str]) -> National:
    """Name the countries of a study that reads no published figures."""
    others = {"distributions": no_rows("distributions")}
    return National(bare_economy(countries), {}, {}, others, None)


def choose_countries(
    work: Work, national: National, chosen: list[str], surveys: list[str]
) -> National:
    """Keep only the countries of a study."""
    known = national.countries(surveys)
    for country in (country for country in chosen if country not in known):
        raise InputError(
            f"countries: there is no survey or published distribution for {country}. Add one, or "
            f"set drivers.impute. {suggestion(country, known)}"
        )
    lined_up = {country: own for country, own in national.lined_up.items() if country in chosen}
    return replace(national, lined_up=lined_up, notes=[])


def list_groups(
    work: Work, economy: Economy, own: Mapping[str, list[str]], chosen: list[str]
) -> Made[dict[str, list[str]]]:
    """List the groups of countries to report. A study of some has only its own that it covers."""
    groups = reported_groups(economy.countries, own)
    whole = {
        name: codes for name, codes in groups.items() if name in own and set(codes) <= set(chosen)
    }
    return Made(whole if chosen else groups)


def _export(work: Work, drivers: Mapping[str, Driver]) -> None:
    for name, driver in drivers.items():
        publish_csv(driver.table, work.folder / "drivers" / f"{name}.csv")
