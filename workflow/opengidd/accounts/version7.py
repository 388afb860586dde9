"""The layout of the standard GTAP model, version 7."""

import numpy as np

from opengidd.accounts.database import MOBILITIES, Database, Elasticities, Mobility
from opengidd.accounts.headers import HeaderFile, Names
from opengidd.accounts.layout import FLOWS, PARAMETERS, PURCHASES, SETS, Stored
from opengidd.core.arrays import Floats
from opengidd.core.errors import InputError


def read_version_7(flows: HeaderFile, sets: HeaderFile, parameters: HeaderFile) -> Database:
    axes = {letter: sets.elements(header) for letter, header in SETS.items()}

    def purchases(pattern: str) -> Floats:
        final = [flows.field(Stored(pattern.format(user), "cr"), axes)[..., None] for user in "PGI"]
        firms = flows.field(Stored(pattern.format("F"), "car"), axes)
        return np.concatenate([firms, *final], axis=2)

    values = {name: purchases(pattern) for name, pattern in PURCHASES.items()}
    values |= {name: flows.field(stored, axes) for name, stored in FLOWS.items()}
    elasticities = {name: parameters.parameter(s, axes) for name, s in PARAMETERS.items()}
    return Database(
        source=str(flows.path),
        regions=axes["r"],
        commodities=axes["c"],
        activities=axes["a"],
        factors=axes["f"],
        margins=tuple(axes["c"][i] for i in sets.positions("COMM", axes["c"], axes["m"])),
        mobility=_mobility(sets, parameters, axes["f"]),
        elasticities=Elasticities(**elasticities),
        **values,  # type: ignore[arg-type]
    )


def _mobility(sets: HeaderFile, parameters: HeaderFile, factors: Names) -> tuple[Mobility, ...]:
    if "EFLG" not in parameters and "ENDS" in sets:
        kinds: dict[str, Mobility] = {name.lower(): "sluggish" for name in sets.names("ENDS")}
        kinds |= {name.lower(): "fixed" for name in (sets.names("ENDF") if "ENDF" in sets else ())}
        return tuple(kinds.get(name.lower(), "mobile") for name in factors)
    flags = parameters.array("EFLG", factors, MOBILITIES) != 0
    for name, row in zip(factors, flags, strict=True):
        if row.sum() != 1:
            raise InputError(
                f"{parameters.path}, header EFLG: mark {name} as exactly one of mobile, "
                "sluggish and fixed."
            )
    return tuple(MOBILITIES[kind] for kind in flags.argmax(1))
