"""Read population and education."""

from typing import TYPE_CHECKING

from opengidd.core.jobs import job
from opengidd.drivers.demography import build_demography
from opengidd.files.reading import Reading
from opengidd.files.storage import save
from opengidd.files.tables import write_csv
from opengidd.sources.load import load_drivers

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    made, params = snakemake.output, snakemake.params
    with job("Reading population and education", snakemake.log[0]):
        drivers, notes = load_drivers(
            params.files, params.base_year, reading=Reading(**params.reading)
        )
        save(build_demography(**drivers, base_year=params.base_year), made.demography)
        save(notes, made.notes)
        for name, driver in drivers.items():
            write_csv(driver.table, made[name])
