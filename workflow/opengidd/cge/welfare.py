"""Utility per head (`u`) and equivalent variation (`EV`)."""

from collections.abc import Callable

import numpy as np

from opengidd.accounts.database import PRIVATE
from opengidd.cge.model import Model
from opengidd.cge.state import State
from opengidd.core.arrays import Floats, ratio
from opengidd.core.errors import ConvergenceError


def welfare(model: Model, state: State, saving_price: Floats) -> tuple[Floats, Floats]:
    """Return the log change in utility, and the variation in millions of benchmark dollars."""
    budget = state.demand.budget
    government = budget.government / np.exp(state.prices.government.price)
    saving = budget.saving / np.exp(saving_price)
    if state.demand.cde is not None:
        return _with_cde(model, state, government, saving)

    # The cost of the utility from private goods, plus real government spending and saving.
    given, prices = state.given, state.prices.final.price[..., PRIVATE]
    if model.aidads:
        unit = model.household.benchmark.private * np.exp(given.population)
        private = unit * model.aidads.at_benchmark_prices(prices, budget.private / unit)
    else:
        subsistence = given.subsistence * np.exp(given.population[:, None])
        spare = budget.private - (subsistence * np.exp(prices)).sum(1)
        deflator = (given.marginal_share * prices).sum(1)
        private = subsistence.sum(1) + spare / np.exp(deflator)
    income = private + government + saving
    base = model.benchmark.income
    return np.log(income / base) - given.population, income - base


def _with_cde(
    model: Model, state: State, government: Floats, saving: Floats
) -> tuple[Floats, Floats]:
    """Utility is Cobb-Douglas in private utility, government and saving.

    Where the closure moves the saving share, both sides are judged by the new share, as in GTAP.
    """
    assert state.demand.cde is not None
    household, budget, base = model.household, state.demand.budget, model.household.benchmark
    people = np.exp(state.given.population)
    private_utility = model.unpack(state.unknowns)["utility"][:, 0]
    no_change = np.zeros_like(household.shares)

    def at_base_prices(utility: Floats) -> tuple[Floats, Floats]:
        """Return the private spending that buys this utility, and its marginal cost."""
        per_head = _root(lambda x: household.cde(no_change, x, utility).gap, utility)
        spending = base.private * np.exp(per_head) * people
        return spending, spending * household.cde(no_change, per_head, utility).cost_elasticity

    # Government and saving stand to this marginal cost as their exponents stand to the private one.
    marginal = budget.private * state.demand.cde.cost_elasticity
    parts = ((budget.government, government, base.government), (budget.saving, saving, base.saving))

    def utility_gap(utility: Floats) -> Floats:
        scale = at_base_prices(utility)[1] / marginal
        others = [now * np.log(scale * ratio(now, real, 1.0)) for now, real, _ in parts]
        return utility - private_utility + sum(others) / marginal

    private, cost = at_base_prices(_root(utility_gap, private_utility))
    income = private + cost / marginal * (budget.government + budget.saving)

    base_marginal = at_base_prices(np.zeros_like(private_utility))[1] / people
    exponent = (
        model.data.utility_scale * base_marginal / (base_marginal + base.government + base.saving)
    )
    others = [now * np.log(np.abs(ratio(real / people, then, 1.0))) for now, real, then in parts]
    utility = exponent * (private_utility + sum(others) / marginal)
    return utility, income - model.benchmark.income


def _root(function: Callable[[Floats], Floats], start: Floats) -> Floats:
    """Solve one smooth, monotonic equation for each region, by Newton's method."""
    point = start.copy()
    for _ in range(60):
        value = function(point)
        step = value * 1e-6 / (function(point + 1e-6) - value)
        point -= np.clip(step, -0.5, 0.5)
        if np.abs(step).max() < 1e-12:
            return point
    raise ConvergenceError("Equivalent variation did not converge. Check SUBP and INCP.")
