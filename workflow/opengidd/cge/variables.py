"""Report a static solve under the names of the standard GTAP model, version 7."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from opengidd.accounts.database import GOVERNMENT, INVESTMENT, PRIVATE
from opengidd.cge.forms import log_ratio
from opengidd.cge.model import Model
from opengidd.cge.state import State
from opengidd.cge.static import divisia
from opengidd.cge.welfare import welfare
from opengidd.core.arrays import Floats, ratio, shares

States = tuple[State, State, State]


class Variable(NamedTuple):
    values: Floats
    axes: tuple[tuple[str, ...], ...]


def report(model: Model, states: States) -> dict[str, Variable]:
    """Return percent changes; `EV`, `WEV` and `del_tbal` are in millions of dollars."""
    data, (start, _, end) = model.data, states
    prices, demand, budget = end.prices, end.demand, end.demand.budget
    base = model.household.benchmark
    indices = _indices(model, states)
    level = indices.pop("pfactwld")
    sets = {"c": data.commodities, "a": data.activities, "f": data.factors}
    variables: dict[str, Variable] = {}
    # What a region does not make has no market, and so no change to report.
    made, works = data.sales > 0, data.costs > 0
    exists = {"pds": made, "qxs": made.T[..., None], "po": works, "pb": works}
    exists |= dict.fromkeys(("pes", "pfe", "qfe"), works[:, None])

    def plain(name: str, values: Floats | float, axes: str) -> None:
        """In memory the region comes first; in GTAP it comes last."""
        array = np.where(exists.get(name, True), values, 0.0)
        array = np.moveaxis(array, 0, -1) if "r" in axes else array
        variables[name] = Variable(array, tuple(sets.get(axis, data.regions) for axis in axes))

    def real(name: str, logs: Floats | float, axes: str) -> None:
        plain(name, 100 * np.expm1(logs), axes)

    def nominal(name: str, logs: Floats | float, axes: str) -> None:
        real(name, logs - level, axes)

    output = model.unpack(end.unknowns)["output"]
    earned, hired = _factors(model, end)
    real("qo", output, "ar")
    nominal("po", end.supply.price, "ar")
    nominal("pb", indices["pb"], "ar")
    nominal("pds", prices.home, "cr")
    nominal("pms", prices.trade.imports, "cr")
    nominal("pe", end.factor_supply.price, "fr")
    moves = np.array(data.mobility) != "fixed"
    variables["pe"] = Variable(
        variables["pe"].values[moves], (tuple(np.array(data.factors)[moves]), data.regions)
    )
    nominal("pes", earned, "far")
    nominal("pfe", earned + prices.paid - prices.earned, "far")
    real("qfe", hired, "far")
    plain("qxs", 100 * (end.trade.shipped - 1), "csd")
    real(
        "qms",
        _volume(demand.purchases.imported, prices.trade.imports, model.benchmark.imports),
        "cr",
    )
    real("qds", _volume(demand.purchases.domestic, prices.home, data.domestic_basic.sum(2)), "cr")
    real("qxw", log_ratio(end.trade.exports, model.benchmark.exports), "cr")
    nominal("ppa", prices.final.price[..., PRIVATE], "cr")
    for name, values in _final_demands(model, end).items():
        real(name, values, "cr" if values.ndim == 2 else "r")

    saving = ratio(budget.saving, base.saving, 1.0)  # it may change sign, so it has no log
    plain("qsave", 100 * (saving / np.exp(indices["psave"]) - 1), "r")
    nominal("psave", indices["psave"], "r")
    nominal("pinv", prices.investment.price, "r")
    nominal("pgov", prices.government.price, "r")
    plain("rore", 100 * (_expected_return(model, end) - 1), "r")
    real("rorg", indices["rorg"], "")
    nominal("rental", demand.funds.rental, "r")
    nominal("y", np.log(demand.income / model.benchmark.income), "r")
    nominal("yp", np.log(budget.private / base.private), "r")
    utility, variation = welfare(model, end, indices["psave"])
    real("u", utility, "r")
    real("qgdp", np.log(_gdp(end) / _gdp(start)) - indices["pgdp"], "r")
    nominal("pgdp", indices["pgdp"], "r")
    nominal("ppriv", indices["ppriv"], "r")
    real("tot", indices["tot"], "r")
    plain("EV", variation, "r")
    plain("WEV", variation.sum(), "")

    before, after = (_gdp(state) - state.demand.final.sum((1, 2)) for state in (start, end))
    plain("del_tbal", after / np.exp(level) - before, "r")
    then, now = start.demand.funds.world_income, demand.funds.world_income
    plain("del_tbalry", 100 * (after / now - before / then), "r")
    saves_more = saving / ratio(budget.government, base.government, 1.0)
    plain("dpsave", 100 * (saves_more - 1) * model.bank.saving_adjusts, "r")
    nominal("pfactwld", level, "")
    # GTAP's tm is common to all sources. Where the change differs by source, this is its mean.
    tariffs = (model.trade.source_shares * end.given.import_tariff).sum(1).T
    real("tm", tariffs, "cr")
    real("tinc", (prices.basic - prices.earned)[:, 0, 0], "r")
    unspent = (after + end.given.foreign_transfer * np.exp(prices.numeraire)).sum()
    plain("walraslack", 100 * unspent / demand.final[..., INVESTMENT].sum(), "")
    return variables


def _gdp(state: State) -> Floats:
    return state.gdp.values.sum(1)


def _volume(value: Floats, price: Floats, benchmark: Floats) -> Floats:
    return log_ratio(value / np.exp(price), benchmark)


def _expected_return(model: Model, state: State) -> Floats:
    bank, funds, stock = model.bank, state.demand.funds, model.data.capital_stock
    current = bank.current_return(funds.rental - funds.price)
    growth = state.demand.allocation.net_investment / np.exp(funds.price) / funds.capital
    end_stock = (stock + growth) / (stock + bank.net_investment)
    return current * end_stock**-model.data.elasticities.return_flexibility


def _indices(model: Model, states: States) -> dict[str, Floats]:
    """The indices that GTAP defines by their rates of change, in logs."""
    data = model.data

    def index(
        weight: Callable[[State], Floats],
        price: Callable[[State], Floats],
        axis: int | tuple[int, ...] | None = 1,
    ) -> Floats:
        return divisia([weight(s) for s in states], [price(s) for s in states], axis)

    def factor_weights(state: State) -> Floats:
        basic = ratio(data.factor_basic, data.factor_paid) * state.demand.factors
        basic = basic * np.exp(state.prices.basic - state.prices.paid)
        return basic / basic.sum()

    def lending(state: State) -> Floats:
        net, saving, _ = state.demand.allocation
        return (net - saving) / net.sum()

    fob_prices = [s.prices.export.T[..., None] + s.given.export_tax for s in states]
    fob = [
        data.exports_fob * s.trade.shipped * np.exp(p)
        for s, p in zip(states, fob_prices, strict=True)
    ]
    cif = [data.imports_cif * s.trade.shipped * s.prices.trade.cif for s in states]
    cif_prices = [np.log(s.prices.trade.cif) for s in states]
    pool_prices = [s.prices.home[:, data.margin_index] for s in states]
    pool = [s.trade.margins * np.exp(p) for s, p in zip(states, pool_prices, strict=True)]

    def exports(totals: list[Floats]) -> Floats:
        goods = [ratio(v, total[:, None]) for v, total in zip(fob, totals, strict=True)]
        margins = [ratio(v, total[:, None]) for v, total in zip(pool, totals, strict=True)]
        return divisia(goods, fob_prices, (0, 2)) + divisia(margins, pool_prices, 1)

    def imports(totals: list[Floats]) -> Floats:
        return divisia([ratio(v, t) for v, t in zip(cif, totals, strict=True)], cif_prices, (0, 1))

    gdp = [_gdp(state) for state in states]
    sold = [goods.sum((0, 2)) + margins.sum(1) for goods, margins in zip(fob, pool, strict=True)]
    absorption = index(
        lambda s: s.demand.final / _gdp(s)[:, None, None], lambda s: s.prices.final.price, (1, 2)
    )
    return {
        "pfactwld": index(factor_weights, lambda s: s.prices.basic, None),
        "pb": index(lambda s: s.supply.basic_shares, lambda s: s.supply.basic_prices),
        "ppriv": index(
            lambda s: shares(s.demand.final[..., PRIVATE]),
            lambda s: s.prices.final.price[..., PRIVATE],
        ),
        "psave": states[-1].prices.investment.price
        + index(lending, lambda s: s.prices.investment.price, None),
        "pgdp": absorption + exports(gdp) - imports(gdp),
        "tot": exports(sold) - imports([values.sum((0, 1)) for values in cif]),
        "rorg": index(
            lambda s: shares(s.demand.allocation.net_investment),
            lambda s: np.log(np.abs(_expected_return(model, s))),
            None,
        ),
    }


def _final_demands(model: Model, state: State) -> dict[str, Floats]:
    """Quantities by their demand functions, which also hold where the benchmark buys nothing."""
    demand, prices, elasticities = state.demand, state.prices, model.data.elasticities
    base, final = model.data.purchases[..., PRIVATE:], prices.final.price
    result = {"qpa": _volume(demand.final[..., PRIVATE], final[..., PRIVATE], base[..., PRIVATE])}
    if demand.cde is not None:
        spending = np.log(demand.budget.private / model.household.benchmark.private)
        result["qpa"] = demand.cde.share_changes + spending[:, None] - final[..., PRIVATE]
    for name, total_name, user, nest, elasticity in (
        ("qga", "qgov", GOVERNMENT, prices.government, elasticities.government),
        ("qia", "qinv", INVESTMENT, prices.investment, elasticities.investment),
    ):
        total = _volume(demand.final[..., user].sum(1), nest.price, base[..., user].sum(1))
        dearer = final[..., user] - nest.price[:, None]
        result |= {name: total[:, None] - elasticity[:, None] * dearer, total_name: total}
    return result


def _factors(model: Model, state: State) -> tuple[Floats, Floats]:
    """Return `pes` and `qfe`.

    The solver has no market for a sluggish or fixed factor in an activity that uses none. GTAP
    reports the price at which a vanishingly small market would clear, and so do we.
    """
    prices, given, markets = state.prices, state.given, model.factors
    elasticities, costs = model.data.elasticities, prices.costs
    dearer = costs.value_added.price - costs.top.price
    value_added = (
        model.unpack(state.unknowns)["output"] - given.productivity - elasticities.top * dearer
    )
    efficiency = given.factor_productivity
    intensity = model.production.factor_intensity(prices.paid - efficiency, costs.value_added.price)
    hired = value_added[:, None] + intensity - efficiency

    idle = (model.data.factor_earned == 0) & markets.by_activity[:, None]
    demand_slope = elasticities.value_added[:, None]
    excess = hired - state.factor_supply.quantity
    rise = idle * ratio(excess, demand_slope + markets.transformation[..., None])
    return prices.earned + rise, hired - demand_slope * rise
