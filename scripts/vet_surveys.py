"""Decide which surveys fall back to their deciles."""

from functools import partial
from typing import TYPE_CHECKING

from opengidd.accounts.reconcile import reconcile, survey_dollars
from opengidd.core.fallback import Failed
from opengidd.core.jobs import job
from opengidd.files.storage import load, save
from opengidd.micro.base_year import base_year_mean
from opengidd.micro.settings import PassThrough
from opengidd.micro.vetting import find_fallbacks
from opengidd.survey.settings import SurveySettings

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    given, made, params = snakemake.input, snakemake.output, snakemake.params
    with job("Vetting the surveys that may fall back", snakemake.log[0]):
        economy, demography, lined_up = map(load, (given.economy, given.demography, given.lined_up))

        def trial(country: str, prepared: str, totals: str) -> Failed | None:
            survey, settings = load(prepared), SurveySettings(**params.surveys[country])
            if isinstance(survey, Failed):
                return survey
            year, pass_through = demography.base_year, PassThrough(**params.pass_through)
            base_year_mean(survey, settings, lined_up.get(country), economy, year, pass_through)
            if given.accounts:
                wanted, accounts = {country: settings.reconcile}, load(given.accounts[0])
                dollars, _ = survey_dollars({country: load(totals)}, wanted, demography, economy)
                reconcile(accounts.data, accounts.roles, load(given.paths[0]).members, dollars)
            return None

        files = zip(params.surveys, given.prepared, given.totals, strict=True)
        reasons, notes = find_fallbacks(
            {each[0]: partial(trial, *each) for each in files}, lined_up
        )
        save(reasons, made.reasons)
        save(notes, made.notes)
