"""Check every scenario against the database, before any is solved."""

from pathlib import Path
from typing import TYPE_CHECKING

from opengidd.cge.scenario import scenario_problems
from opengidd.core.errors import InputError
from opengidd.core.jobs import job
from opengidd.files.storage import load

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    given, made, params = snakemake.input, snakemake.output, snakemake.params
    with job("Checking the scenarios", snakemake.log[0]):
        world = (load(given.accounts), load(given.economy).countries, load(given.paths))
        if problems := scenario_problems(
            params.scenarios, params.config, *world, load(given.groups)
        ):
            raise InputError("\n".join(problems))
        Path(made[0]).touch()
