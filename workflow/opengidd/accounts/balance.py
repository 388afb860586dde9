"""The accounting identities of a database: checking them, and making them exact."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from opengidd.accounts.database import Database
from opengidd.core.arrays import Floats, ratio
from opengidd.core.errors import InputError

TOLERANCE = 1e-4
"""The largest gap in an account, as a share of it. Published files balance to about 1e-6."""
_NEGLIGIBLE = 1e-3
"""Gaps are measured against at least this share of a region's GDP, since tiny cells are rounded."""


class _Account(NamedTuple):
    left: str
    right: str
    left_values: Floats
    right_values: Floats
    floor: Floats
    axes: tuple[tuple[str, ...], ...]


def _accounts(data: Database) -> Iterator[_Account]:
    floor = _NEGLIGIBLE * np.abs(data.gdp)
    by_commodity = (floor[:, None], (data.regions, data.commodities))
    yield _Account(
        "imports at cif prices (VCIF)",
        "fob value plus margins (VFOB, VTWR)",
        data.imports_cif,
        data.exports_fob + data.margin_use.sum(0),
        np.minimum.outer(floor, floor),
        (data.commodities, data.regions, data.regions),
    )
    yield _Account(
        "margins supplied (VST)",
        "margins used (VTWR)",
        data.margin_supply.sum(0),
        data.margin_use.sum((1, 2, 3)),
        floor.min(),
        (data.margins,),
    )
    yield _Account(
        "imports by source (VMSB)",
        "imports by user (VMFB, VMPB, VMGB, VMIB)",
        data.imports_basic.sum(1).T,
        data.imported_basic.sum(2),
        *by_commodity,
    )
    yield _Account(
        "output (MAKB)",
        "sales (VDFB, VDPB, VDGB, VDIB, VXSB, VST)",
        data.make_basic.sum(2),
        data.sales,
        *by_commodity,
    )
    yield _Account(
        "revenue (MAKS)",
        "costs (VDFP, VMFP, EVFP)",
        data.make_supplied.sum(1),
        data.costs,
        floor[:, None],
        (data.regions, data.activities),
    )
    yield _Account(
        "income",
        "consumption plus saving (VDPP, VMPP, VDGP, VMGP, SAVE)",
        data.income,
        data.consumption + data.saving,
        floor,
        (data.regions,),
    )


def check_balance(data: Database, tolerance: float = TOLERANCE) -> None:
    """Stop at the first identity that fails, naming its worst account."""
    for account in _accounts(data):
        left, right = account.left_values, account.right_values
        size = np.maximum(np.maximum(np.abs(left), np.abs(right)), account.floor)
        gap = ratio(np.abs(left - right), size)
        if gap.size and gap.max() > tolerance:
            worst = np.unravel_index(gap.argmax(), gap.shape)
            place = ", ".join(names[i] for names, i in zip(account.axes, worst, strict=True))
            raise InputError(
                f"{data.source}: the database does not balance. For {place}: {account.left} "
                f"{left[worst]:,.2f}, but {account.right} {right[worst]:,.2f}; "
                f"{(gap > tolerance).sum()} such account(s) differ by more than {tolerance:g}. "
                "Correct the flows, or export the database again."
            )


def absorb_rounding(data: Database) -> Database:
    """Make every identity exact, by moving rounding errors into tax wedges and saving.

    The model could not otherwise replicate its benchmark beyond the files' single precision.
    A flow is kept only where it exists at every valuation.
    """
    traded = (data.exports_basic > 0) & (data.exports_fob > 0) & (data.imports_basic > 0)
    made = (data.make_basic > 0) & (data.make_supplied > 0) & (data.costs > 0)[:, None]
    on_sale = np.any(made, axis=2)
    imported = (data.imported_basic > 0) & (data.imported_paid > 0)
    domestic = (data.domestic_basic > 0) & (data.domestic_paid > 0) & on_sale[..., None]
    traded &= np.any(imported, axis=2).T[:, None] & on_sale.T[..., None]
    imported &= np.any(traded, axis=1).T[..., None]
    employed = (data.factor_earned > 0) & (data.factor_basic > 0) & (data.factor_paid > 0)

    margin_use = data.margin_use * traded
    margin_supply = data.margin_supply * on_sale[:, data.margin_index]
    imports_basic, imported_basic = data.imports_basic * traded, data.imported_basic * imported
    data = replace(
        data,
        domestic_basic=data.domestic_basic * domestic,
        domestic_paid=data.domestic_paid * domestic,
        imported_basic=_fit(imported_basic, imports_basic.sum(1).T, axis=2),
        imported_paid=data.imported_paid * imported,
        factor_earned=data.factor_earned * employed,
        factor_basic=data.factor_basic * employed,
        factor_paid=data.factor_paid * employed,
        exports_basic=data.exports_basic * traded,
        exports_fob=data.exports_fob * traded,
        imports_cif=data.exports_fob * traded + margin_use.sum(0),
        imports_basic=imports_basic,
        margin_use=margin_use,
        margin_supply=_fit(margin_supply, margin_use.sum((1, 2, 3)), axis=0),
    )
    make_basic = _fit(data.make_basic * made, data.sales, axis=2)
    make_supplied = _fit(data.make_supplied * (make_basic > 0), data.costs, axis=1)
    data = replace(data, make_basic=make_basic, make_supplied=make_supplied)
    data = replace(data, saving=data.income - data.consumption)
    check_balance(data, tolerance=1e-9)
    return data


def _fit(parts: Floats, totals: Floats, axis: int) -> Floats:
    return parts * np.expand_dims(ratio(totals, parts.sum(axis)), axis)
