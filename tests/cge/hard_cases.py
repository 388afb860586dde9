"""Cases that strain the solver. Each takes a database, and returns a new one with its shocks."""

from dataclasses import replace

import numpy as np

from opengidd.accounts.balance import absorb_rounding
from opengidd.accounts.database import PRIVATE
from opengidd.cge.shock_settings import Shock

FREE_TRADE = [Shock(variable="import_tariff", scale_rate=0)]


def tariffs_of_500_percent(data, rng):
    """Every fifth market has them. Its users pay what they did, so its imports shrink."""
    taxed = (rng.random((len(data.commodities), 1, len(data.regions))) < 0.2) & (
        data.imports_cif > 0
    )
    shrink = np.where(taxed, data.imports_basic / np.maximum(6 * data.imports_cif, 1e-300), 1)
    names = ("exports_basic", "exports_fob", "margin_use")
    data = replace(data, **{name: getattr(data, name) * shrink for name in names})
    return _with_costs_scaled_to_sales(data), FREE_TRADE


def zero_and_tiny_flows(data, rng):
    sizes = rng.choice([0, 1e-12, 1e-7, 1], data.exports_fob.shape, p=[0.2, 0.15, 0.15, 0.5])
    names = ("exports_basic", "exports_fob", "margin_use", "imports_basic")
    sizes = np.where(data.imports_basic == data.imports_basic.max(1, keepdims=True), 1, sizes)
    data = replace(data, **{name: getattr(data, name) * sizes for name in names})
    bought = (data.imports_basic.sum(1).T / np.maximum(data.imported_basic.sum(2), 1e-300))[
        ..., None
    ]
    specks = 1e-10 * (data.factor_paid == 0) * rng.integers(0, 2, data.factor_paid.shape)
    factors = ("factor_earned", "factor_basic", "factor_paid")
    data = replace(
        data,
        imported_paid=data.imported_paid * bought,
        imported_basic=data.imported_basic * bought,
        **{name: getattr(data, name) + specks for name in factors},
    )
    return _with_costs_scaled_to_sales(data), FREE_TRADE


def negative_saving(data, rng):
    """Two regions consume 110 percent of their income, and buy the extra from abroad."""
    for r in rng.choice(np.argsort(data.gdp)[:4], 2, replace=False):
        extra = 1.1 * data.income[r] - data.consumption[r]
        s, c = data.gdp.argmax(), -1
        flows = {
            n: getattr(data, n).copy() for n in ("exports_basic", "exports_fob", "imports_basic")
        }
        for values in flows.values():
            values[c, s, r] += extra
        for name in ("imported_basic", "imported_paid"):
            flows[name] = getattr(data, name).copy()
            flows[name][r, c, PRIVATE] += extra
        data = _with_costs_scaled_to_sales(replace(data, **flows))
    assert (data.saving < 0).sum() >= 2
    return data, FREE_TRADE


def elasticities_of_0_and_1(data, rng):
    def mixed(name):
        return rng.integers(0, 2, getattr(data.elasticities, name).shape).astype(float)

    names = ("top", "intermediate", "value_added", "government", "investment", "margin", "sourcing")
    changes = {name: mixed(name) for name in (*names, "cde_substitution")}
    changes |= {"armington": mixed("armington"), "import_source": 1 + 3 * mixed("import_source")}
    changes |= {"make": -mixed("make"), "cde_expansion": np.ones_like(mixed("cde_expansion"))}
    return replace(data, elasticities=replace(data.elasticities, **changes)), FREE_TRADE


def productivity_halved(data, rng):
    regions = rng.choice(data.regions, 3, replace=False).tolist()
    return data, [Shock(variable="factor_productivity", scale=0.5, region=regions)]


def all_inputs_half_as_productive(data, rng):
    """Where intermediates are half of costs, this leaves nothing: there may be no equilibrium."""
    return data, [Shock(variable="productivity", scale=0.5, region=str(rng.choice(data.regions)))]


def _with_costs_scaled_to_sales(data):
    """Value added takes up most of a change in sales, and the output tax the rest."""
    before = data.make_basic.sum(2)
    value_added = data.factor_paid.sum(1)
    scale = np.maximum(1 + (data.sales - before) / np.maximum(value_added, 1e-300), 0.5)[:, None]
    names = ("factor_earned", "factor_basic", "factor_paid")
    return absorb_rounding(replace(data, **{name: getattr(data, name) * scale for name in names}))


CASES = {
    case.__name__: case
    for case in (
        tariffs_of_500_percent,
        zero_and_tiny_flows,
        negative_saving,
        elasticities_of_0_and_1,
        productivity_halved,
        all_inputs_half_as_productive,
    )
}
