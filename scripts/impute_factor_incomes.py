"""Split one survey's incomes into the ten sources, if it has the means."""

from typing import TYPE_CHECKING

from opengidd.core.jobs import job
from opengidd.files.storage import load, save
from opengidd.survey.incomes import factor_incomes

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    given, made, params = snakemake.input, snakemake.output, snakemake.params
    country = snakemake.wildcards.country
    with job(f"Imputing the factor incomes of {country}", snakemake.log[0]):
        survey, incomes = load(given.survey), None
        if survey.has_income_sources:
            land_share = load(given.land_shares)[country]
            incomes = factor_incomes(survey, land_share, params.farm_rent, params.exchange_rate)
        save(incomes, made.incomes)
        save(incomes and incomes.totals, made.totals)
        save(incomes.notes if incomes else [], made.notes)
