"""Tabulate every scenario's emissions, warming and damages."""

from pathlib import Path
from typing import TYPE_CHECKING

from opengidd.climate.settings import ClimateSettings
from opengidd.core.jobs import job
from opengidd.files.storage import load, save
from opengidd.files.tables import read_own_csv, write_csv
from opengidd.report.climate import climate_tables

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    given, made, params = snakemake.input, snakemake.output, snakemake.params
    with job("Tabulating emissions and warming", snakemake.log[0]):
        climate, damages, notes = climate_tables(
            dict(zip(params.settings, map(read_own_csv, given.regions), strict=True)),
            {name: ClimateSettings(**settings) for name, settings in params.settings.items()},
            params.damaged,
            {name: Path(path) for name, path in params.files.items()},
            load(given.economy).countries,
            load(given.paths),
        )
        write_csv(climate, made.climate)
        write_csv(damages, made.damages)
        save(notes, made.notes)
