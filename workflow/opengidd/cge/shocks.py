"""Turn the shocks of a scenario into changes of the model's givens."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from opengidd.accounts.database import FINAL_BUYERS, PRIVATE, Database
from opengidd.accounts.roles import find_names
from opengidd.cge.exogenous import Exogenous
from opengidd.cge.shock_settings import TIERS, VARIABLES, Shock
from opengidd.cge.tariff_table import TabledShock
from opengidd.core.arrays import Flags, Floats, ratio
from opengidd.core.errors import InputError


def phase(shock: Shock, year: int) -> float:
    """Return how much of a shock is in force: it grows in equal yearly steps."""
    if not (shock.first_year or year) <= year <= (shock.last_year or year):
        return 0.0
    if shock.phase_in is None:
        return 1.0
    first, full = shock.phase_in
    return min(max((year - first + 1) / (full - first + 1), 0.0), 1.0)


def apply_shocks(
    data: Database, given: Exogenous, shocks: Sequence[Shock], parts: Sequence[float] | None = None
) -> Exogenous:
    """Apply shocks in order, each to what the last one left. `parts` gives how much of each."""
    for number, shock in enumerate(shocks):
        part = 1.0 if parts is None else parts[number]
        subject = f"shock {number + 1} ({shock.variable})"
        if shock.variable in ("food_price", "capital_loss") or part == 0:  # see below for these
            continue
        if shock.price is not None:
            # `in_year` takes a path's price for the year. A check tries its highest.
            price = max(shock.price.values()) if isinstance(shock.price, dict) else shock.price
            change = part * _buyers(data, shock, subject) * (price - given.carbon_price)
            given = replace(given, carbon_price=given.carbon_price + change)
            continue
        if shock.variable == "foreign_transfer":
            change = part * _transfers(data, shock, subject)
            given = replace(given, foreign_transfer=given.foreign_transfer + change)
            continue
        selected = _selection(data, shock, subject)
        for name, benchmark_power in _targets(data, shock.variable).items():
            current = getattr(given, name)
            power = benchmark_power * np.exp(current)
            factor = _factor(shock, power)
            if shock.only:
                factor = np.where(power > 1 if shock.only == "taxes" else power < 1, factor, 1.0)
            factor = np.where(selected, 1 + part * (factor - 1), 1.0)
            if factor.min() <= 0:
                raise InputError(f"{subject}: a subsidy would reach 100 percent. Scale it by less.")
            given = replace(given, **{name: current + np.log(factor)})
    return given


def in_year(data: Database, given: Exogenous, shocks: Sequence[Shock], year: int) -> Exogenous:
    """Apply the shocks as they stand in a year."""

    def priced(shock: Shock) -> Shock:
        if not isinstance(shock.price, dict):
            return shock
        years, prices = zip(*sorted(shock.price.items()), strict=True)
        return shock.model_copy(update={"price": float(np.interp(year, years, prices, left=0))})

    return apply_shocks(data, given, [*map(priced, shocks)], [phase(each, year) for each in shocks])


def capital_left(data: Database, shocks: Sequence[Shock], year: int) -> Floats:
    """Return the share of each region's capital that this year's disasters leave."""
    left = np.ones(len(data.regions))
    for shock in shocks:
        if shock.share and shock.year == year:
            left = left * (1 - shock.share * _chosen(data, shock, "region", shock.variable))
    return left


def food_prices(data: Database, shocks: Sequence[Shock], year: int) -> Floats:
    """Return what the `food_price` shocks multiply each region's price of food by."""
    factor = np.ones(len(data.regions))
    for shock in shocks:
        if shock.variable == "food_price":
            rise = phase(shock, year) * ((shock.scale or 1) - 1)
            factor = factor * (1 + rise * _chosen(data, shock, "region", "food_price"))
    return factor


