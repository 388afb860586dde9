"""The steps of the microsimulation, in order. Each takes a country from one state to the next."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from opengidd.core.arrays import Floats, Ints
from opengidd.demand.aidads import Aidads
from opengidd.drivers.history import Convergence
from opengidd.linkage.table import Macro
from opengidd.measures.distribution import Distribution, SmoothDistribution
from opengidd.measures.reshape import flat_tax, smoothed, stretched
from opengidd.micro.anchoring import as_before, by_rank
from opengidd.micro.by_source import assign_by_source
from opengidd.micro.migrate import migrate, target_farm_shares
from opengidd.micro.population import Population
from opengidd.micro.prepare import Prepared
from opengidd.micro.prices import deflate
from opengidd.micro.second_jobs import income_kept
from opengidd.micro.settings import Assignment
from opengidd.micro.transfer import Payment
from opengidd.micro.wage_gaps import WageRatios, assign_wages, target_ratios


@dataclass(frozen=True)
class State:
    people: Distribution
    """In dollars a day."""
    households: Population | None = None
    """A country with only a published distribution has none."""
    rows: Ints | None = None
    """The household of each record of `people`."""

    def with_welfare(self, welfare: Floats) -> "State":
        """Change welfare in a way that keeps everyone's rank."""
        return replace(self, people=self.people.with_welfare(welfare))


@dataclass(frozen=True)
class Outlook:
    """What is known of a country beyond the macro model's results."""

    observed_until: int | None = None
    """The year from which it is projected; by default, the base year."""
    anchors: Mapping[int, Distribution] | None = None
    """Its published distribution in each year up to that one. None if the run has no anchoring."""
    convergence: Convergence = field(default_factory=Convergence)
    chosen: bool = True
    """Whether the inequality step applies to it."""
    payment: Payment | None = None
    years: Collection[int] | None = None
    """Those that are wanted; by default, all."""
    pays_dividend: bool = False
    """Whether any country of the scenario does."""


@dataclass(frozen=True)
class Country:
    """What stays the same from step to step, and from year to year."""

    start: State
    survey: Prepared | None
    welfare_type: str
    population: Mapping[int, float]
    macro: Mapping[int, Macro]
    """The first year is the base year."""
    settings: Assignment
    preferences: Aidads | None
    """Without them, prices touch all households alike."""
    outlook: Outlook
    anchored: dict[str, Distribution] = field(default_factory=dict)
    """The last observed year's people, `before` and `after` anchoring, once it is simulated."""

    @cached_property
    def base_year(self) -> int:
        return next(iter(self.macro))

    @property
    def then(self) -> Macro:
        return self.macro[self.base_year]

    @property
    def base(self) -> Population:
        assert self.start.households is not None
        return self.start.households

    @cached_property
    def dollars(self) -> float:
        """Turns the households' own units into dollars a day."""
        return self.start.people.mean / self.base.mean()

    def state_of(self, households: Population, order: Ints | None = None) -> State:
        return ranked(households, self.dollars, type(self.start.people), order)

    def evened(self, households: Population) -> State:
        """Synthetic records stand for a smooth distribution. If it kept their lumps, a scenario's
        effect would jump as single records cross the poverty line."""
        state = self.state_of(households)
        if not isinstance(state.people, SmoothDistribution):
            return state
        return state.with_welfare(smoothed(state.people, self.start.people))

    def farm_shares(self, year: int) -> Floats:
        now = self.macro[year].farm_shares
        return target_farm_shares(self.base.workers, self.then.farm_shares, now)

    def wage_ratios(self, year: int) -> WageRatios:
        by_source = self.settings.income_assignment == "by_source"
        surveyed = self.base.workers.mean_earnings
        return target_ratios(surveyed, self.then.wages, self.macro[year].wages, by_source)


def ranked(
    households: Population, dollars: float, kind: type[Distribution], order: Ints | None = None
) -> State:
    """`order` spares the sorting, if it has every household in order of welfare."""
    welfare, people = households.welfare, households.households.people
    rows = order if order is not None and order.size == welfare.size else np.argsort(welfare)
    rows = rows if people.all() else rows[people[rows] > 0]
    return State(kind(dollars * welfare[rows], people[rows]), households, rows)


def demography(country: Country, year: int, state: State) -> State:
    if country.survey is None:
        people = state.people
        return State(type(people)(people.welfare, people.share * country.population[year]))
    if year == country.base_year:
        return state
    return country.state_of(country.survey.reweighted(year), state.rows)


def migration(country: Country, year: int, state: State) -> State:
    if state.households is None or year == country.base_year:
        return state
    return country.state_of(migrate(state.households, country.farm_shares(year)))


def wage_gaps(country: Country, year: int, state: State) -> State:
    survey, then, now = country.survey, country.then, country.macro[year]
    if survey is None or state.households is None or year == country.base_year:
        return state
    if country.settings.income_assignment == "wage_gaps":
        return country.evened(assign_wages(state.households, country.wage_ratios(year)))
    wages, others = now.wages / then.wages, now.other_incomes / then.other_incomes
    kept = 1.0
    if not survey.by_person:  # a household then counts as one worker, whatever its members' ages
        ageing = survey.working_age[year] / survey.working_age[country.base_year]
        wages, kept = wages * ageing, income_kept(survey, country.base, then, now, ageing)
    paid = assign_by_source(survey, country.base, state.households, wages, others, kept)
    return country.evened(paid)


def growth(country: Country, year: int, state: State) -> State:
    """Equation 6.3, printed as 5.3, with the trend and the gap from it each at its own rate.

    Surveys drift from the national accounts over time, but do not for that miss part of a shock.
    """
    then, now, settings = country.then, country.macro[year], country.settings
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
    return (
        state.with_welfare((1 - share) * people.welfare + share * people.mean) if share else state
    )


def transfer(country: Country, year: int, state: State) -> State | None:
    payment = country.outlook.payment
    if payment is None:
        return None
    people = state.people
    received, rate = payment.budget(people, year)
    if rate == 0:
        return state
    welfare = people.welfare + received - rate * np.maximum(people.welfare, 0)
    order = np.argsort(welfare, kind="stable")  # a recipient may pass someone who gets nothing
    people = type(people)(welfare[order], people.share[order] * people.population)
    return replace(state, people=people, rows=None if state.rows is None else state.rows[order])


def prices(country: Country, year: int, state: State) -> State:
    """Published distributions stand as they are, so only later changes in prices count."""
    since = max(country.outlook.anchors or [country.base_year])
    change, people = country.macro[year].prices / country.macro[since].prices, state.people
    if country.preferences is None or year <= since or (change == change[0]).all():
        return state
    return state.with_welfare(deflate(country.preferences, change, people.welfare, people.share))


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
    )
}
"""By the names that they have in the cube."""
