"""One country's value added, output and trade by sector. Arrays follow the table of sectors."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import expit, logit

from opengidd.accounts.open.figures import Gaps
from opengidd.core.arrays import Flags, Floats, shares
from opengidd.drivers.open_data import InputStructure

_MOST_EXPORTED = 0.85  # of a sector's output
_LEAST_CONSUMED = 0.25  # private spending, of GDP
_LARGEST_DEFICIT = 0.4  # of GDP


@dataclass(frozen=True)
class Supply:
    """Millions of dollars. Value added still includes tariffs."""

    factors: Floats  # land, unskilled, skilled, capital, resources; by sector
    output: Floats
    exports: Floats
    imports: Floats
    final: Floats  # private, government, investment
    uses: Floats  # a prior for each user's purchases
    tariffs: float
    capital_stock: float
    depreciation: float

    def __add__(self, other: "Supply") -> "Supply":
        return Supply(**{name: value + vars(other)[name] for name, value in vars(self).items()})


def country_supply(
    country: str,
    gdp: float,
    figures: pd.Series,
    detail: pd.DataFrame,
    structure: InputStructure,
    labour: pd.Series,
    assumed: pd.DataFrame,
    gaps: Gaps,
) -> Supply:
    """`labour` holds the country's pay gaps and its `skilled_share` of people of working age."""
    exports, imports = figures["exports"], figures["imports"]
    balanced = float(np.clip(imports, exports - 0.5, exports + _LARGEST_DEFICIT))
    final = np.array([0, figures["government"], figures["investment"]])
    room = 1 + balanced - exports - _LEAST_CONSUMED
    if final.sum() > room:
        final *= room / final.sum()
        gaps.add(country, "investment", final[2], "cut with government, to leave private spending")
    if balanced != imports:
        gaps.add(country, "imports", balanced, f"limited by the trade balance, from {imports:.3g}")
    imports = balanced
    final[0] = 1 + imports - exports - final.sum()

    goods = exports * figures["goods_exports"]
    minerals = goods * figures["mineral_exports"]
    kind = assumed["kind"].to_numpy()
    mining, services = kind == "mining", kind == "services"
    value_added = _value_added(figures, detail, kind, minerals)
    usual_output = value_added / (1 - structure.uses[:, :-3].sum(0) / structure.output)
    sold = usual_output * structure.exports / structure.output
    totals = (
        (mining, minerals),
        (services, exports - goods),
        (~mining & ~services, goods - minerals),
    )
    by_sector = _shared_out(sold, *totals)

    # An exporting sector may use more inputs than usual. Beyond that, its exports pass to sectors
    # with room, and what none can make is taken to be re-exported.
    capacity = _MOST_EXPORTED * 1.5 * usual_output
    excess = np.maximum(by_sector - capacity, 0).sum()
    if excess > 0:
        by_sector = np.minimum(by_sector, capacity)
        spare = np.maximum(_MOST_EXPORTED * usual_output - by_sector, 0)
        passed = min(excess, 0.5 * spare.sum()) if exports < 0.6 else 0.0
        by_sector += passed * shares(spare)
        imports = max(imports - (excess - passed), 0.05)
        final[0] = 1 + imports - by_sector.sum() - final[1:].sum()
        how = (
            f"{passed:.2g} of GDP moved between sectors, {excess - passed:.2g} taken as re-exports"
        )
        gaps.add(country, "exports", by_sector.sum(), how)
    output = np.maximum(usual_output, by_sector / _MOST_EXPORTED)

    uses = shares(structure.uses + 1e-4 * structure.uses.sum(0), 0)
    uses = uses * np.append(output - value_added, final)
    demand = uses.sum(1)
    usual_imports = demand * structure.imports / structure.uses.sum(1)
    wanted = np.maximum(demand - output + by_sector, 0) / 2 + usual_imports
    bought = _shared_out(
        wanted, (~services, figures["goods_imports"]), (services, 1 - figures["goods_imports"])
    )

    factors = _factor_shares(value_added, figures, detail, labour, assumed) * value_added
    for item, value in (
        ("industry", value_added @ (~services & (kind != "farming"))),
        ("labour_share", factors[1:3].sum()),
    ):
        if not np.isclose(value, figures[item]):
            gaps.add(country, item, value, f"limited by the other shares, from {figures[item]:.3g}")
    stock = figures["capital"]
    most = 0.6 * factors[3].sum() / figures["depreciation"]
    if stock > most:
        gaps.add(
            country, "capital", most, f"limited so that it earns a net return, from {stock:.3g}"
        )
        stock = most
    return Supply(
        factors=gdp * factors,
        output=gdp * output,
        exports=gdp * by_sector,
        imports=gdp * imports * bought,
        final=gdp * final,
        uses=gdp * uses,
        tariffs=gdp * imports * figures["goods_imports"] * figures["tariff"],
        capital_stock=gdp * stock,
        depreciation=gdp * stock * figures["depreciation"],
    )


