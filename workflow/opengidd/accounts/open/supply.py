"""One country's value added, output and trade by sector. Arrays follow the table of sectors."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import expit, logit

from opengidd.accounts.open.figures import Gaps
from opengidd.accounts.open.observed import Known, Sectors
from opengidd.core.arrays import Flags, Floats, ratio, shares

_LEAST_CONSUMED = 0.25  # private spending, of GDP
_LARGEST_DEFICIT = 0.4  # of GDP


class Supply(NamedTuple):
    """Millions of dollars. Value added still includes tariffs. The world's has regions first."""

    factors: Floats  # land, unskilled, skilled, capital, resources; by sector
    output: Floats
    exports: Floats
    imports: Floats
    final: Floats  # private, government, investment
    uses: Floats  # a prior for each user's purchases
    tariffs: Floats
    capital_stock: Floats
    depreciation: Floats


def final_demand(country: str, figures: pd.Series, gaps: Gaps) -> tuple[Floats, float]:
    """Return private, government and investment spending, and the imports that go with them."""
    exports, imports = figures["exports"], figures["imports"]
    balanced = float(np.clip(imports, exports - 0.5, exports + _LARGEST_DEFICIT))
    final = np.array([0, figures["government"], figures["investment"]])
    room = 1 + balanced - exports - _LEAST_CONSUMED
    if final.sum() > room:
        final *= room / final.sum()
        gaps.add(country, "investment", final[2], "cut with government, to leave private spending")
    if balanced != imports:
        gaps.add(country, "imports", balanced, f"limited by the trade balance, from {imports:.3g}")
    final[0] = 1 + balanced - exports - final.sum()
    return final, balanced


def country_supply(known: Known, own: Sectors, labour: pd.Series) -> Supply:
    """`labour` holds the country's pay gaps and its `skilled_share` of people of working age."""
    country, final, figures, detail, _, assumed, gaps = known
    value_added, kind = own.value_added, assumed["kind"].to_numpy()
    services, parts = kind == "services", dict(zip(detail, detail.to_numpy().T, strict=True))
    final = np.append(1 + own.imports.sum() - own.exports.sum() - final[1:].sum(), final[1:])
    factors = _factor_shares(own, figures, parts, labour, assumed) * value_added
    industry = value_added @ ((kind == "mining") | (kind == "industry"))
    built = parts["building"] @ services / (parts["labour"] + parts["capital"]).sum()
    industry += min(built, 0.45 * figures["industry"])
    for item, value in (("industry", industry), ("labour_share", factors[1:3].sum())):
        if not np.isclose(value, figures[item]):
            gaps.add(country, item, value, f"limited by the other shares, from {figures[item]:.3g}")
    gdp, stock = figures["gdp"], figures["capital"]
    most = 0.6 * factors[3].sum() / figures["depreciation"]
    if stock > most:
        how = f"limited so that it earns a net return, from {stock:.3g}"
        gaps.add(country, "capital", most, how)
        stock = most
    return Supply(
        factors=gdp * factors,
        output=gdp * own.output,
        exports=gdp * own.exports,
        imports=gdp * own.imports,
        final=gdp * final,
        uses=gdp * own.uses,
        tariffs=gdp * (own.imports @ ~services) * figures["tariff"],
        capital_stock=gdp * stock,
        depreciation=gdp * stock * figures["depreciation"],
    )


def shared_out(weights: Floats, *totals: tuple[Flags, float]) -> Floats:
    """Divide each total among its sectors, by their weights."""
    return np.sum([total * shares((weights + 1e-300) * among) for among, total in totals], axis=0)


def _factor_shares(
    own: Sectors,
    figures: pd.Series,
    detail: dict[str, Floats],
    labour: pd.Series,
    assumed: pd.DataFrame,
) -> Floats:
    """GDLD's pattern across sectors, shifted to PWT's labour share and our own count of skills."""
    value_added, land, resources = own.value_added, assumed["land"].to_numpy(), own.resources
    rest = 1 - land - resources
    pattern = logit(
        ratio(detail["labour"], detail["labour"] + detail["capital"], 0.5).clip(0.05, 0.9)
    )
    wanted = min(figures["labour_share"], 0.9 * value_added @ rest)
    wages = rest * _shifted(pattern, value_added * rest, wanted)

    # Skilled workers are those with higher education, fewer of whom work on farms.
    farm, on_farms = figures["farm_employment_share"], assumed["kind"].to_numpy() == "farming"
    workers = detail["skilled"] + detail["unskilled"]
    odds = logit((detail["skilled"] / np.maximum(workers, 1e-12)).clip(0.05, 0.95))
    odds -= np.average(odds, weights=workers * ~on_farms)
    odds[on_farms] = np.log(labour["farm_skill_odds"])
    heads = shared_out(wages * value_added, (on_farms, farm), (~on_farms, 1 - farm))
    skilled = _shifted(odds, heads, labour["skilled_share"])
    paid = skilled * labour["skill_premium"] / (1 - skilled + skilled * labour["skill_premium"])
    return np.array([land, wages * (1 - paid), wages * paid, rest - wages, resources])


def _shifted(log_odds: Floats, weights: Floats, total: float) -> Floats:
    """Return shares with these relative odds, whose weighted sum is the total."""
    return expit(
        log_odds + brentq(lambda shift: weights @ expit(log_odds + shift) - total, -30, 30)
    )
