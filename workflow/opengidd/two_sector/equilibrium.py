"""Solve the two-sector model (equations 2.1 to 2.20). The exchange rate is the numeraire.

Two unknowns settle all else: the domestic good's price, and the division of labour between the
sectors. They equalise wages and clear the domestic market. The trade balance is then met by
Walras' law, which is checked.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import root
from scipy.special import expit

from opengidd.core.arrays import Floats
from opengidd.core.errors import ConvergenceError, InputError
from opengidd.two_sector.model import Model, Policy

_TOLERANCE = 1e-10
_SMALLEST_STEP = 1e-3


@dataclass(frozen=True)
class State:
    """Quantities are in base-year prices, and values in foreign currency."""

    output: Floats  # (sector)
    factors: Floats  # (factor, sector)
    imports: Floats  # (good)
    home_sales: Floats  # (good)
    consumption: Floats  # (group)
    producer_prices: Floats  # (sector)
    factor_prices: Floats  # (factor)
    composite_prices: Floats  # (good)
    revenue: float
    gaps: Floats
    """Relative errors: in equal wages, the domestic market, and the trade balance."""


def solve(model: Model, policy: Policy) -> State:
    """Return the equilibrium, walking up a large shock in steps."""
    base, change = np.array(model.base), np.array(policy) - np.array(model.base)
    unknowns = np.array([0.0, np.log(model.base_factors[0, 0] / model.base_factors[0, 1])])
    done, step = 0.0, 1.0
    while done < 1:
        reach = min(1.0, done + step)
        found = _find(model, Policy(*(base + reach * change)), unknowns)
        if found is not None:
            unknowns, done, step = found, reach, 2 * step
        elif (step := step / 2) < _SMALLEST_STEP:
            raise ConvergenceError(
                f"no equilibrium in which both sectors produce was found beyond {done:.0%} of "
                "the shock. Make the shock smaller, and check its units."
            )
    state = _state(model, policy, unknowns)
    if state.consumption.min() <= 0:
        raise InputError(
            f"the group '{model.groups[state.consumption.argmin()]}' would owe more in transfers "
            "than it earns. Make the shock smaller, or lower the group's share of it."
        )
    return state


def _find(model: Model, policy: Policy, start: Floats) -> Floats | None:
    with np.errstate(all="ignore"):  # a trial point may lie where nothing is defined
        found = root(lambda shift: _state(model, policy, start + shift).gaps[:2], [0, 0], tol=1e-13)
        state = _state(model, policy, start + found.x)
    is_solved = (np.abs(state.gaps) < _TOLERANCE).all()
    is_feasible = state.factor_prices.min() > 0 and state.home_sales[0] > 0
    return start + found.x if is_solved and is_feasible else None


def _state(model: Model, policy: Policy, unknowns: Floats) -> State:
    """The unknowns are the logs of the domestic price and of export over domestic employment."""
    world_prices = np.array([policy.final_import_price, policy.intermediate_import_price])
    tariffs = np.array([policy.final_tariff, policy.intermediate_tariff])
    producer_prices = np.array([policy.export_price * (1 - policy.export_tax), np.exp(unknowns[0])])
    home_price = producer_prices[1] * (1 + policy.sales_tax)  # 2.10
    import_prices = world_prices * (1 + tariffs)  # 2.9
    final_price, final_mix = model.final.cheapest_mix(np.array([import_prices[0], home_price]))
    input_price, input_mix = model.intermediate.cheapest_mix(
        np.array([import_prices[1], home_price])
    )

    # Facing the same factor prices, the sectors keep their ratio of capital intensities.
    base_odds = np.log(model.base_factors[:, 0] / model.base_factors[:, 1])
    odds = base_odds + unknowns[1] - base_odds[0]
    supplies = model.base_factors.sum(1)
    factors = supplies[:, None] * expit(np.column_stack([odds, -odds]))  # 2.19
    output = model.productivity * (factors**model.cost_shares).prod(0)  # 2.1
    value_added = (producer_prices - model.intermediate_use * input_price) * output  # 2.4
    payments = model.cost_shares * value_added  # 2.2, 2.3
    wages = payments[0] / factors[0]
    inputs = input_mix * (model.intermediate_use @ output)  # 2.16

    # 2.14. Tariffs on final goods are both paid out of income and returned to it.
    duty = tariffs * world_prices
    other_revenue = (
        policy.export_tax * policy.export_price * output[0]
        + policy.sales_tax * producer_prices[1] * output[1]
        + duty[1] * inputs[0]
    )
    other_income = value_added.sum() + other_revenue + policy.foreign_transfers
    finals = final_mix * other_income / (final_price - duty[0] * final_mix[0])
    revenue = other_revenue + duty[0] * finals[0]
    income = (  # 2.13
        model.ownership @ payments.sum(1)
        + model.government.divide(revenue)
        + model.foreign.divide(policy.foreign_transfers)
    )

    imports, home_sales = np.column_stack([finals, inputs])
    deficit = world_prices @ imports - policy.export_price * output[0]
    gaps = [
        (wages[0] - wages[1]) / np.abs(wages).sum(),
        home_sales.sum() / output[1] - 1,  # 2.17
        (deficit - policy.foreign_transfers) / np.abs(income).sum(),  # 2.20
    ]
    return State(
        output=output,
        factors=factors,
        imports=imports,
        home_sales=home_sales,
        consumption=income / final_price,  # 2.15
        producer_prices=producer_prices,
        factor_prices=payments.sum(1) / supplies,
        composite_prices=np.array([final_price, input_price]),
        revenue=float(revenue),
        gaps=np.array(gaps),
    )
