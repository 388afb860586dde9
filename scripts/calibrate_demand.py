"""Calibrate AIDADS to each country, and raise the price of food."""

from typing import TYPE_CHECKING

from opengidd.core.jobs import job
from opengidd.demand.settings import DemandSettings
from opengidd.files.storage import load, save
from opengidd.files.tables import write_csv
from opengidd.micro.preferences import calibrate_countries, read_preferences
from opengidd.micro.prices import food_price_experiment

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    given, made, params = snakemake.input, snakemake.output, snakemake.params
    with job("Calibrating demand", snakemake.log[0]):
        settings, lined_up = DemandSettings(**params.settings), load(given.lined_up)
        table, notes = calibrate_countries(
            load(given.world),
            sorted({*params.surveys, *lined_up}),
            load(given.accounts[0]) if given.accounts else None,
            load(given.budgets).shares if settings.budget_shares == "icp" else None,
            lined_up,
            load(given.demography),
        )
        poverty, variation = food_price_experiment(
            read_preferences(table), lined_up, params.lines, settings.food_price_experiment
        )
        write_csv(table, made.parameters)
        write_csv(poverty, made.poverty)
        write_csv(variation, made.variation)
        save(notes, made.notes)