def _shared_out(weights: Floats, *totals: tuple[Flags, float]) -> Floats:
    """Divide each total among its sectors, by their weights."""
    return np.sum([total * shares((weights + 1e-300) * among) for among, total in totals], axis=0)


def _value_added(figures: pd.Series, detail: pd.DataFrame, kind: Any, minerals: float) -> Floats:
    """WDI gives agriculture and industry; GDLD divides industry; services take the rest."""
    farm, own = figures["farm_share"], (detail["labour"] + detail["capital"]).to_numpy() + 1e-9
    industry, mining = min(figures["industry"], 0.85 - farm), kind == "mining"
    parts = own / (own @ (mining | (kind == "industry")))
    # GDLD pools small countries, so their own exports of `minerals` say more about their mines.
    mined = np.clip(
        max(parts @ mining * industry, 0.5 * minerals), 0.003 * industry, 0.85 * industry
    )
    totals = {
        "farming": farm,
        "mining": mined,
        "industry": industry - mined,
        "services": 1 - farm - industry,
    }
    weights = np.where(kind == "industry", np.maximum(parts, 0.02), parts)
    return _shared_out(weights, *((kind == name, total) for name, total in totals.items()))


def _factor_shares(
    value_added: Floats,
    figures: pd.Series,
    detail: pd.DataFrame,
    labour: pd.Series,
    assumed: pd.DataFrame,
) -> Floats:
    """GDLD's pattern across sectors, shifted to PWT's labour share and our own count of skills."""
    land, resources = assumed["land"].to_numpy(), assumed["resources"].to_numpy()
    rest = 1 - land - resources
    pattern = logit(
        (detail["labour"] / (detail["labour"] + detail["capital"])).fillna(0.5).clip(0.05, 0.9)
    )
    wanted = min(figures["labour_share"], 0.9 * value_added @ rest)
    wages = rest * _shifted(pattern.to_numpy(), value_added * rest, wanted)

    # Skilled workers are those with higher education, fewer of whom work on farms.
    farm, on_farms = figures["farm_employment_share"], assumed["kind"].eq("farming").to_numpy()
    workers = (detail["skilled"] + detail["unskilled"]).to_numpy()
    odds = logit((detail["skilled"].to_numpy() / np.maximum(workers, 1e-12)).clip(0.05, 0.95))
    odds -= np.average(odds, weights=workers * ~on_farms)
    odds[on_farms] = np.log(labour["farm_skill_odds"])
    heads = _shared_out(wages * value_added, (on_farms, farm), (~on_farms, 1 - farm))
    skilled = _shifted(odds, heads, labour["skilled_share"])
    paid = skilled * labour["skill_premium"] / (1 - skilled + skilled * labour["skill_premium"])
    return np.array([land, wages * (1 - paid), wages * paid, rest - wages, resources])


def _shifted(log_odds: Floats, weights: Floats, total: float) -> Floats:
    """Return shares with these relative odds, whose weighted sum is the total."""
    return expit(
        log_odds + brentq(lambda shift: weights @ expit(log_odds + shift) - total, -30, 30)
    )
