"""A balanced GTAP-shaped database, with the skew and the zeros of a real one."""

from dataclasses import replace

import numpy as np

from opengidd.accounts.balance import absorb_rounding, check_balance
from opengidd.accounts.database import FIRMS, Database, Elasticities
from opengidd.core.arrays import Floats, Ints, ratio, shares

KINDS = ("Farming", "Extraction", "Food", "Industry", "Services")
FACTORS = ("Land", "UnSkLab", "SkLab", "Capital", "NatRes")

# By kind of sector. All are round, made-up figures of a plausible size.
_VALUE_ADDED = np.array([0.6, 0.65, 0.25, 0.3, 0.62])
_INPUTS = np.array(  # the kinds bought (rows) by each kind of activity, and then by investment
    [
        [35, 0.5, 48, 2, 1, 0.5],
        [1, 15, 1, 13, 2, 0.1],
        [12, 0.5, 18, 1, 4, 0.1],
        [27, 39, 11, 58, 33, 40],
        [25, 45, 22, 26, 60, 60],
    ]
)
_BUDGET = np.array([[24, 0.5, 20, 17, 38], [1.5, 0.2, 7, 19, 72]])  # poorest, richest
_FACTOR_SHARES = np.array(  # poorest, richest; by kind and factor
    [
        [
            [26, 57, 2, 15, 0],
            [0, 14, 4, 52, 30],
            [0, 36, 8, 56, 0],
            [0, 36, 9, 55, 0],
            [0, 33, 24, 43, 0],
        ],
        [
            [18, 32, 14, 36, 0],
            [0, 10, 9, 51, 30],
            [0, 33, 21, 46, 0],
            [0, 35, 27, 38, 0],
            [0, 25, 39, 36, 0],
        ],
    ]
)
_IMPORTED = np.array([0.1, 0.35, 0.14, 0.35, 0.05])
_TARIFF = np.array([0.14, 0.015, 0.16, 0.07, 0.0])
_MARGIN = np.array([0.1, 0.06, 0.06, 0.04, 0.0])
_ARMINGTON = np.array([2.4, 5.5, 2.3, 3.6, 1.9])


def sector_kinds(sectors: int) -> Ints:
    """Return each sector's index into `KINDS`. Every kind has at least one sector."""
    extra = np.diff(np.round(np.cumsum([0, 0.2, 0.08, 0.12, 0.33, 0.27]) * (sectors - len(KINDS))))
    return np.repeat(np.arange(len(KINDS)), 1 + extra.astype(int))


