"""Lay climate damages on the model's givens."""

from dataclasses import replace

import numpy as np

from opengidd.accounts.goods import SERVICES
from opengidd.cge.exogenous import Exogenous
from opengidd.cge.model import Model
from opengidd.cge.state import State
from opengidd.climate.damages import CHANNELS, GDP
from opengidd.climate.read import Climate
from opengidd.core.arrays import Floats, shares


def with_damages(model: Model, given: Exogenous, climate: Climate, output: Floats) -> Exogenous:
    """Return the givens of the year after those whose output (year, region) is known."""
    assert climate.damages is not None
    change: dict[str, Floats] = dict.fromkeys(CHANNELS, np.zeros(output.shape[1]))
    change |= climate.damages.by_region(climate.atmosphere.warming(output))
    roles = model.roles
    services = roles.goods[model.data.main_product] == SERVICES
    heat = np.where(
        roles.farm,
        change["heat_farm"][:, None],
        np.where(services, change["heat_services"][:, None], change["heat_industry"][:, None]),
    )
    labour = roles.of("unskilled", "skilled")
    return replace(
        given,
        productivity=given.productivity + change["farm"][:, None] * roles.farm,
        factor_productivity=given.factor_productivity + heat[:, None] * labour[:, None],
        endowment=given.endowment + change["land"][:, None] * roles.of("land"),
    )


def gdp_effect(
    model: Model, climate: Climate, output: Floats, last: State
) -> tuple[Floats, Floats]:
    """Return next year's log change in GDP (r), and how it is shifted between sectors (r, a).

    To a first approximation the shift leaves GDP alone, and gives farms `farm_weight` times the
    others' change in productivity.
    """
    assert climate.damages is not None
    change = climate.damages.by_region(climate.atmosphere.warming(output))[GDP]
    weights = np.where(model.roles.farm, climate.damages.farm_weight, 1.0)
    mean = shares(last.demand.factors.sum(1)) @ weights
    return change, change[:, None] * (weights / mean[:, None] - 1)
