"""Reconcile the database with the surveys."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from opengidd.accounts.reconcile import reconcile, survey_dollars
from opengidd.accounts.write import write_gtap
from opengidd.core.jobs import job
from opengidd.files.storage import load, save
from opengidd.files.tables import write_csv

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    given, made, params = snakemake.input, snakemake.output, snakemake.params
    with job("Reconciling surveys with value added", snakemake.log[0]):
        accounts = load(given.accounts)
        totals = dict(zip(params.wanted, map(load, given.totals), strict=True))
        for country in load(given.fallbacks[0]) if given.fallbacks else ():
            del totals[country]
        dollars, notes = survey_dollars(
            totals, params.wanted, load(given.demography), load(given.economy)
        )
        data, changes = reconcile(accounts.data, accounts.roles, load(given.paths).members, dollars)
        save(replace(accounts, data=data), made.accounts)
        save(notes, made.notes)
        write_csv(changes, made.changes)
        write_gtap(data, Path(made.har[0]).parent)
