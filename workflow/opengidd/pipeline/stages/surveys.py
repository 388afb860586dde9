"""All the costly work on one survey. None of it depends on the CGE or on another survey."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from opengidd.accounts.value_added import ValueAdded, value_added
from opengidd.config.plan import SurveyFiles
from opengidd.core.arrays import Floats
from opengidd.core.errors import InputError, OpenGIDDError, listing
from opengidd.core.notes import OWN_NOTES, Note
from opengidd.drivers.demography import Demography
from opengidd.drivers.from_surveys import unchanging
from opengidd.micro.base_year import base_year_mean, local_per_dollar
from opengidd.micro.by_source import farm_share_of
from opengidd.micro.mixes import with_national_mix
from opengidd.micro.prepare import Prepared, prepare
from opengidd.micro.settings import PassThrough, Reweighting
from opengidd.pipeline.stages.accounts import Evidence
from opengidd.pipeline.stages.drivers import National
from opengidd.pipeline.work import Result, Work
from opengidd.survey.coverage import people_of
from opengidd.survey.harmonised import Survey
from opengidd.survey.incomes import FactorIncomes, factor_incomes
from opengidd.survey.load import load_survey
from opengidd.survey.settings import SurveySettings

_NO_LAND = "Without a database, all of farming's property income counts as capital's."
_NATIONAL_MIX = "It reports no sources of income; each segment's are fitted to the accounts."
_USUAL_MIX = "It has no sources of income and no farm_share; used Mexico's and Chile's sources."


@dataclass(frozen=True)
class Surveyed(Result):
    """A survey that failed, and may fall back, has only its `evidence`."""

    evidence: Evidence
    survey: Survey | None = None
    incomes: FactorIncomes | None = None
    households: tuple[Prepared, float] | None = None
    """With their mean welfare in the base year, in dollars a day."""
    local: float = 1.0
    """A year's amount in the survey's own prices, for each dollar a day."""
    people: Floats = field(default_factory=lambda: np.zeros(0))
    """Those whom it represents, by sex and age."""
    farm_share: float = np.nan
    """Of their income from work and property."""


def harmonise_survey(
    work: Work,
    country: str,
    files: SurveyFiles,
    settings: SurveySettings,
    demography: Demography | None,
    national: National,
    land_shares: Mapping[str, float] | None,
    accounts: Mapping[str, ValueAdded] | None,
    years: list[int],
    reweighting: Reweighting,
    pass_through: PassThrough,
    may_fail: bool,
) -> Surveyed:
    """Read one country's survey, split its incomes and reweight it to each year.

    Without `demography`, the study reads no published figures, and the survey stands as it is.
    """
    try:
        work.say(f"Reading the survey of {country}")
        survey, incomes = load_survey(country, settings, files.path, files.tables), None
        notes, people = survey.notes, people_of(survey)
        if demography is None:
            notes += _alone(survey, years[0])
            demography = unchanging({country: people}, years)
        if survey.has_income_sources:
            # A country that no region holds is reported when the regions are gathered.
            land = (land_shares or {}).get(country, 0.0)
            incomes = factor_incomes(survey, land, settings.farm_rent, settings.exchange_rate)
            notes += [Note("incomes", country, _NO_LAND)] if land_shares is None else []
            notes += incomes.notes
        elif unused := survey.unused_sources:
            message = f"The survey gives no wages or earnings, so {listing(unused)} cannot be used."
            notes.append(Note(OWN_NOTES, country, message))
        work.say(f"Reweighting {country}")
        prepared, ranges, remarks = prepare(survey, incomes, demography, years, reweighting)
        if incomes is None and survey.has_labour_module:
            own = (accounts or value_added(None, national.economy, years[0])).get(country)
            prepared = with_national_mix(prepared, own.shares) if own else prepared
            notes.append(Note("incomes", country, _NATIONAL_MIX if own else _USUAL_MIX))
        published = national.lined_up.get(country)
        mean, doubts = base_year_mean(
            prepared, settings, published, national.economy, years[0], pass_through
        )
    except OpenGIDDError as error:
        if not may_fail:
            raise
        return Surveyed(Evidence(None, False, may_fail, str(error)))
    evidence = Evidence(incomes.totals if incomes else None, settings.reconcile, may_fail)
    notes += remarks + doubts
    known = national.others["distributions"], national.economy, years[0], pass_through
    local = local_per_dollar(prepared, settings, mean, *known)
    farm = farm_share_of(prepared, prepared.surveyed)
    households, tables = (prepared, mean), {"weights": ranges}
    return Surveyed(
        evidence, survey, incomes, households, local, people, farm, notes=notes, tables=tables
    )


def _alone(survey: Survey, base_year: int) -> list[Note]:
    if survey.year != base_year:
        raise InputError(
            f"{survey.source}: the survey is of {survey.year}, but years.base is {base_year}. "
            f"Start in its year, or give surveys.{survey.country} its 'year' so that published "
            "figures can bridge the gap."
        )
    homes = survey.households
    remarks = [
        "No published figure was read, so nothing checked the survey's mean in PPP dollars, or its "
        f"population of {homes['weight'] @ homes['size']:,.0f}."
    ]
    if len(survey.persons) < 0.9 * homes["size"].sum():
        remarks.append("The survey does not list every member. Those not listed count as adults.")
    return [Note(OWN_NOTES, survey.country, remark) for remark in remarks]
