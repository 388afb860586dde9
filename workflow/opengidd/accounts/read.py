"""Read a GTAP database from its three HAR files."""

import re
from pathlib import Path

import numpy as np

from opengidd.accounts.balance import absorb_rounding, check_balance
from opengidd.accounts.database import MOBILITIES, Database, Elasticities, Mobility
from opengidd.accounts.folder import find_gtap_files
from opengidd.accounts.headers import HeaderFile, Names
from opengidd.accounts.layout import FLOWS, PARAMETERS, PURCHASES, SETS, Stored
from opengidd.core.arrays import Floats
from opengidd.core.errors import InputError

_SIGNED = ("SAVE", "ETRQ", "ETRE", "SUBP")


def read_gtap(folder: Path) -> Database:
    """Read a database, check that it balances, and absorb its rounding errors."""
    paths = find_gtap_files(folder)
    flows, sets, parameters = (HeaderFile(paths[kind]) for kind in ("data", "sets", "parameters"))
    data = _read_version_7(flows, sets, parameters)
    check_balance(data)
    return absorb_rounding(data)


def _read_version_7(flows: HeaderFile, sets: HeaderFile, parameters: HeaderFile) -> Database:
    axes = {letter: sets.names(header) for letter, header in SETS.items()}

    def read(file: HeaderFile, stored: Stored) -> Floats:
        names = [axes[letter] for letter in stored.axes]
        if stored.default is not None and stored.header not in file:
            values = np.full([len(axis) for axis in names], stored.default)
        else:
            values = file.array(stored.header, *names, signed=stored.header in _SIGNED)
        return np.ascontiguousarray(np.moveaxis(values, -1, 0) if "r" in stored.axes else values)

    def purchases(pattern: str) -> Floats:
        final = [read(flows, Stored(pattern.format(user), "cr"))[..., None] for user in "PGI"]
        return np.concatenate([read(flows, Stored(pattern.format("F"), "car")), *final], axis=2)

    values = {name: purchases(pattern) for name, pattern in PURCHASES.items()}
    values |= {name: read(flows, stored) for name, stored in FLOWS.items()}
    return Database(
        source=str(flows.path),
        regions=axes["r"],
        commodities=axes["c"],
        activities=axes["a"],
        factors=axes["f"],
        margins=tuple(axes["c"][i] for i in sets.positions("COMM", axes["c"], axes["m"])),
        mobility=_mobility(sets, parameters, axes["f"]),
        elasticities=Elasticities(**{n: read(parameters, s) for n, s in PARAMETERS.items()}),
        original_regions=_original_regions(sets, axes["r"]),
        equal_returns="RDLT" not in parameters or bool(parameters.array("RDLT")),
        year=_year(flows),
        **values,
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


def _original_regions(sets: HeaderFile, regions: Names) -> dict[str, str]:
    by_lower = {name.lower(): name for name in regions}
    for codes, mapping in (("DREG", "MREG"), ("OREG", "MAPR")):
        if codes in sets and mapping in sets:
            pairs = zip(sets.names(codes), sets.names(mapping), strict=False)
            return {c.lower(): by_lower[r.lower()] for c, r in pairs if r.lower() in by_lower}
    return {}


def _year(flows: HeaderFile) -> int | None:
    """Release names since GTAP 8 hold the year of the data, as in R9.0A_2011_Apr2016."""
    match = re.search(r"_((?:19|20)\d\d)(_|$)", flows.names("DREL")[0]) if "DREL" in flows else None
    return int(match[1]) if match else None