def tiered(rate: Floats, cuts: Mapping[float, float]) -> Floats:
    """Cut the part of a rate that lies in each band, as a progressive income tax would."""
    starts = sorted(cuts)
    bands = zip(starts, [*starts[1:], np.inf], strict=True)
    return rate - sum(cuts[low] * (np.clip(rate, low, high) - low) for low, high in bands)


def _factor(shock: Shock, power: Floats) -> Floats | float:
    if isinstance(shock, TabledShock):
        return (power + shock.added - shock.replaced * (power - 1)) / power
    if shock.add is not None:
        return (power + shock.add) / power
    if shock.scale_rate is not None:
        return (1 + shock.scale_rate * (power - 1)) / power
    if shock.tiers is not None:
        cuts = TIERS[shock.tiers] if isinstance(shock.tiers, str) else shock.tiers
        return (1 + tiered(power - 1, cuts)) / power
    if shock.rate is not None:
        return (1 + shock.rate) / power
    return shock.scale_power or shock.scale or 1.0


def _targets(data: Database, variable: str) -> dict[str, Floats]:
    """Return the fields of `Exogenous` that a variable moves, with their benchmark powers."""
    wedges = {
        "import_tariff": {variable: (data.imports_basic, data.imports_cif)},
        "export_tax": {variable: (data.exports_fob, data.exports_basic)},
        "output_tax": {variable: (data.make_basic, data.make_supplied)},
        "factor_tax": {variable: (data.factor_paid, data.factor_basic)},
        "consumption_tax": {
            "domestic_consumption_tax": (
                data.domestic_paid[..., PRIVATE],
                data.domestic_basic[..., PRIVATE],
            ),
            "imported_consumption_tax": (
                data.imported_paid[..., PRIVATE],
                data.imported_basic[..., PRIVATE],
            ),
        },
    }
    if variable not in wedges:
        return {variable: np.ones(())}
    return {name: ratio(*values, 1.0) for name, values in wedges[variable].items()}


def _chosen(data: Database, shock: Shock, key: str, subject: str) -> Flags:
    sets = {"commodity": data.commodities, "activity": data.activities, "factor": data.factors}
    names = sets.get(key, data.regions)
    wanted = getattr(shock, key)
    if wanted is None:
        return np.ones(len(names), bool)
    return find_names(wanted, names, f"{subject}, {key}")


def _selection(data: Database, shock: Shock, subject: str) -> Flags:
    axes = VARIABLES[shock.variable].axes
    chosen = {axis: _chosen(data, shock, axis, subject) for axis in axes}
    if "region" not in axes:  # on a route, the region is the one whose border it is
        end = "source" if shock.variable == "export_tax" else "destination"
        chosen[end] &= _chosen(data, shock, "region", subject)
    if shock.commodity is not None and "commodity" not in axes:
        chosen["activity"] &= _chosen(data, shock, "commodity", subject)[data.main_product]
        if not chosen["activity"].any():
            raise InputError(
                f"{subject}: no chosen activity has that commodity as its main product. "
                "Filter by 'activity' instead."
            )
    selected = np.ones((), bool)
    for axis in axes:
        selected = np.logical_and.outer(selected, chosen[axis])
    return selected


def _buyers(data: Database, shock: Shock, subject: str) -> Flags:
    """Mark the purchases (r, c, u) that a carbon price covers."""
    names = (*data.activities, *FINAL_BUYERS)
    buyers = find_names(shock.activity or list(names), names, f"{subject}, activity")
    regions, fuels = (_chosen(data, shock, key, subject) for key in ("region", "commodity"))
    return regions[:, None, None] & fuels[:, None] & buyers


def _transfers(data: Database, shock: Shock, subject: str) -> Floats:
    """Each chosen region receives the amount. The sources pay, in proportion to their income."""
    receives = _chosen(data, shock, "region", subject)
    pays = data.income * (_chosen(data, shock, "source", subject) & ~receives)
    if not pays.any():
        raise InputError(f"{subject}: nobody is left to pay. Name the receivers in 'region'.")
    received = (shock.amount or 0.0) * receives
    return received - received.sum() * pays / pays.sum()
