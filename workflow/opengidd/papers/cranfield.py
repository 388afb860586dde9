"""Cranfield, Preckel and Hertel (2007): Table 4, and the betas of Table 5."""

from collections.abc import Mapping

import numpy as np

from opengidd.demand.aidads import GOODS, aidads
from opengidd.demand.calibrate import tilted
from opengidd.demand.published import TABLE_3
from opengidd.papers.published import Figure, half_unit, read_printed, with_rounding

PAPER = "Cranfield 2007"
_MEAN_SPENDING = "48.97"  # Table 1
_COUNTRIES = ("Indonesia", "Philippines", "Thailand")


def figures() -> list[Figure]:
    printed = read_printed("cranfield_figures.csv").set_index("item")
    inputs = {"kappa": f"{TABLE_3[3]:.3f}", "spending": _MEAN_SPENDING}
    for name, values in zip(("alpha", "beta", "gamma"), TABLE_3[:3], strict=True):
        # A zero lies on its bound, and so is exact.
        inputs |= {f"{name}|{g}": f"{v:.3f}" for g, v in zip(GOODS, values, strict=True) if v}
    for item in ("prices", *(f"{country} alpha" for country in _COUNTRIES)):
        inputs |= {f"{item}|{good}": printed.loc[item, good] for good in GOODS}
    results, reach = with_rounding(_compute, inputs)
    found = []
    for key, computed in results.items():
        item, good = key.split("|")
        table, text = printed.loc[item, ["table", good]]
        tolerance = half_unit(text) + reach[key]
        found.append(Figure(PAPER, table, f"{item}, {good}", float(text), computed, tolerance))
    return found


def _compute(inputs: Mapping[str, float]) -> dict[str, float]:
    def by_good(name: str) -> np.ndarray:
        return np.array([inputs.get(f"{name}|{good}", 0.0) for good in GOODS])

    world = aidads(by_good("alpha"), by_good("beta"), by_good("gamma"), inputs["kappa"])
    prices, spending = by_good("prices"), np.asarray(inputs["spending"])
    marginal = world.marginal_shares(prices, spending)
    fitted = world.budget_shares(prices, spending)
    rows = {"marginal budget share": marginal, "fitted budget share": fitted}
    rows["Engel elasticity"] = marginal / fitted
    for country in _COUNTRIES:  # the factors that gave its alphas must also give its betas
        factors = by_good(f"{country} alpha") / world.alpha
        rows[f"{country} beta"] = tilted(world, factors, spending).beta
    return {
        f"{item}|{good}": float(value)
        for item, values in rows.items()
        for good, value in zip(GOODS, values, strict=True)
        if value
    }
