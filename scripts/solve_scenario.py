"""Solve the CGE for every year of one scenario."""

from typing import TYPE_CHECKING

from opengidd.cge.dynamics import project
from opengidd.cge.scenario import make_ready
from opengidd.cge.settings import CgeSettings
from opengidd.core.jobs import job
from opengidd.demand.published import PUBLISHED
from opengidd.files.storage import load, save
from opengidd.files.tables import write_csv

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    given, made, params = snakemake.input, snakemake.output, snakemake.params
    name = snakemake.wildcards.scenario
    with job(f"Solving {name}", snakemake.log[0]) as report:
        accounts, paths = load(given.accounts), load(given.paths)
        countries = load(given.economy).countries
        ready = make_ready(params.scenario, accounts, countries, paths, load(given.groups))
        projection = project(
            accounts.data,
            accounts.roles,
            paths,
            CgeSettings(**params.settings),
            name,
            ready.shocks,
            baseline=load(given.baseline[0]) if given.baseline else None,
            progress=lambda year: report(str(year)),
            preferences=load(given.preferences[0]) if given.preferences else PUBLISHED,
            climate=ready.climate,
            tax_replacement=ready.tax_replacement,
        )
        save(None if given.baseline else projection.baseline, made.projection)
        save(ready.notes + projection.notes, made.notes)
        write_csv(projection.regions, made.regions)
