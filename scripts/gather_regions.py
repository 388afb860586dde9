"""Add the countries' drivers up to the model's regions."""

from typing import TYPE_CHECKING

from opengidd.accounts.regions import region_paths
from opengidd.core.jobs import job
from opengidd.files.storage import load, save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    given, made, params = snakemake.input, snakemake.output, snakemake.params
    with job("Adding countries up to regions", snakemake.log[0]):
        accounts, demography = load(given.accounts), load(given.demography)
        paths, notes = region_paths(
            accounts.data,
            accounts.region_of,
            demography,
            load(given.economy),
            years=range(demography.base_year, params.last_year + 1),
            required=sorted({*params.surveys, *load(given.lined_up)}),
        )
        save(paths, made.paths)
        save(notes, made.notes)
