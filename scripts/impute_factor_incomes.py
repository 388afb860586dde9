"""Split one survey's incomes into the ten sources, if it has the means."""

from typing import TYPE_CHECKING, Any

from opengidd.core.fallback import Failed, attempt
from opengidd.core.jobs import job
from opengidd.core.notes import Note
from opengidd.files.storage import load, save
from opengidd.survey.incomes import FactorIncomes, factor_incomes

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

NO_LAND = "Without a database, all of farming's property income counts as capital's."

if __name__ == "__main__":
    given, made, params = snakemake.input, snakemake.output, snakemake.params
    country = snakemake.wildcards.country
    with job(f"Imputing the factor incomes of {country}", snakemake.log[0]):
        survey, notes = load(given.survey), []
        incomes: Any = survey if isinstance(survey, Failed) else None
        if not incomes and survey.has_income_sources:
            # A country that no region holds is reported when the regions are gathered.
            land_share = load(given.land_shares[0]).get(country, 0.0) if given.land_shares else 0.0
            arguments = (survey, land_share, params.farm_rent, params.exchange_rate)
            incomes = attempt(params.may_fail, factor_incomes, *arguments)
            notes = [Note("incomes", country, NO_LAND)] * (not given.land_shares)
        made_them = isinstance(incomes, FactorIncomes)
        save(incomes, made.incomes)
        save(incomes.totals if made_them else None, made.totals)
        save(notes + incomes.notes if made_them else [], made.notes)
