"""The layout of the classic GTAP model, up to version 6.2, recast as version 7.

Each activity makes one commodity, and investment is a further activity, CGDS.
"""

from dataclasses import replace

import numpy as np

from opengidd.accounts.database import Database, Elasticities
from opengidd.accounts.headers import HeaderFile
from opengidd.accounts.layout import FLOWS, PARAMETERS, Stored
from opengidd.core.arrays import Floats, ratio
from opengidd.core.errors import InputError

CLASSIC_HEADERS = ("VDFM", "VFM", "EVOA", "VXMD")

_PURCHASES = {
    "domestic_basic": "VD{}M",
    "domestic_paid": "VD{}A",
    "imported_basic": "VI{}M",
    "imported_paid": "VI{}A",
}
_TRADE = {
    "exports_basic": "VXMD",
    "exports_fob": "VXWD",
    "imports_cif": "VIWS",
    "imports_basic": "VIMS",
}
_AS_IN_VERSION_7 = (
    *("margin_use", "margin_supply", "saving", "depreciation", "capital_stock"),
    *("population", "utility_scale"),
)


def read_classic(flows: HeaderFile, sets: HeaderFile, parameters: HeaderFile) -> Database:
    regions, commodities, factors, margins = map(sets.elements, ("H1", "H2", "H6", "MARG"))
    investment = sets.elements("H9")[:1] if "H9" in sets else ("CGDS",)
    axes = dict.fromkeys("rsd", regions) | {
        "c": commodities,
        "a": commodities + investment,
        "f": factors,
        "m": margins,
    }

    def flow(header: str, letters: str) -> Floats:
        return flows.field(Stored(header, letters), axes)

    def purchases(pattern: str) -> Floats:
        firms = flow(pattern.format("F"), "car")
        final = [flow(pattern.format(user), "cr")[..., None] for user in "PG"]
        return np.concatenate([firms[..., :-1], *final, firms[..., -1:]], axis=2)

    basic, paid = flow("VFM", "far"), flow("EVFA", "far")
    if paid[..., -1].sum() > 1e-6 * paid.sum():
        raise InputError(f"{flows.path}, header EVFA: {investment[0]} uses factors. Remove them.")
    basic, paid = basic[..., :-1], paid[..., :-1]
    values = {name: purchases(pattern) for name, pattern in _PURCHASES.items()}
    values |= {name: flow(header, "csd") for name, header in _TRADE.items()}
    values |= {name: flows.field(FLOWS[name], axes) for name in _AS_IN_VERSION_7}
    no_output = np.zeros((len(regions), len(commodities), len(commodities)))
    data = Database(
        source=str(flows.path),
        regions=regions,
        commodities=commodities,
        activities=commodities,
        factors=factors,
        margins=tuple(commodities[i] for i in sets.positions("H2", commodities, margins)),
        mobility=tuple("sluggish" if f else "mobile" for f in parameters.array("SLUG", factors)),
        factor_earned=basic * ratio(flow("EVOA", "fr"), basic.sum(2))[..., None],
        factor_basic=basic,
        factor_paid=paid,
        make_supplied=no_output,
        make_basic=no_output,
        elasticities=_elasticities(parameters, axes),
        **values,  # type: ignore[arg-type]
    )
    # As in the classic model, the output tax is whatever lies between costs and sales.
    diagonal = np.eye(len(commodities))
    return replace(
        data,
        make_supplied=data.costs[..., None] * diagonal,
        make_basic=data.sales[..., None] * diagonal,
    )


def _elasticities(parameters: HeaderFile, axes: dict[str, tuple[str, ...]]) -> Elasticities:
    def read(name: str) -> Floats:
        return parameters.parameter(PARAMETERS[name], axes)

    # One elasticity joins value added and every intermediate; two nests with it are the same.
    top = read("top")
    return Elasticities(
        top=top[:, :-1],
        intermediate=top[:, :-1],
        value_added=read("value_added")[:, :-1],
        make=np.zeros_like(top[:, :-1]),
        sourcing=np.zeros_like(top[:, :-1]),
        armington=read("armington"),
        import_source=read("import_source"),
        government=np.ones(len(top)),
        investment=top[:, -1],
        margin=np.ones(len(axes["m"])),
        cde_substitution=read("cde_substitution"),
        cde_expansion=read("cde_expansion"),
        factor_transformation=read("factor_transformation"),
        return_flexibility=read("return_flexibility"),
    )
