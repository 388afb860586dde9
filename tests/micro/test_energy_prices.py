"""Dearer energy costs households what the macro model says, shared by their own budgets."""

import numpy as np
import pytest
from tests.micro.test_simulation import THEN

from opengidd.demand.published import PUBLISHED
from opengidd.measures.distribution import Distribution
from opengidd.micro.prices import cost_of_living


@pytest.mark.parametrize("surveyed", [0.04, 0.15])
def test_taxes_and_margins_in_a_surveys_energy_do_not_rise_with_the_fuel(surveyed):
    """Fuel is 4 percent of spending, and its price rises 10 percent against all others. The poor
    half has twice the budget share of the rich half, which spends three times as much."""
    people = Distribution([10, 30], [1, 1])
    budgets = np.column_stack([[0.2, 0.2], surveyed * np.array([1.6, 0.8])])
    then = THEN._replace(prices=np.ones(3), energy_share=0.04, food_share=0.2)
    index = 1.1**0.04
    rest = 1.1 ** (0.04 / 0.8)  # goods and services hold the energy
    now = then._replace(prices=np.array([1, rest, rest]) / index, energy_price=1.1 / index)
    poor, rich = cost_of_living(PUBLISHED, budgets, people, then, now)
    assert poor / rich == pytest.approx(1.1 ** (0.064 - 0.032), abs=1e-5)
