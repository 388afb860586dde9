"""Read countries, GDP paths and national figures."""

from pathlib import Path
from typing import TYPE_CHECKING

from opengidd.core.jobs import job
from opengidd.drivers.economy import build_economy
from opengidd.files.reading import Reading
from opengidd.files.storage import save
from opengidd.files.tables import write_csv
from opengidd.sources.groups import country_groups
from opengidd.sources.load import load_drivers

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    made, params = snakemake.output, snakemake.params
    with job("Reading GDP paths", snakemake.log[0]):
        drivers, notes = load_drivers(
            params.files, params.base_year, params.ssp, reading=Reading(**params.reading)
        )
        economy = build_economy(**drivers)
        classes = Path(next(iter(params.files["countries"].values())))
        save(economy, made.indexed)
        save(
            country_groups(economy.countries, classes, params.base_year, Reading(**params.reading)),
            made.groups,
        )
        save(notes, made.notes)
        for name, driver in drivers.items():
            write_csv(driver.table, made[name])
