"""Generate the fictional world."""

from pathlib import Path
from typing import TYPE_CHECKING

from opengidd.config.plan import GENERATED
from opengidd.core.jobs import job
from opengidd.example.settings import ExampleSettings
from opengidd.example.world import write_world

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    params = snakemake.params
    with job("Generating the example world", snakemake.log[0]):
        write_world(ExampleSettings(**params.settings), Path(GENERATED))