def generate_database(
    rng: np.random.Generator, regions: tuple[str, ...], gdp: Floats, wealth: Floats, sectors: int
) -> Database:
    """`gdp` is roughly each region's, in millions; `wealth` runs from 0 (poorest) to 1."""
    kind, n = sector_kinds(sectors), len(regions)
    detail = min(1.0, 0.15 + (sectors - len(KINDS)) / 20)  # finer sectors are more uneven
    names = tuple(KINDS[k] + (f"{c}" if sectors > len(KINDS) else "") for c, k in enumerate(kind))
    margins = np.flatnonzero(kind == KINDS.index("Services"))[:3]

    def noise(spread: float, *shape: int) -> Floats:
        return rng.lognormal(-(spread**2) / 2, spread, shape)

    def some(share_of_zeros: float, *shape: int) -> Floats:
        return (rng.random(shape) >= share_of_zeros).astype(float)

    def by_wealth(ends: Floats) -> Floats:
        return ends[0] + np.multiply.outer(wealth, ends[1] - ends[0])

    size = noise(detail, sectors)
    size /= np.bincount(kind, size)[kind]
    uses: Floats = np.empty((n, sectors, sectors + 3))
    uses[..., FIRMS] = _INPUTS[np.ix_(kind, kind)] * noise(detail, sectors, sectors)
    uses[..., FIRMS] *= np.maximum(some(0.2 * detail, n, sectors, sectors), (kind == 4)[:, None])
    uses[..., -3] = by_wealth(_BUDGET)[:, kind]
    uses[..., -2] = kind == 4
    uses[..., -1] = _INPUTS[kind, -1]
    uses = shares(uses * size[:, None] * noise(0.7 * detail, *uses.shape), 1)
    value_added = np.clip(_VALUE_ADDED[kind] * noise(0.12, n, sectors), 0.1, 0.9)
    spending = gdp[:, None] * shares(np.array([0.62, 0.14, 0.24]) * noise(0.12, n, 3))

    # Some farm goods and minerals are not made everywhere, but the largest region makes them all.
    made = np.maximum(
        some(0.1 * (detail - 0.15), n, sectors), (kind > 1) | (gdp == gdp.max())[:, None]
    )
    openness = (gdp / gdp.mean())[:, None] ** -0.1 * noise(0.25 + 0.4 * detail, n, sectors)
    imported = np.minimum((_IMPORTED[kind] * openness)[..., None] * noise(0.3, *uses.shape), 0.95)
    imported = np.where(made[..., None] > 0, imported, 1.0)
    routes = (made * gdp[:, None] * noise(0.3 + detail, n, sectors)).T[..., None] * noise(0.8, n, n)
    routes *= noise(1.5 * detail, sectors, n, n) * (1 - np.eye(n))
    routes *= np.maximum(
        some(0.4 * detail * min(1, n / 40), sectors, n, n), (gdp >= np.sort(gdp)[-2])[:, None]
    )
    routes += (routes.sum(1, keepdims=True) == 0) * np.eye(n)  # a sole maker supplies itself

    tariff = _TARIFF[kind, None, None] * (1.5 - 1.1 * wealth) * noise(0.9, sectors, 1, n)
    tariff = 1 + np.minimum(tariff * noise(0.5, sectors, n, n) * some(0.25, 1, n, n), 4)
    margin = np.minimum(_MARGIN[kind, None, None] * noise(0.4, sectors, n, n), 0.4)
    export_tax = 1 + 0.02 * (kind == 1)[:, None, None] * noise(0.8, 1, n, 1) * np.ones((1, 1, n))
    usual_tax = np.append(np.full(sectors, 0.015), [0.09, 0, 0.03])
    purchase_tax = 1 + usual_tax * noise(0.4, n, sectors, 1)
    output_tax = 1 + rng.normal(0.01, 0.01, (n, sectors))
    margin_mix = shares(rng.random(margins.size) + 0.5)
    pool = shares(gdp[:, None] * noise(0.3, n, margins.size), 0)
    surplus = np.exp(rng.normal(0, 0.08, n))

    # Output meets demand. At first each exporter's appeal also moves, to keep trade near balance.
    output, appeal = np.zeros((n, sectors)), np.ones(n)
    for step in range(130):
        budgets = np.hstack([output / output_tax * (1 - value_added), spending])
        basic = uses * budgets[:, None] / purchase_tax
        imports = shares(routes * appeal[:, None], 1) * (basic * imported).sum(2).T[:, None]
        cif = imports / tariff
        fob = cif * (1 - margin)
        transport = pool * margin_mix * (cif - fob).sum()
        output = (basic * (1 - imported)).sum(2) + (fob / export_tax).sum(2).T
        output[:, margins] += transport
        if step < 50:
            earned = fob.sum((0, 2)) + transport.sum(1)
            appeal *= np.clip(ratio(surplus * cif.sum((0, 1)), earned, 1.0), 0.5, 2) ** 0.5

    factor_shares = by_wealth(_FACTOR_SHARES)[:, kind].transpose(0, 2, 1)
    factor_shares = shares(factor_shares * noise(0.15, *factor_shares.shape), 1)
    factor_paid = factor_shares * (output / output_tax * value_added)[:, None]
    factor_basic = (
        factor_paid / (1 + np.outer(0.3 + wealth, [0.01, 0.12, 0.12, 0.02, 0.01]))[..., None]
    )
    capital_stock = factor_basic[:, FACTORS.index("Capital")].sum(1) / 0.125
    data = Database(
        source="the generated database",
        regions=regions,
        commodities=names,
        activities=names,
        factors=FACTORS,
        margins=tuple(names[c] for c in margins),
        mobility=("sluggish", "mobile", "mobile", "mobile", "fixed"),
        domestic_basic=basic * (1 - imported),
        domestic_paid=basic * (1 - imported) * purchase_tax,
        imported_basic=basic * imported,
        imported_paid=basic * imported * purchase_tax,
        factor_earned=factor_basic * (0.96 - 0.12 * wealth[:, None, None]),
        factor_basic=factor_basic,
        factor_paid=factor_paid,
        make_supplied=(output / output_tax)[..., None] * np.eye(sectors),
        make_basic=output[..., None] * np.eye(sectors),
        exports_basic=fob / export_tax,
        exports_fob=fob,
        imports_cif=cif,
        imports_basic=imports,
        margin_use=np.multiply.outer(margin_mix, cif - fob),
        margin_supply=transport,
        saving=np.zeros(n),
        depreciation=0.04 * capital_stock,
        capital_stock=capital_stock,
        population=gdp / np.exp(6.5 + 4.3 * wealth),
        utility_scale=np.ones(n),
        elasticities=_elasticities(
            kind, wealth, _ARMINGTON[kind] * noise(0.3 * detail, sectors), margins.size
        ),
    )
    data = replace(data, saving=data.income - data.consumption)
    check_balance(data, tolerance=1e-6)
    return absorb_rounding(data)


def _elasticities(kind: Ints, wealth: Floats, armington: Floats, margins: int) -> Elasticities:
    everywhere = np.ones((wealth.size, 1))
    zero = np.zeros((wealth.size, kind.size))
    rich = wealth[:, None]
    return Elasticities(
        top=zero,
        intermediate=zero,
        value_added=everywhere * np.array([0.3, 0.2, 1.12, 1.26, 1.4])[kind],
        make=zero - 5,
        sourcing=zero,
        armington=everywhere * armington,
        import_source=everywhere * 2 * armington,
        government=np.ones(wealth.size),
        investment=np.zeros(wealth.size),
        margin=np.ones(margins),
        cde_substitution=0.85 - rich * np.array([0, 0.5, 0.4, 0.55, 0.6])[kind],
        cde_expansion=np.array([0.5, 1, 0.7, 1, 1.3])[kind]
        - rich * np.array([0.45, 0, 0.1, 0, 0.2])[kind],
        factor_transformation=everywhere * np.array([-1.0, 0, 0, 0, 0]),
        return_flexibility=np.full(wealth.size, 10.0),
    )
