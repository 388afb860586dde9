"""A calibrated model: its blocks, and the layout of each region's unknowns."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from opengidd.accounts.database import FIRMS, PRIVATE, Database
from opengidd.accounts.roles import Roles, find_names
from opengidd.cge.aidads import PrivateDemand, calibrate_private_demand
from opengidd.cge.armington import Buyers, calibrate_buyers
from opengidd.cge.energy import EnergyUse
from opengidd.cge.exogenous import Exogenous
from opengidd.cge.factors import ADJUSTED_YEARLY, FactorMarkets, calibrate_factor_markets
from opengidd.cge.forms import benchmark_shares
from opengidd.cge.government import USES, TaxBase, with_usual_taxes
from opengidd.cge.household import Household
from opengidd.cge.investment import GlobalBank
from opengidd.cge.production import Make, Production
from opengidd.cge.saving import OwnShares
from opengidd.cge.separable import SeparableTrade
from opengidd.cge.settings import CgeSettings, ModelSettings
from opengidd.cge.trade import Trade
from opengidd.core.arrays import Flags, Floats, ratio, shares
from opengidd.demand.aidads import Aidads
from opengidd.demand.published import PUBLISHED


@dataclass(frozen=True)
class Group:
    """Some of each region's unknowns, and as many equations."""

    equations: list[str]
    active: Flags  # (r, n); an unknown without a benchmark flow stays where it is
    nominal: bool


class Benchmark:
    """Totals that the equations compare with, in dollars."""

    def __init__(self, data: Database) -> None:
        gdp = data.gdp
        self.income: Floats = gdp - data.depreciation
        self.taxes: Floats = gdp - data.factor_earned.sum((1, 2))
        border = (data.exports_fob - data.exports_basic).sum((0, 2))
        border += (data.imports_basic - data.imports_cif).sum((0, 1))
        self.border_taxes: Floats = border / data.factor_paid.sum((1, 2))
        """Over what firms pay for factors."""
        self.home_sales = data.home_sales
        self.exports: Floats = data.exports_basic.sum(2).T
        self.imports: Floats = data.imported_basic.sum(2)
        self.earned_per_paid = ratio(data.factor_earned, data.factor_paid)
        self.fob_per_basic = ratio(data.exports_fob.sum(2).T, self.exports, 1.0)
        self.cif_per_basic = ratio(data.imports_cif.sum(1).T, self.imports, 1.0)


