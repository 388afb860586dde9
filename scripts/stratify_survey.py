"""Sort one survey's households into earnings strata, and measure them at each poverty line."""

from typing import TYPE_CHECKING

from opengidd.core.fallback import Failed, attempt
from opengidd.core.jobs import job
from opengidd.core.notes import Note
from opengidd.files.storage import load, save
from opengidd.micro.base_year import base_year_mean
from opengidd.micro.settings import PassThrough
from opengidd.micro.strata.parameters import country_strata
from opengidd.micro.strata.settings import StrataSettings
from opengidd.survey.settings import SurveySettings

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    given, made, params = snakemake.input, snakemake.output, snakemake.params
    country = snakemake.wildcards.country
    with job(f"Finding the strata of {country}", snakemake.log[0]):
        prepared = load(given.prepared)
        found = attempt(  # the simulation reports its notes, or else the fallback its failure
            params.may_fail,
            base_year_mean,
            prepared,
            SurveySettings(**params.survey),
            load(given.lined_up).get(country),
            load(given.economy),
            params.base_year,
            PassThrough(**params.pass_through),
        )
        strata, notes = None, list[Note]()
        if not isinstance(found, Failed):
            strata, notes = country_strata(
                load(given.survey),
                load(given.incomes),
                prepared.reweighted(params.base_year).households.people,
                found[0],
                params.lines,
                StrataSettings(**params.settings),
            )
        save(strata, made.strata)
        save(notes, made.notes)
