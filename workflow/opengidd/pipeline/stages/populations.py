"""People other than the usual ones, and households to match them."""

import re
from collections.abc import Mapping
from pathlib import Path

from opengidd.core.arrays import Floats
from opengidd.core.errors import listing
from opengidd.core.notes import OWN_NOTES, Note, remark
from opengidd.drivers.demography import Demography, Series, as_series
from opengidd.drivers.from_surveys import unchanging
from opengidd.drivers.load import load_drivers
from opengidd.drivers.published.people import read_ssp_population
from opengidd.drivers.registry import OWN
from opengidd.drivers.settings import Schooling
from opengidd.drivers.what_ifs import catching_up, on_pathway, with_people
from opengidd.files.checked import columns, open_table, require_once
from opengidd.files.reading import Reading
from opengidd.micro.prepare import Prepared, prepare
from opengidd.micro.settings import Reweighting
from opengidd.pipeline.countries import named_countries
from opengidd.pipeline.stages.drivers import National
from opengidd.pipeline.stages.surveys import Surveyed
from opengidd.pipeline.work import Made, Work


def project_population(
    work: Work,
    ssp: str,
    own: Path,
    middle: Path,
    demography: Demography,
    national: National,
    observed_until: int,
) -> Made[Demography]:
    """Move the population by an SSP's ratio to SSP2."""
    work.say(f"Reading the population of {ssp}")
    people = read_ssp_population(own), read_ssp_population(middle)
    moved, notes = on_pathway(
        demography, *people, national.economy.countries["region"], observed_until
    )
    return Made(moved, notes=notes)


def count_people(work: Work, surveyed: Mapping[str, Floats], years: list[int]) -> Made[Demography]:
    """Take the population from the surveys, in a study that reads no published figures."""
    return Made(unchanging(dict(surveyed), years))


def change_people(
    work: Work,
    name: str,
    demography: Demography,
    table: tuple[Path, Reading] | None,
    schooling: Schooling | None,
    national: National,
    observed_until: int,
    last_year: int,
) -> Made[Demography]:
    """Give a scenario its own population or schooling."""
    work.say(f"Projecting the people of {name}")
    notes: list[Note] = []
    if table:
        own, notes = _read_people(*table, demography.base_year)
        if short := [country for country, series in own.items() if series.years[-1] < last_year]:
            remark(
                f"{table[0]} ends before {last_year} for {listing(short)}. Later years keep "
                "its last ratio to the usual population."
            )
        demography = with_people(demography, own, str(table[0]), observed_until)
    if schooling:
        everyone, key = set(demography.people), f"scenarios.{name}.schooling"
        chosen = named_countries(schooling.countries, everyone, national.groups, key)
        years = (observed_until, schooling.by, last_year)
        demography, remarks = catching_up(demography, chosen, schooling.like, years)
        notes += remarks
    return Made(demography, notes=notes)


def _read_people(
    path: Path, reading: Reading, base_year: int
) -> tuple[dict[str, Series], list[Note]]:
    """Read a table like the population driver's, or one of each country's total by year."""
    given = open_table(path, reading, {"population"})
    if "population" not in given.frame or any(re.search("sex|age", name) for name in given.frame):
        drivers, notes = load_drivers({"population": {OWN: path}}, base_year, reading=reading)
        return as_series(drivers["population"], "population", first_age=0), notes
    table = columns(given, ("country",), ("year", "population")).sort_values("year")
    require_once(table, path, "country", "year")
    totals = {
        str(country): Series(rows["year"].to_numpy(), rows["population"].to_numpy()[:, None, None])
        for country, rows in table.groupby("country")
    }
    return totals, [Note(OWN_NOTES, "", f"{path} has only totals, so all ages change alike.")]


def reweight_survey(
    work: Work, kept: Surveyed, demography: Demography, years: list[int], settings: Reweighting
) -> Made[tuple[Prepared, float] | None]:
    """Reweight a survey to other people."""
    if kept.survey is None or kept.households is None:
        return Made(None)
    work.say(f"Reweighting {kept.survey.country}")
    prepared, _, notes = prepare(kept.survey, kept.incomes, demography, years, settings)
    return Made((prepared, kept.households[1]), notes=notes)
