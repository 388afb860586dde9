"""Read and check the database, and place the countries in it."""

from pathlib import Path
from typing import TYPE_CHECKING

from opengidd.accounts.load import load_accounts
from opengidd.accounts.settings import AccountsSettings
from opengidd.core.jobs import job
from opengidd.files.storage import load, save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    given, made, params = snakemake.input, snakemake.output, snakemake.params
    with job("Reading the GTAP database", snakemake.log[0]):
        accounts = load_accounts(
            Path(params.folder),
            AccountsSettings(**params.settings),
            load(given.economy),
            params.base_year,
        )
        save(accounts, made.accounts)
        save(accounts.land_shares(), made.land_shares)
