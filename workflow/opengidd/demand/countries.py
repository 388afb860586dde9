"""The world's preferences, and each country's calibrated ones."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from opengidd.accounts.database import PRIVATE
from opengidd.accounts.load import Accounts
from opengidd.core.arrays import Floats, shares
from opengidd.core.errors import InputError, listing
from opengidd.core.notes import Note, Routine
from opengidd.demand.aidads import GOODS, Aidads
from opengidd.demand.calibrate import calibrate, mean_budget_shares
from opengidd.demand.icp import Budgets
from opengidd.demand.published import PUBLISHED, daily_dollars
from opengidd.demand.settings import DemandSettings
from opengidd.drivers.demography import Demography
from opengidd.drivers.lined_up import LinedUp

WORLD = "world"
"""Stands in the table of parameters for the uncalibrated ones."""
_PARAMETERS = ["alpha", "beta", "gamma", "kappa"]
_POINTS = 100
"""Equal groups of people that stand for a country in calibration."""
_MOST_SUBSISTENCE = 50 * daily_dollars(1996)
"""The paper's bound on each gamma."""


def world_preferences(
    settings: DemandSettings, budgets: Budgets | None, lined_up: Mapping[str, LinedUp]
) -> tuple[Aidads, pd.DataFrame, list[Note]]:
    """Also returns each country's observed and fitted shares, if preferences are estimated."""
    if settings.parameters == "estimated" and budgets is not None:
        return _estimate(budgets, lined_up)
    own = settings.parameters
    fit = _by_good([], observed=np.zeros(0), fitted=np.zeros(0))
    return PUBLISHED if isinstance(own, str) else own.preferences, fit, []


def _estimate(
    budgets: Budgets, lined_up: Mapping[str, LinedUp]
) -> tuple[Aidads, pd.DataFrame, list[Note]]:
    """Fit the countries that have both ICP budgets and deciles."""
    from opengidd.demand.estimate import estimate, maximum_entropy  # slow to import

    countries = [country for country in budgets.shares.index if country in lined_up]
    deciles = np.array([lined_up[c].distribution.bin_means(10) for c in countries]).reshape(-1, 10)
    levels, people = maximum_entropy(deciles)
    observed = budgets.shares.loc[countries].to_numpy()
    found = estimate(
        observed,
        budgets.prices.loc[countries].to_numpy(),
        levels * budgets.spending[countries].to_numpy()[:, None],
        people,
        PUBLISHED,
        _MOST_SUBSISTENCE,
    )
    fit = _by_good(countries, observed=observed, fitted=found.fitted)
    error = np.sqrt(((observed - found.fitted) ** 2).mean(0))
    message = Routine(
        f"AIDADS was estimated on {len(countries)} countries, with a log likelihood of "
        f"{found.log_likelihood:.1f}. Root mean square errors of the budget shares: "
        f"{listing(f'{good} {each:.3f}' for good, each in zip(GOODS, error, strict=True))}."
    )
    return found.preferences, fit, [Note("demand", "", message)]


def calibrate_countries(
    world: Aidads,
    countries: list[str],
    accounts: Accounts | None,
    own_shares: pd.DataFrame | None,
    lined_up: Mapping[str, LinedUp],
    demography: Demography,
) -> tuple[dict[str, Aidads], pd.DataFrame, list[Note]]:
    """Return each country's preferences, and a table with a row for each country and good.

    A country in `own_shares` meets those. The others share their region's preferences, with which
    all its people together meet the database's shares.
    """
    points = {c: lined_up[c].distribution.bin_means(_POINTS) for c in countries if c in lined_up}

    def fit(members: list[str], observed: Floats) -> Aidads:
        spending = np.concatenate([points[country] for country in members])
        sizes = [demography.totals(country, [demography.base_year])[0] for country in members]
        people = np.repeat(sizes, _POINTS)
        return calibrate(world, observed[None], spending[None], people[None])[0]

    found: dict[str, tuple[Aidads, str]] = {}
    if own_shares is not None and (listed := [c for c in points if c in own_shares.index]):
        spending = np.array([points[country] for country in listed])
        each = calibrate(world, own_shares.loc[listed].to_numpy(), spending, np.ones_like(spending))
        found = {country: (each[row], "icp") for row, country in enumerate(listed)}
    reached, notes = [], []
    if accounts:
        data, roles, placed = accounts.data, accounts.roles, accounts.region_of.to_dict()
        observed = shares(roles.by_good(data.purchases[..., PRIVATE]))
        for r, region in enumerate(data.regions):
            members = [country for country in countries if placed.get(country) == region]
            known = [country for country in members if country in points]
            if known and (left := [country for country in members if country not in found]):
                found |= dict.fromkeys(left, (fit(known, observed[r]), "accounts"))
        for g, good in enumerate(GOODS):
            names = ", ".join(np.array(data.commodities)[roles.goods == g]) or "no commodity"
            notes.append(Note("demand", "", Routine(f"The good '{good}' is: {names}.")))
    found = {country: found.get(country, (world, "none")) for country in sorted(countries)}
    for country, (own, basis) in found.items():
        if not own.is_regular(1.0):
            raise InputError(
                f"The AIDADS preferences of {country} are not regular: more utility would cost "
                "less. Check demand.parameters and its budget shares."
            )
        remarks = []
        if basis == "none":
            remarks.append(
                "No distribution or budget shares to calibrate on; it has world preferences."
            )
        elif basis == "accounts" and own_shares is not None:
            remarks.append("No ICP budget shares; the database's are used.")
        if (own.gamma < world.gamma).any():
            remarks.append(
                Routine("Subsistence is cut below the world's, to fit its spending on a good.")
            )
        notes += [Note("demand", country, remark) for remark in remarks]
        met = np.full((1, len(GOODS)), np.nan)
        if country in points:
            met = mean_budget_shares(own[None], points[country][None], np.ones((1, _POINTS)))
        reached.append(met[0])
    found[WORLD] = (world, "none")
    preferences = {country: own for country, (own, _) in found.items()}
    rows = [np.broadcast_arrays(p.alpha, p.beta, p.gamma, p.kappa) for p in preferences.values()]
    table = _by_good(list(found), **dict(zip(_PARAMETERS, np.stack(rows, 1), strict=True)))
    table["budget_share"] = np.append(reached, np.full(len(GOODS), np.nan))
    table["basis"] = np.repeat([basis for _, basis in found.values()], len(GOODS))
    return preferences, table, notes


def _by_good(countries: list[str], **columns: Floats) -> pd.DataFrame:
    rows = pd.MultiIndex.from_product([countries, GOODS], names=["country", "good"])
    return pd.DataFrame({name: each.ravel() for name, each in columns.items()}, rows).reset_index()
