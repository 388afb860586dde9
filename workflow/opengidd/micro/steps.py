"""The steps of the microsimulation, in order. Each takes a country from one state to the next."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from opengidd.core.arrays import Floats
from opengidd.linkage.table import FORECAST, Macro
from opengidd.measures.reshape import flat_tax, stretched
from opengidd.micro.anchoring import as_before, by_rank
from opengidd.micro.by_source import Growth, assign_by_source
from opengidd.micro.country import Country, State
from opengidd.micro.damages import towards_the_poor
from opengidd.micro.migrate import migrate
from opengidd.micro.population import Population
from opengidd.micro.prices import cost_of_living, deflate
from opengidd.micro.second_jobs import income_kept
from opengidd.micro.sectors import assign_by_sector
from opengidd.micro.wage_gaps import assign_wages


def demography(country: Country, year: int, state: State) -> State:
    if country.survey is None:
        total = country.population[year]
        if country.then.forecast is not None:
            total = country.population[country.base_year] * country.macro[year].population
        return state.with_population(total)
    if year == country.base_year:
        return state
    if country.then.forecast is not None:  # the sheet says nothing of who ages or moves
        return state.with_population(state.people.population * country.macro[year].population)
    return country.state_of(country.survey.reweighted(year), state.rows)


def migration(country: Country, year: int, state: State) -> State:
    if state.households is None or year == country.base_year or country.then.forecast is not None:
        return state
    return country.state_of(migrate(state.households, country.farm_shares(year)))


def wage_gaps(country: Country, year: int, state: State) -> State:
    survey, then, now = country.survey, country.then, country.macro[year]
    if survey is None or state.households is None or year == country.base_year:
        return state
    if now.forecast is not None:
        richer = country.state_of(by_sector(country, year)[0])
        return richer.with_population(state.people.population)
    if country.settings.income_assignment == "wage_gaps":
        return country.evened(assign_wages(state.households, country.wage_ratios(year)))
    kept = 1.0
    if not survey.by_person:
        kept = income_kept(survey, country.base, then, now, _ageing(country, year))
    growth = income_growth(country, year)
    paid = assign_by_source(survey, country.base, state.households, growth, kept, country.receipts)
    return country.evened(paid)


def by_sector(country: Country, year: int) -> tuple[Population, Floats]:
    """Apply a forecast. The baseline's growth, and a scenario's gap from it, pass at their
    rates."""
    now, survey, kind = country.macro[year], country.survey, country.welfare_type
    assert survey is not None

    def indices(macro: Macro) -> Floats:
        assert macro.forecast is not None
        return np.append(macro.forecast, macro.consumption_per_head)

    own, usual = indices(now), indices(now.baseline or now)
    usual = np.where(np.isnan(usual), usual[-1], usual)  # remittances then follow GDP
    passed = usual ** getattr(country.settings.pass_through, kind)
    passed *= (own / usual) ** getattr(country.settings.scenario_pass_through, kind)
    passed[FORECAST.index("employment")] = own[FORECAST.index("employment")]
    return assign_by_sector(survey, country.base, passed[:-1], passed[-1], country.receipts)


def income_growth(country: Country, year: int) -> Growth:
    then, now = country.then, country.macro[year]
    growth = Growth(
        now.wages / then.wages * _ageing(country, year), now.other_incomes / then.other_incomes
    )
    if (usual := now.baseline) is None or country.outlook.by_rank is None:
        return growth
    gaps = np.concatenate([now.wages / usual.wages, now.other_incomes / usual.other_incomes])
    # Money from abroad does not fall with incomes at home, and buys more when the currency does.
    return growth._replace(
        remitted=usual.exchange_rate / now.exchange_rate / gaps[-1],
        from_abroad=now.from_abroad - usual.from_abroad,
        gaps=gaps,
    )


def _ageing(country: Country, year: int) -> float:
    """Without earnings by person a household counts as one worker, whatever its members' ages."""
    survey = country.survey
    assert survey is not None
    if survey.by_person:
        return 1.0
    return survey.working_age[year] / survey.working_age[country.base_year]


