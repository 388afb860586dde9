"""The people of a Shared Socioeconomic Pathway other than SSP2, and households to match them."""

from dataclasses import dataclass
from pathlib import Path

from opengidd.drivers.demography import Demography, on_pathway
from opengidd.drivers.published.people import read_ssp_population
from opengidd.micro.prepare import Prepared, prepare
from opengidd.micro.settings import Reweighting
from opengidd.pipeline.stages.drivers import National, People
from opengidd.pipeline.stages.surveys import Surveyed
from opengidd.pipeline.work import Result, Work


@dataclass(frozen=True)
class Reweighted(Result):
    households: tuple[Prepared, float] | None


def project_population(
    work: Work,
    ssp: str,
    own: Path,
    middle: Path,
    demography: Demography,
    national: National,
    observed_until: int,
) -> People:
    """Move the population by an SSP's ratio to SSP2."""
    work.say(f"Reading the population of {ssp}")
    people = read_ssp_population(own), read_ssp_population(middle)
    moved, notes = on_pathway(
        demography, *people, national.economy.countries["region"], observed_until
    )
    return People(moved, notes=notes)


def reweight_survey(
    work: Work, kept: Surveyed, demography: Demography, years: list[int], settings: Reweighting
) -> Reweighted:
    """Reweight a survey to another SSP's people."""
    if kept.survey is None or kept.households is None:
        return Reweighted(None)
    work.say(f"Reweighting {kept.survey.country}")
    prepared, _, notes = prepare(kept.survey, kept.incomes, demography, years, settings)
    return Reweighted((prepared, kept.households[1]), notes=notes)
