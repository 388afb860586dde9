"""Split one scenario's effect among its groups of shocks."""

from typing import TYPE_CHECKING

from opengidd.core.jobs import job
from opengidd.cube.assemble import assemble
from opengidd.files.storage import load
from opengidd.files.tables import write_csv
from opengidd.report.attribution import attribute

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    given, made, params = snakemake.input, snakemake.output, snakemake.params
    name = snakemake.wildcards.scenario
    with job(f"Attributing the effects of {name}", snakemake.log[0]):
        runs = {path: load(path) for path in given.runs}
        countries, baselines = load(given.economy).countries, dict.fromkeys(runs, given.runs[0])
        cube = assemble(runs, params.years, params.lines, countries, {}, baselines)
        table = attribute(cube, params.groups)
        table.insert(0, "scenario", name)
        write_csv(table, made.table)
