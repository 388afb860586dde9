"""Bring the published distributions to the base year."""

from typing import TYPE_CHECKING

from opengidd.core.jobs import job
from opengidd.files.reading import Reading
from opengidd.files.storage import load, save
from opengidd.files.tables import write_csv
from opengidd.micro.base_year import line_up
from opengidd.micro.settings import PassThrough
from opengidd.sources.load import load_drivers

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    given, made, params = snakemake.input, snakemake.output, snakemake.params
    with job("Bringing deciles to the base year", snakemake.log[0]):
        drivers, read = load_drivers(
            params.files, params.base_year, reading=Reading(**params.reading)
        )
        published, pass_through = drivers["distributions"], PassThrough(**params.pass_through)
        lined_up, notes = line_up(
            published, load(given.economy), params.base_year, pass_through, params.hindsight
        )
        save(lined_up, made.lined_up)
        save(read + notes, made.notes)
        write_csv(published.table, made.distributions)
