"""Set the baseline's headcounts beside the World Bank's."""

from pathlib import Path
from typing import TYPE_CHECKING

from opengidd.core.jobs import job
from opengidd.cube.storage import open_cube
from opengidd.files.export import publish_csv
from opengidd.report.validation import against_official
from opengidd.sources.official import read_official_headcounts

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    given, made, params = snakemake.input, snakemake.output, snakemake.params
    with job("Comparing with official headcounts", snakemake.log[0]), open_cube(given.cube) as cube:
        official = read_official_headcounts(
            **{name: Path(path) for name, path in params.files.items()}
        )
        publish_csv(against_official(cube, official), made.table)