def growth(country: Country, year: int, state: State) -> State:
    """Equation 6.3, printed as 5.3, with the trend and the gap from it each at its own rate.

    Surveys drift from the national accounts over time, but do not for that miss part of a shock.
    """
    then, now, settings = country.then, country.macro[year], country.settings
    if now.forecast is not None and country.survey:  # the sectors have settled the mean
        return state
    trend = now.trend / then.trend
    gap = now.consumption_per_head / then.consumption_per_head / trend
    mean = country.start.people.mean * trend ** getattr(settings.pass_through, country.welfare_type)
    mean *= gap ** getattr(settings.scenario_pass_through, country.welfare_type)
    return replace(state, people=state.people.scaled(mean / state.people.mean))


def anchoring(country: Country, year: int, state: State) -> State | None:
    """Take each observed year's published distribution, and carry the last correction forward."""
    anchors, last = country.outlook.anchors, country.anchored
    if not anchors:
        return None if anchors is None else state
    if year not in anchors:
        return state.with_welfare(as_before(state.people, last["before"], last["after"]))
    after = state.with_welfare(by_rank(state.people, anchors[year]))
    last.update(before=state.people, after=after.people)
    return after


def inequality(country: Country, year: int, state: State) -> State | None:
    settings, outlook = country.settings.inequality, country.outlook
    if settings.rule == "none":
        return None
    years = year - max(outlook.observed_until or country.base_year, (settings.start or 0) - 1)
    if years <= 0 or not outlook.chosen:
        return state
    if settings.rule == "convergence":
        start = country.anchored.get("after", country.start.people)
        factor = float(np.exp(outlook.convergence.change(start.gini(), years)))
    else:
        factor = (1 + settings.yearly_change) ** years
    reshape = flat_tax if settings.yearly_change < 0 else stretched
    return state.with_welfare(reshape(state.people, factor))


def dividend(country: Country, year: int, state: State) -> State | None:
    """The mean already holds the revenue, as if in proportion. This shares it equally instead."""
    if not country.outlook.pays_dividend:
        return None
    share, people = country.macro[year].dividend, state.people
    if not share:
        return state
    return state.with_welfare((1 - share) * people.welfare + share * people.mean)


def transfer(country: Country, year: int, state: State) -> State | None:
    payment = country.outlook.payment
    if payment is None:
        return None
    people = state.people
    received, rate = payment.budget(people, year)
    if rate == 0:
        return state
    return state.reranked(people.welfare + received - rate * np.maximum(people.welfare, 0))


def prices(country: Country, year: int, state: State) -> State:
    """Published distributions stand as they are, so only later changes in prices count."""
    since = max(country.outlook.anchors or [country.base_year])
    now, then, people = country.macro[year], country.macro[since], state.people
    change = now.prices / then.prices
    if country.preferences is None or year <= since or (change == change[0]).all():
        return state
    budgets = country.budget_shares(state)
    if budgets is None:
        return state.with_welfare(
            deflate(country.preferences, change, people.welfare, people.share)
        )
    real = people.welfare / cost_of_living(country.preferences, budgets, people, then, now)
    return state.reranked(real * people.mean / (people.share @ real))


def damages(country: Country, year: int, state: State) -> State | None:
    unequal = country.outlook.damages
    if unequal is None:
        return None
    if year not in unequal.usual:
        return state
    return state.with_welfare(towards_the_poor(state.people, unequal, year))


Step = Callable[[Country, int, State], State | None]
"""Gives None if the scenario does not have the step, and so for all its countries and years."""
STEPS: dict[str, Step] = {
    step.__name__: step
    for step in (
        demography,
        migration,
        wage_gaps,
        growth,
        anchoring,
        inequality,
        dividend,
        transfer,
        prices,
        damages,
    )
}
"""By the names that they have in the cube."""
