"""Assemble the open accounts: a region for each country, and one for the rest of the world."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from opengidd.accounts.balance import absorb_rounding, check_balance
from opengidd.accounts.database import FINAL_USERS, Database, Elasticities
from opengidd.accounts.open.evidence import Sources, gather_evidence
from opengidd.accounts.open.figures import Gaps, national_figures
from opengidd.accounts.open.guessed import guessed_sectors
from opengidd.accounts.open.observed import Known, observed_sectors
from opengidd.accounts.open.supply import Supply, country_supply, final_demand
from opengidd.accounts.open.tariffs import in_one_union
from opengidd.accounts.open.trade import mean_rates, route_priors, world_trade
from opengidd.accounts.ras import ras
from opengidd.core.arrays import Floats, ratio, shares
from opengidd.core.errors import InputError, listing
from opengidd.core.notes import Note, Weighty
from opengidd.drivers.demography import Demography
from opengidd.drivers.economy import Economy
from opengidd.drivers.labour import labour_structure
from opengidd.drivers.open_data import InputStructure, OpenData

REST = "RestOfWorld"
_FACTORS = ("Land", "UnSkLab", "SkLab", "Capital", "NatRes")
_POOR, _RICH = 700, 50_000
"""GDP per head, in dollars, at the two ends of the range over which tastes change."""
_FARM_VALUE_ADDED = (0.85, 0.45)
"""Its share of farms' output at those two ends. WIOD's countries lie about this line."""
_HIGH_INCOME = 15_000
_LARGE = 1e6  # people


def build_open_accounts(
    data: OpenData,
    economy: Economy,
    demography: Demography,
    pay_gaps: pd.DataFrame,
    own: Sequence[str],
    if_large: Sequence[str] = (),
    sources: Sources | None = None,
) -> tuple[Database, pd.DataFrame]:
    """Return the base year's database, with a region for each of `own`, and the gaps filled.

    Each of `if_large` has one too, unless it is small or its GDP is unknown. Without the
    `sources` of trade and energy, sectors and routes are guessed.
    """
    year, gaps = demography.base_year, Gaps()
    gdp = _gdp(data, economy, demography, own, gaps)
    people = pd.Series({country: demography.totals(country, [year])[0] for country in gdp.index})
    own = sorted({*own, *(country for country in if_large if people.get(country, 0) >= _LARGE)})
    if len(gdp) == len(own):
        raise InputError(
            f"{economy.sources['countries']}: open accounts need a rest of the world. "
            "List some countries that have no distribution."
        )
    figures = national_figures(data, economy, gdp, year, gaps)
    labour, notes = labour_structure(list(gdp.index), economy, demography, pay_gaps)
    for note in notes:
        gaps.add(note.subject, "labour", np.nan, note.message)
    assumed, names = data.sectors, tuple(data.sectors.index)

    per_head = 1e6 * gdp / people
    structures, finals = {}, {}
    for country, row in figures.iterrows():
        rich = per_head[country] > _HIGH_INCOME
        like = country if country in data.structures else "AUS" if rich else "RoW"
        if like != country:
            gaps.add(country, "input structure", np.nan, f"WIOD's for {like}")
        if country in data.borrowed:
            gaps.add(country, "value-added detail", np.nan, f"GDLD's for {data.borrowed[country]}")
        structures[country] = data.structures[like]
        if like != country and sources:
            share = np.interp(np.log(per_head[country]), np.log([_POOR, _RICH]), _FARM_VALUE_ADDED)
            structures[country] = _with_farm_share(structures[country], assumed, share)
        finals[country], figures.loc[country, "imports"] = final_demand(country, row, gaps)
    figures = figures.assign(gdp=gdp, per_head=per_head, region=economy.countries["region"])
    evidence = gather_evidence(sources, data, figures, structures, year, gaps) if sources else None

    supplies = []
    for country, row in figures.iterrows():
        detail = data.detail.loc[country]
        known = Known(country, finals[country], row, detail, structures[country], assumed, gaps)
        if evidence:
            sectors = observed_sectors(known, evidence.countries[country])
        else:
            sectors = guessed_sectors(known)
        supplies.append(country_supply(known, sectors, labour.loc[country]))
    region_of = pd.Series({country: country if country in own else REST for country in gdp.index})
    regions = (*own, REST)
    member = pd.get_dummies(region_of, dtype=float)[list(regions)].to_numpy()
    world = _by_region(supplies, member)
    _close_the_world(world, gaps)

    if evidence:
        priors = member.T @ evidence.flows @ member
        rates = ratio(member.T @ (evidence.flows * evidence.tariffs) @ member, priors)
        trade = world_trade(regions, world.exports, world.imports, assumed, priors)
    else:
        prior, spared = route_priors(
            data.routes, region_of, economy.countries["region"], regions, gaps
        )
        weights = shares(member * gdp.to_numpy()[:, None], 0)
        spared = np.maximum(spared, weights.T @ in_one_union(gdp.index, year) @ weights)
        priors = np.broadcast_to(prior, (len(names), *prior.shape))
        trade = world_trade(regions, world.exports, world.imports, assumed, priors)
        goods = trade.cif * assumed["kind"].ne("services").to_numpy()[:, None, None]
        rates = mean_rates(goods, spared, world.tariffs)
    landed = trade.cif * (1 + rates)
    collected = (trade.cif * rates).sum((0, 1))
    if evidence is None:
        how = "millions; cut, as most partners pay none"
        for r in np.flatnonzero(collected < 0.99 * world.tariffs):
            gaps.add(regions[r], "tariff revenue", collected[r], how)
    factors = world.factors * (1 - collected / world.factors.sum((1, 2)))[:, None, None]
    domestic, imported = _purchases(regions, names, world, factors, landed.sum(1).T)
    population = people.groupby(region_of).sum()[list(regions)].to_numpy()
    make = world.output[..., None] * np.eye(len(names))
    database = Database(
        source="the open accounts",
        regions=regions,
        commodities=names,
        activities=names,
        factors=_FACTORS,
        margins=tuple(assumed.index[assumed["carries"]]),
        mobility=("sluggish", "mobile", "mobile", "mobile", "fixed"),
        domestic_basic=domestic,
        domestic_paid=domestic,
        imported_basic=imported,
        imported_paid=imported,
        factor_earned=factors,
        factor_basic=factors,
        factor_paid=factors,
        make_supplied=make,
        make_basic=make,
        exports_basic=trade.fob,
        exports_fob=trade.fob,
        imports_cif=trade.cif,
        imports_basic=landed,
        margin_use=(trade.cif - trade.fob)[None],
        margin_supply=trade.transport[:, None],
        saving=world.final[:, -1] - world.depreciation + (world.exports - world.imports).sum(1),
        depreciation=world.depreciation,
        capital_stock=world.capital_stock,
        population=population / 1e6,
        utility_scale=np.ones(len(regions)),
        elasticities=_elasticities(assumed, factors, world.output, population),
        original_regions={country.lower(): region for country, region in region_of.items()}
        | {country.lower(): REST for country in if_large if country not in gdp.index},
        year=year,
    )
    check_balance(database, tolerance=1e-8)
    return absorb_rounding(database), gaps.table()


def _with_farm_share(
    borrowed: InputStructure, sectors: pd.DataFrame, share: float
) -> InputStructure:
    """Give farms this share of value added in their output: poor farmers buy few inputs."""
    uses, farm = borrowed.uses.copy(), sectors["kind"].eq("farming").argmax()
    mines = sectors["kind"].eq("mining").to_numpy()  # each has WIOD's one row for all
    bought = uses[:, farm] @ np.where(mines, 1 / mines.sum(), 1)
    uses[:, farm] *= (1 - share) * borrowed.output[farm] / bought
    return borrowed._replace(uses=uses)


def partners_in_doubt(data: Database, gaps: pd.DataFrame) -> Note:
    """Say where the guessed routes of five sectors are least to be trusted."""
    mined = shares(data.exports_fob.sum(2), 0)[data.commodities.index("Extraction")]
    unseen = gaps.loc[gaps["item"] == "trade partners", "country"]
    names = sorted({*np.array(data.regions)[mined > 0.4], *unseen} - {REST})
    message = Weighty(
        "With five sectors, trade partners follow one old pattern for all goods, and the median "
        "country sends 38 percent of its exports to the wrong ones. They are most in doubt for "
        f"exporters of fuels and ores, and where none was observed: {listing(names, len(names))}. "
        "For a question about a partner, a product or a fuel, set 'sectors: 12' under accounts."
    )
    return Note("accounts", "", message)


def _gdp(
    data: OpenData, economy: Economy, demography: Demography, own: Sequence[str], gaps: Gaps
) -> pd.Series:
    """Return GDP in millions, for every country that has it, people and a growth path."""
    listed = [c for c in economy.countries.index if c in demography.people and c in economy.paths]
    gdp, notes = economy.nearest("gdp_usd", demography.base_year, listed)
    gdp = gdp.dropna() / 1e6
    for note in notes:
        gaps.add(note.subject, "gdp", gdp[note.subject], note.message)
    in_wdi = data.figures["gdp"].dropna().xs(demography.base_year, level="year").index
    for country in gdp.index.difference(in_wdi).difference([note.subject for note in notes]):
        gaps.add(country, "gdp", gdp[country], "not in WDI; the economy driver's, as from PWT")
    for country in economy.countries.index.difference(gdp.index):
        gaps.add(country, "gdp", np.nan, "left out: no GDP or no population")
    if lacking := [country for country in own if country not in gdp.index]:
        raise InputError(
            f"Open accounts need population, a GDP path and gdp_usd for {listing(lacking)}. "
            "Add them to the drivers."
        )
    return gdp


def _by_region(supplies: list[Supply], member: Floats) -> Supply:
    """Add countries up. `member` is (country, region)."""
    fields = map(np.array, zip(*supplies, strict=True))
    return Supply(*(np.array([sum(each[inside]) for inside in member.T > 0]) for each in fields))


def _close_the_world(world: Supply, gaps: Gaps) -> None:
    """Reported exports exceed reported imports. The rest of the world takes the difference or,
    if it is too small for that, every region takes a part in proportion to its imports."""
    imports, private = world.imports.sum(1), world.final[:, 0]
    missing = sum((world.exports - world.imports).sum(1))
    alone = -0.5 * min(imports[-1], private[-1]) < missing < 0.5 * world.factors[-1].sum()
    takers = [-1] if alone else slice(None)
    rise = missing / sum(imports[takers])
    if not (alone or abs(rise) < 0.1):
        raise InputError(
            f"Open accounts: world exports exceed imports by {missing:,.0f} million dollars, more "
            "than errors of reporting can explain. Check gdp_usd in the economy driver."
        )
    world.final[takers, 0] += rise * imports[takers]
    world.imports[takers] *= 1 + rise
    how = "millions added, with private spending, to close the world"
    gaps.add(
        REST if alone else "", "imports", missing, how if alone else f"{how}, over all regions"
    )


def _purchases(
    regions: Sequence[str], sectors: Sequence[str], world: Supply, factors: Floats, landed: Floats
) -> tuple[Floats, Floats]:
    """Fit each region's uses to its supplies. Every user buys the same share from abroad."""
    available = world.output - world.exports + landed
    budgets = np.hstack([world.output - factors.sum(1), world.final])
    users, fitted = (*sectors, *FINAL_USERS), np.empty_like(world.uses)
    for r, region in enumerate(regions):
        subject = f"Open accounts of {region}"
        fitted[r] = ras(world.uses[r], available[r], budgets[r], sectors, users, subject)
    imported = fitted * (landed / available)[..., None]
    return fitted - imported, imported


