"""Read the pay gaps between sectors and skills."""

from typing import TYPE_CHECKING

from opengidd.core.jobs import job
from opengidd.files.reading import Reading
from opengidd.files.storage import save
from opengidd.files.tables import write_csv
from opengidd.sources.load import load_drivers

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    made, params = snakemake.output, snakemake.params
    with job("Reading pay gaps", snakemake.log[0]):
        drivers, notes = load_drivers(
            params.files, params.base_year, reading=Reading(**params.reading)
        )
        write_csv(drivers["pay_gaps"].table, made.pay_gaps)
        save(notes, made.notes)
