"""Read another model's results, in place of solving ours."""

from pathlib import Path
from typing import TYPE_CHECKING

from opengidd.core.jobs import job
from opengidd.files.storage import load, save
from opengidd.files.tables import write_csv
from opengidd.linkage.external import complete_macro, read_macro
from opengidd.linkage.settings import MacroSettings

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    given, made, params = snakemake.input, snakemake.output, snakemake.params
    with job("Reading the macro results", snakemake.log[0]):
        path, countries = Path(params.path), sorted({*params.surveys, *load(given.lined_up)})
        table, notes = complete_macro(
            read_macro(path, MacroSettings(**params.settings)),
            path,
            params.scenarios,
            countries,
            params.years,
            params.strata,
        )
        write_csv(table, made.linkage)
        save(notes, made.notes)
