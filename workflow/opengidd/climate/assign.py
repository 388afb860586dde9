"""Give every country of the model its damage functions, and its part in its region."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd

from opengidd.accounts.goods import SERVICES
from opengidd.accounts.load import Accounts
from opengidd.climate.damages import GDP, Channel, Damages
from opengidd.climate.estimates import Estimates
from opengidd.climate.families import growth_effect
from opengidd.climate.settings import ClimateSettings
from opengidd.core.arrays import Floats
from opengidd.core.errors import InputError, listing
from opengidd.core.notes import Note
from opengidd.drivers.regions import RegionPaths


def assign_damages(
    estimates: Estimates,
    local: pd.DataFrame,
    settings: ClimateSettings,
    countries: pd.DataFrame,
    paths: RegionPaths,
    accounts: Accounts,
) -> tuple[Damages, list[Note]]:
    """`local` is a user's own warming by country and year, for any of the countries."""
    members = paths.members
    if GDP in estimates.tables:  # one without the figures to weigh in its region has its own loss
        placed = accounts.region_of.dropna().drop(members.index, errors="ignore")
        others = placed[placed.index.isin(estimates.tables[GDP].index)].to_frame("region")
        members = pd.concat([members, others.assign(farm_slice=0.0, nonfarm_slice=0.0)])
    countries = countries.loc[members.index]
    within = members["region"].to_numpy()[:, None] == np.array(accounts.data.regions)
    gdp_shares, farm_share = _gdp_shares(accounts)
    farm, other = (within * members[[f"{s}_slice"]].to_numpy() for s in ("farm", "nonfarm"))
    weights = {"heat_industry": other, "heat_services": other}
    weights[GDP] = farm * farm_share + other * (1 - farm_share)

    patterns, notes = pd.Series(1.0, members.index), []
    if estimates.patterns is not None:
        lent = _lenders(countries, estimates.patterns.index, estimates.source, "pattern", True)
        patterns[:] = [estimates.patterns[codes].mean() for codes, _ in lent.values()]
        for country, (_, origin) in lent.items():
            if origin != country and country not in local.index:
                message = f"No pattern of warming of its own; it takes {_in_words(origin)}."
                notes.append(Note("climate", country, message))

    channels, origins = {}, pd.DataFrame(index=members.index)
    for name, table in estimates.tables.items():
        lent = _lenders(countries, table.index, estimates.source, name, name == GDP)
        users = np.repeat(np.arange(len(lent)), [len(codes) for codes, _ in lent.values()])
        values = table.loc[[code for codes, _ in lent.values() for code in codes]].to_numpy()
        family = estimates.family
        if family is growth_effect:
            values = values - estimates.warming_then * patterns.to_numpy()[users, None]
            level = paths.gdp / paths.population @ within[users].T
            family = partial(family, growth=level / np.vstack([level[:1], level[:-1]]))
        own_shares = within @ gdp_shares[name]
        channels[name] = Channel(family, values, users, weights.get(name, farm), own_shares)
        origins[name] = [origin for _, origin in lent.values()]
    for country, *row in origins.itertuples():
        if borrowed := sorted(set(row) - {country}):
            message = (
                f"No damage estimate of its own; it takes {listing(map(_in_words, borrowed))}."
            )
            notes.append(Note("climate", country, message))
    own = local.reindex(index=members.index, columns=paths.years).to_numpy(float).T
    sizes = (settings.scale, settings.farm_weight)
    places = (origins, within.argmax(1), patterns.to_numpy())
    return Damages(paths.years, channels, *places, own, *sizes), notes


def _lenders(
    countries: pd.DataFrame, known: pd.Index, source: object, what: str, neighbours: bool
) -> Mapping[str, tuple[list[str], str]]:
    """Return the rows whose mean each country takes, and a description of them.

    They are its own or its GTAP region's; with `neighbours`, those of two or more countries that
    share a GTAP region with it; or else those of its reporting region's countries.
    """
    codes = countries["gtap_codes"].fillna("").str.upper().str.split().to_dict()
    rows = {c: [code for code in [c, *own] if code in known][:1] for c, own in codes.items()}
    lent, region = {}, countries["region"].to_dict()
    for country, own in rows.items():
        if own:
            lent[country] = own, own[0]
            continue
        shared = codes[country] if neighbours else []
        groups = {code: [c for c in rows if code in codes[c]] for code in shared}
        groups[region[country]] = [c for c in rows if region[c] == region[country]]
        for name, group in groups.items():
            found = [row for other in group for row in rows[other]]
            fewest = 1 if name == region[country] else 2  # Bermuda's one neighbour is Greenland
            if len(found) >= fewest:
                lent[country] = found, f"the mean of {name}"
                break
    if lacking := [country for country in rows if country not in lent]:
        raise InputError(
            f"{source}: no '{what}' for {listing(lacking)}, nor for any country of the same "
            "region. Give a table with their rows; a change of zero means no damage."
        )
    return lent


def _gdp_shares(accounts: Accounts) -> tuple[dict[str, Floats], Floats]:
    """Return what each channel acts on, and farms' value added, as shares by region."""
    data, roles = accounts.data, accounts.roles
    paid = data.factor_paid / data.factor_paid.sum((1, 2), keepdims=True)
    labour = paid[:, roles.of("unskilled", "skilled")].sum(1)
    services = (roles.goods[data.main_product] == SERVICES) & ~roles.farm
    shares = {
        "farm": data.costs @ roles.farm / data.gdp,
        "heat_farm": labour @ roles.farm,
        "heat_industry": labour @ ~(roles.farm | services),
        "heat_services": labour @ services,
        "land": paid.sum(2) @ roles.of("land"),
        GDP: np.ones(len(paid)),
    }
    return shares, paid.sum(1) @ roles.farm


def _in_words(origin: str) -> str:
    """GTAP's codes for the rest of a region begin with X. damages.csv gives them."""
    return "that of a group of its neighbours" if origin[0] == "X" and len(origin) == 3 else origin
