"""Write the analysis tables, the workbook and the report."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from opengidd.core.jobs import job
from opengidd.cube.storage import open_cube
from opengidd.micro.fan_out import Pool
from opengidd.report.publish import analyse_file, publish

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    given, made = snakemake.input, snakemake.output
    with job("Writing the report", snakemake.log[0]):
        parts = snakemake.threads
        tasks = [partial(analyse_file, given.cube, part, parts) for part in range(parts)]
        analysed = [year for part in Pool(parts).run(tasks) for year in part]
        with open_cube(given.cube) as cube:
            results = Path(made.page).parent
            publish(cube, given.tables, results, snakemake.params.fictional, analysed)
