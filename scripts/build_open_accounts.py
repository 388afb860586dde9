"""Estimate a database from open data."""

from pathlib import Path
from typing import TYPE_CHECKING

from opengidd.accounts.open.build import build_open_accounts
from opengidd.accounts.write import write_gtap
from opengidd.core.jobs import job
from opengidd.files.storage import load
from opengidd.files.tables import read_own_csv, write_csv
from opengidd.sources.open_data import read_open_data

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    given, made, params = snakemake.input, snakemake.output, snakemake.params
    with job("Building the open accounts", snakemake.log[0]):
        economy = load(given.economy)
        files = {name: Path(path) for name, path in params.files.items()}
        data, gaps = build_open_accounts(
            read_open_data(files, economy.countries.reset_index()),
            economy,
            load(given.demography),
            read_own_csv(given.pay_gaps),
            own=sorted({*params.surveys, *load(given.lined_up)}),
        )
        write_gtap(data, Path(made.har[0]).parent)
        write_csv(gaps, made.gaps)