@dataclass(frozen=True)
class Model:
    data: Database
    roles: Roles
    settings: ModelSettings
    benchmark: Benchmark
    firms: Buyers
    final_users: Buyers
    final_shares: Floats
    production: Production
    make: Make
    factors: FactorMarkets
    household: Household
    bank: GlobalBank
    trade: Trade
    replaces_taxes: Flags
    aidads: PrivateDemand | None
    energy: EnergyUse | None
    revenue_uses: Floats | None
    """(r, `USES`) What added revenue pays for. Without it, revenue is income like any other."""
    targeted: Flags | None = None
    """The regions whose trend productivity is solved for, so that GDP meets a target."""

    def targeting_gdp(self) -> Self:
        """Return the baseline's model, which solves for trend productivity to meet a GDP target.

        Where growth is given, so is investment's share: the other rules move it only in scenarios.
        """
        bank = OwnShares(self.data, self.roles, "saving_driven", [])
        everywhere = np.ones(len(self.data.regions), bool)
        return replace(self, targeted=everywhere, bank=bank, revenue_uses=None)

    def for_scenario(self, revenue: str, in_proportion: Flags) -> Self:
        """Return a scenario's model. Dearer oil puts no more of it in the ground, and workers
        answer to pay only in part within the year."""
        factors = replace(
            self.factors,
            supply_elasticity=self.factors.supply_elasticity * ~self.roles.of("resources"),
            migration_response=self.factors.migration_response * ADJUSTED_YEARLY,
        )
        uses = np.eye(len(USES))[np.where(in_proportion, 0, USES.index(revenue))]
        return replace(self, factors=factors, revenue_uses=uses)

    @cached_property
    def groups(self) -> dict[str, Group]:
        data, base = self.data, self.benchmark
        everywhere = np.ones((len(data.regions), 1), bool)
        split = self.settings.export_transformation is not None
        sold = base.home_sales if split else base.home_sales + base.exports
        hired = self.factors.by_market(data.factor_earned)

        def each(template: str, names: tuple[str, ...]) -> list[str]:
            return [template.format(name) for name in names]

        groups = {
            "price": Group(each("the market for {}", data.commodities), sold > 0, True),
            "output": Group(each("zero profit in {}", data.activities), data.costs > 0, False),
            "factor_price": Group(each("the market for {}", self.factors.names), hired > 0, True),
            "income": Group(["regional income"], everywhere, True),
        }
        if split:
            equations = each("the export market for {}", data.commodities)
            groups["export_price"] = Group(equations, base.exports > 0, True)
        if self.settings.demand == "cde":
            groups["private_spending"] = Group(["private spending"], everywhere, True)
            groups["utility"] = Group(["private utility"], everywhere, False)
        if self.replaces_taxes.any():
            groups["income_tax"] = Group(["tax replacement"], self.replaces_taxes[:, None], False)
        if self.revenue_uses is not None:
            groups["border_taxes"] = Group(["taxes on trade"], everywhere, False)
        if self.targeted is not None:
            groups["trend"] = Group(["the GDP target"], self.targeted[:, None], False)
        return groups

    @cached_property
    def follows_trend(self) -> Flags:
        """Trend productivity augments what cannot be accumulated, which keeps growth balanced.

        Where fuels are sectors, resources have none: it would make them ever cheaper.
        """
        return ~(self.roles.of("capital", "resources") if self.energy else self.roles.of("capital"))

    @cached_property
    def sales_shares(self) -> Floats:
        return shares(self.data.sales)

    def world_prices(self, export_prices: Floats) -> float:
        """Return the log price of world trade, at benchmark weights."""
        return float(shares(self.benchmark.exports.ravel()) @ export_prices.ravel())

    @cached_property
    def active(self) -> Flags:
        return np.hstack([group.active for group in self.groups.values()])

    @cached_property
    def nominal(self) -> Flags:
        return np.array([g.nominal for g in self.groups.values() for _ in g.equations])

    def unpack(self, unknowns: Floats) -> dict[str, Floats]:
        """Name the columns of the unknowns (r, n)."""
        parts, start = {}, 0
        for name, group in self.groups.items():
            parts[name] = unknowns[:, start : start + len(group.equations)]
            start += len(group.equations)
        return parts

    def pack(self, named: dict[str, Floats]) -> Floats:
        """Undo `unpack`, also of another closure: unknowns that it lacks are zero."""
        groups = self.groups.items()
        return np.hstack([named.get(name, np.zeros(g.active.shape)) for name, g in groups])

    def equation_name(self, region: int, column: int) -> str:
        names = [name for group in self.groups.values() for name in group.equations]
        return f"{names[column]}, region {self.data.regions[region]}"

    def benchmark_exogenous(self) -> Exogenous:
        """Return the givens at which unknowns of zero are the solution."""
        spending = self.data.purchases[..., PRIVATE]
        subsistence, marginal = self.household.fit_eles(
            spending,
            prices=np.zeros_like(spending),
            population=np.zeros(len(spending)),
            supernumerary_share=self.settings.supernumerary_share,
        )
        invested, gdp = self.bank.net_investment + self.data.depreciation, self.data.gdp
        balance = self.data.saving - self.bank.net_investment
        base = TaxBase(self.data.factor_earned.sum((1, 2)), self.data.factor_paid.sum((1, 2)))
        return with_usual_taxes(
            Exogenous(invested / gdp, balance / gdp, subsistence, marginal), gdp, base, np.zeros(1)
        )


def regions_among(data: Database, chosen: bool | list[str], key: str) -> Flags:
    """Mark all regions, none, or those named."""
    if isinstance(chosen, bool):
        return np.full(len(data.regions), chosen)
    return find_names(chosen, data.regions, key)


def calibrate(
    data: Database,
    roles: Roles,
    settings: CgeSettings,
    premium: Floats | None = None,
    preferences: Aidads = PUBLISHED,
    dynamic: bool = False,
) -> Model:
    """Calibrate to a balanced database. `premium` is non-farm over farm pay, 1 by default."""
    model, closure = settings.model, settings.closure
    if premium is None:
        premium = np.ones(len(data.regions))
    usual_rule = "equal_returns" if data.equal_returns else "fixed_shares"
    rule = closure.investment or ("saving_driven" if model.preset == "linkage" else usual_rule)
    own_shares = dynamic or (rule == "saving_driven" and model.preset == "linkage")
    bank = OwnShares if own_shares else GlobalBank
    final = slice(PRIVATE, None)
    energy = EnergyUse(data, roles.energy) if roles.energy and dynamic else None
    return Model(
        data=data,
        roles=roles,
        settings=model,
        benchmark=Benchmark(data),
        firms=calibrate_buyers(data, FIRMS),
        final_users=calibrate_buyers(data, final),
        final_shares=benchmark_shares(data.purchases[..., final], 1),
        production=Production(data, roles, model.capital_skill_substitution, energy),
        make=Make(data),
        factors=calibrate_factor_markets(data, roles, model, closure.farm_mobility, premium),
        household=Household(data),
        bank=bank(data, roles, rule, closure.fixed_trade_balance),
        trade=SeparableTrade(data) if dynamic else Trade(data),
        energy=energy,
        revenue_uses=np.eye(1, len(USES)) if own_shares else None,
        replaces_taxes=regions_among(data, closure.tax_replacement, "closure.tax_replacement"),
        aidads=calibrate_private_demand(data, roles, preferences)
        if model.demand == "aidads"
        else None,
    )
