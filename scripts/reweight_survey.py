"""Reweight one survey for every year, and fit its equations."""

from typing import TYPE_CHECKING

import pandas as pd

from opengidd.core.fallback import Failed, attempt
from opengidd.core.jobs import job
from opengidd.files.storage import load, save
from opengidd.files.tables import write_csv
from opengidd.micro.prepare import prepare
from opengidd.micro.settings import Reweighting

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    given, made, params = snakemake.input, snakemake.output, snakemake.params
    with job(f"Reweighting {snakemake.wildcards.country}", snakemake.log[0]):
        done = attempt(
            params.may_fail,
            prepare,
            load(given.survey),
            load(given.incomes),
            load(given.demography),
            params.years,
            Reweighting(**params.settings),
        )
        nothing = pd.DataFrame({"country": []})
        prepared, ranges, notes = (done, nothing, []) if isinstance(done, Failed) else done
        save(prepared, made.prepared)
        save(notes, made.notes)
        write_csv(ranges, made.weights)
