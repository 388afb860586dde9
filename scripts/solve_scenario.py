"""Solve the CGE for every year of one scenario."""

from typing import TYPE_CHECKING

from opengidd.cge.dynamics import project
from opengidd.cge.settings import CgeSettings, Scenario
from opengidd.cge.shocks import check_scenarios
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
        accounts = load(given.accounts)
        scenario = Scenario(**params.scenario)
        check_scenarios(accounts.data, {name: scenario})
        projection = project(
            accounts.data,
            accounts.roles,
            load(given.paths),
            CgeSettings(**params.settings),
            name,
            scenario.shocks,
            baseline=load(given.baseline[0]) if given.baseline else None,
            progress=lambda year: report(str(year)),
            preferences=load(given.preferences[0]) if given.preferences else PUBLISHED,
        )
        save(None if given.baseline else projection.baseline, made.projection)
        save(projection.notes, made.notes)
        write_csv(projection.regions, made.regions)
