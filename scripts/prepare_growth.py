"""Put the regions on the GDP path of another baseline."""

from typing import TYPE_CHECKING

from opengidd.accounts.regions import region_paths
from opengidd.core.jobs import job
from opengidd.drivers.economy import with_gdp
from opengidd.files.reading import Reading
from opengidd.files.storage import load, save
from opengidd.sources.load import load_drivers

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    given, made, params = snakemake.input, snakemake.output, snakemake.params
    with job(f"Reading the growth of {snakemake.wildcards.scenario}", snakemake.log[0]):
        accounts, usual = load(given.accounts), load(given.paths)
        years = range(usual.years[0], usual.years[-1] + 1)
        drivers, _ = load_drivers(
            params.files, years[0], params.ssp, reading=Reading(**params.reading)
        )
        economy = with_gdp(load(given.economy), drivers["gdp"])
        members = accounts.region_of[usual.members.index]
        paths, _ = region_paths(
            accounts.data, members, load(given.demography), economy, years, list(members.index)
        )
        save(economy, made.economy)
        save(paths, made.paths)
