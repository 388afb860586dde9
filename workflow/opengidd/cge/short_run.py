"""What makes a scenario's first years differ from its last: workers move slowly, and food comes
from abroad when a harvest fails."""

from dataclasses import replace

import numpy as np

from opengidd.cge.exogenous import Exogenous
from opengidd.cge.factors import ADJUSTED_YEARLY
from opengidd.cge.labour import Workforce
from opengidd.cge.model import Model
from opengidd.cge.state import State
from opengidd.cge.trends import farm_odds
from opengidd.core.arrays import Floats, shares

RELIEF = 0.8
"""The part of a lost harvest that imports make up at once. It is set so that farming's share of GDP
falls as it has after real failures; see docs/scenarios.md."""
ON_CREDIT = 0.5
"""The part of those imports that aid, loans and reserves pay for. It is our assumption."""


class SlowWorkers:
    """Each year the log odds of farm work close a part of the gap to where pay would take them."""

    def __init__(self, model: Model, workforce: Workforce, base: State) -> None:
        self.model, self.workforce, self.wanted = model, workforce, base.factor_supply
        self.gap = np.zeros_like(self.wanted.farm_odds)

    def odds(self, usual: Floats) -> Floats:
        """Return `Exogenous.farm_odds`, given the baseline's outcome this year."""
        wanted = farm_odds(self.model, self.workforce, self.wanted)
        return ADJUSTED_YEARLY * wanted + (1 - ADJUSTED_YEARLY) * (usual + self.gap)

    def update(self, usual: Floats, state: State) -> None:
        supply = state.factor_supply
        wanted = (supply.farm_odds - (1 - ADJUSTED_YEARLY) * (usual + self.gap)) / ADJUSTED_YEARLY
        self.wanted, self.gap = supply._replace(farm_odds=wanted), supply.farm_odds - usual


class Harvests:
    """A loss that lasts comes to be expected, and is then met by ordinary trade alone."""

    def __init__(self, model: Model) -> None:
        self.model, self.expected = model, np.zeros(model.data.costs.shape)

    def with_relief(self, usual: Exogenous, shocked: Exogenous, last: State) -> Exogenous:
        model = self.model
        supplied = (shocked.endowment - usual.endowment) * model.roles.of("land")
        factors = shocked.factor_productivity - usual.factor_productivity + supplied[..., None]
        harvest = (
            shocked.productivity
            - usual.productivity
            + (model.production.factor_shares * factors).sum(1)
        )
        # What strikes every sector alike is no harvest.
        others = np.average(harvest, 1, model.data.costs * ~model.roles.farm + 1e-12)
        harvest = (harvest - others[:, None]) * model.roles.farm
        lost = np.maximum(-np.expm1(harvest - self.expected), 0)
        self.expected += ADJUSTED_YEARLY * (harvest - self.expected)
        if lost.max() < 1e-9:
            return shocked
        # Nor is there food to spare for a loss that the whole world shares.
        lost = np.maximum(lost - (shares(last.demand.costs, 0) * lost).sum(0), 0)
        by_good = np.einsum("rca,ra->rc", shares(model.data.make_basic), lost)
        at_home = last.demand.purchases.domestic / np.exp(last.prices.home) + last.given.relief
        relief = np.minimum(RELIEF * by_good * (at_home + last.trade.exports), at_home / 2)
        relief *= model.benchmark.imports > 0
        credit = (
            ON_CREDIT * (relief * np.exp(last.prices.trade.imports)).sum(1) / last.demand.funds.gdp
        )
        return replace(shocked, relief=relief, balance_share=shocked.balance_share - credit)
