"""Build and reweight synthetic households for each country without a survey."""

from pathlib import Path
from typing import TYPE_CHECKING

from opengidd.core.jobs import job
from opengidd.drivers.labour import labour_structure
from opengidd.files.storage import absolute, load, save
from opengidd.files.tables import read_own_csv, write_csv
from opengidd.micro.fan_out import Pool
from opengidd.micro.settings import DaskSettings, Reweighting
from opengidd.micro.stand_ins import prepare_stand_ins

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    given, made, params = snakemake.input, snakemake.output, snakemake.params
    with job("Building synthetic households", snakemake.log[0]):
        countries = sorted(set(load(given.lined_up)) - set(params.surveys))
        labour, filled = labour_structure(
            countries, load(given.economy), load(given.demography), read_own_csv(given.pay_gaps)
        )
        Path(made.folder).mkdir(exist_ok=True)
        ranges, notes = prepare_stand_ins(
            labour,
            absolute(given.demography),
            absolute(given.lined_up),
            params.years,
            Reweighting(**params.settings),
            absolute(made.folder),
            Pool(snakemake.threads, DaskSettings(**snakemake.config["dask"])),
        )
        write_csv(ranges, made.weights)
        save(filled + notes, made.notes)