def _elasticities(
    assumed: pd.DataFrame, factors: Floats, output: Floats, people: Floats
) -> Elasticities:
    gdp_per_head = 1e6 * factors.sum((1, 2)) / people
    wealth = np.clip(np.log(gdp_per_head / _POOR) / np.log(_RICH / _POOR), 0, 1)[:, None]
    regions = len(wealth)
    sector = {
        name: np.tile(column.to_numpy(float), (regions, 1))
        for name, column in assumed.select_dtypes("number").items()
    }
    # With its resource fixed, a mine's elasticity of supply follows from that of substitution.
    rents, value_added = factors[:, -1], factors.sum(1)
    for_supply = np.clip(sector["supply"] * rents / output / (1 - rents / value_added), 0.1, 1.5)
    zero = np.zeros((regions, len(assumed)))
    return Elasticities(
        top=zero,
        intermediate=zero,
        value_added=np.where(np.isnan(for_supply), sector["value_added"], for_supply),
        make=zero,
        sourcing=zero,
        armington=sector["armington"],
        import_source=sector["import_source"],
        government=np.ones(regions),
        investment=np.zeros(regions),
        margin=np.ones(1),
        cde_substitution=0.85 * (1 - wealth) + sector["substitution_rich"] * wealth,
        cde_expansion=sector["expansion_poor"] * (1 - wealth) + sector["expansion_rich"] * wealth,
        factor_transformation=np.tile([-1.0, 0, 0, 0, 0], (regions, 1)),
        return_flexibility=np.full(regions, 10.0),
    )
