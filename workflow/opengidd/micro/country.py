"""One country, and the state of its people between the steps of the microsimulation."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.special import expit, logit

from opengidd.core.arrays import Floats, Ints, order_of, ratio
from opengidd.demand.aidads import Aidads
from opengidd.drivers.history import Convergence
from opengidd.linkage.table import Macro
from opengidd.measures.distribution import Distribution, SmoothDistribution
from opengidd.measures.reshape import smoothed
from opengidd.micro.by_rank import ByRank, Receipts
from opengidd.micro.damages import UnequalDamages
from opengidd.micro.migrate import target_farm_shares
from opengidd.micro.population import Population
from opengidd.micro.prepare import Prepared
from opengidd.micro.settings import Assignment
from opengidd.micro.transfer import Payment
from opengidd.micro.wage_gaps import WageRatios, target_ratios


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
        return State(self.people.with_welfare(welfare), self.households, self.rows)

    def with_population(self, total: float) -> "State":
        """Scale every record's weight alike."""
        people = self.people
        return replace(self, people=people.in_order(people.welfare, people.share * total))

    def reranked(self, welfare: Floats) -> "State":
        order, people = order_of(welfare), self.people
        people = people.in_order(welfare[order], people.share[order] * people.population)
        return replace(self, people=people, rows=None if self.rows is None else self.rows[order])

    @property
    def origin(self) -> Ints:
        """The survey's row for each record of `people`."""
        assert self.households is not None
        return self.households.households.origin[self.rows]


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
    by_rank: ByRank | None = None
    damages: UnequalDamages | None = None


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

    @cached_property
    def receipts(self) -> Receipts | None:
        """A survey that reports its sources of income keeps its own transfers."""
        survey, by_rank, start = self.survey, self.outlook.by_rank, self.start
        if survey is None:
            return None
        members = survey.members
        if survey.sources is not None:
            if members.remittances is None:
                return None
            return Receipts(None, ratio(members.remittances, survey.sources[:, -1]).clip(0, 1))
        if by_rank is None:
            return None
        ranks, held = np.zeros((2, len(members.size)))
        ranks[start.rows] = start.people.midranks
        held[start.rows] = start.people.share * start.people.welfare
        return by_rank.receipts(ranks, np.abs(held), members.old / members.size)

    def budget_shares(self, state: State) -> Floats | None:
        """Return each record's shares of food and energy, unless only AIDADS tells them."""
        by_rank, people = self.outlook.by_rank, state.people
        usual = by_rank.budget_shares(people.midranks, people.mean) if by_rank else None
        own = self.survey.members.budget_shares if self.survey else None
        if own is None or self.preferences is None:
            return usual
        richer: Floats
        if by_rank is None or usual is None:
            food = self.preferences.budget_shares(1.0, np.maximum(people.welfare, 0.01))[:, 0]
            usual, richer = np.column_stack([food, np.zeros_like(food)]), np.zeros(2)
        else:
            richer = by_rank.richer(people.mean, self.start.people.mean)
        own = expit(logit(own[state.origin]) + richer)
        found = np.where(np.isnan(own), usual, own)
        return found / np.maximum(found.sum(1, keepdims=True), 1)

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
    rows = order if order is not None and order.size == welfare.size else order_of(welfare)
    rows = rows if people.all() else rows[people[rows] > 0]
    return State(kind.in_order(dollars * welfare[rows], people[rows]), households, rows)
