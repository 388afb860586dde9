"""Solve every experiment of the two-sector model, and measure poverty and inequality."""

from pathlib import Path
from typing import TYPE_CHECKING

from opengidd.core.jobs import job
from opengidd.files.export import publish_csv
from opengidd.files.storage import atomic
from opengidd.two_sector.settings import TwoSectorSettings
from opengidd.two_sector.study import load_study
from opengidd.two_sector.summary import summarise
from opengidd.two_sector.tables import run_experiments

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    given, made, params = snakemake.input, snakemake.output, snakemake.params
    with job("Solving the two-sector model", snakemake.log[0]):
        settings = TwoSectorSettings.model_validate(params.settings)
        tables = run_experiments(load_study(settings, Path(params.sam), params.config))
        for name, table in tables._asdict().items():
            publish_csv(table, made[name])
        with atomic(made.summary) as draft:
            draft.write_text(summarise(tables, Path(made.economy).resolve().parent), "utf-8")
