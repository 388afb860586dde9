"""Write the analysis tables, the workbook and the report."""

from pathlib import Path
from typing import TYPE_CHECKING

from opengidd.core.jobs import job
from opengidd.cube.storage import open_cube
from opengidd.report.publish import publish

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    given, made = snakemake.input, snakemake.output
    with job("Writing the report", snakemake.log[0]), open_cube(given.cube) as cube:
        publish(cube, given.tables, Path(made.page).parent, snakemake.params.fictional)
