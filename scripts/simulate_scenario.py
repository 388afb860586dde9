"""Pass one scenario's macro results to every country's households."""

from typing import TYPE_CHECKING

import pandas as pd

from opengidd.core.jobs import job
from opengidd.files.storage import load, save
from opengidd.files.tables import read_own_csv, write_csv
from opengidd.linkage.table import link_countries, macro_paths
from opengidd.micro.preferences import read_preferences
from opengidd.micro.prices import living_costs
from opengidd.micro.settings import Assignment
from opengidd.micro.world import WorkFiles, simulate_world
from opengidd.survey.settings import SurveySettings

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    given, made, params = snakemake.input, snakemake.output, snakemake.params
    with job(f"Simulating households under {snakemake.wildcards.scenario}", snakemake.log[0]):
        countries = sorted({*params.surveys, *load(given.lined_up)})
        linkage = link_countries(
            read_own_csv(given.regions),
            read_own_csv(given.baseline),
            load(given.paths).members.loc[countries, "region"],
            load(given.economy),
            params.years,
        )
        prepared = dict(zip(params.surveys, given.surveys, strict=True))
        simulated = simulate_world(
            linkage,
            WorkFiles(
                given.demography,
                given.economy,
                given.lined_up,
                given.reconciliation,
                given.preferences,
                prepared,
                next(iter(given.stand_ins), None),
            ),
            {country: SurveySettings(**settings) for country, settings in params.surveys.items()},
            Assignment(**params.settings),
            params.lines,
            workers=snakemake.threads,
        )
        save(simulated.countries, made.countries)
        save(simulated.notes, made.notes)
        preferences = read_preferences(read_own_csv(given.preferences))
        surveyed = macro_paths(linkage[linkage["country"].isin(params.surveys)])
        write_csv(living_costs(preferences, surveyed), made.living_costs)
        write_csv(linkage, made.linkage)
        write_csv(pd.DataFrame(simulated.checks or {"country": [], "year": []}), made.checks)
