"""Read a GTAP database from its three HAR files, in either layout."""

import re
from dataclasses import replace
from pathlib import Path

from opengidd.accounts.aggregate import aggregate, inherited_roles
from opengidd.accounts.balance import absorb_rounding, check_balance
from opengidd.accounts.classic import CLASSIC_HEADERS, read_classic
from opengidd.accounts.database import Database
from opengidd.accounts.folder import find_gtap_files
from opengidd.accounts.headers import HeaderFile, Names
from opengidd.accounts.roles import Roles, assign_roles
from opengidd.accounts.settings import DatabaseSettings
from opengidd.accounts.version7 import read_version_7


def read_gtap(folder: Path) -> Database:
    """Read a database, check that it balances, and absorb its rounding errors."""
    paths = find_gtap_files(folder)
    flows, sets, parameters = (HeaderFile(paths[kind]) for kind in ("data", "sets", "parameters"))
    # DVER does not tell the layouts apart: version 7 files are found that say 5.
    classic = "VDFB" not in flows and any(name in flows for name in CLASSIC_HEADERS)
    data = (read_classic if classic else read_version_7)(flows, sets, parameters)
    data = replace(
        data,
        original_regions=_original_regions(sets, data.regions),
        equal_returns="RDLT" not in parameters or bool(parameters.array("RDLT")),
        year=_year(flows),
    )
    check_balance(data)
    return absorb_rounding(data)


def load_database(
    folder: Path, settings: DatabaseSettings, complete: bool = True
) -> tuple[Database, Roles]:
    """Read and aggregate a database. If `complete`, every factor must have a known role."""
    original = read_gtap(folder)
    data = aggregate(original, settings.aggregation)
    factors = inherited_roles(original, settings.aggregation) | settings.factors
    return data, assign_roles(data, settings.model_copy(update={"factors": factors}), complete)


def _original_regions(sets: HeaderFile, regions: Names) -> dict[str, str]:
    by_lower = {name.lower(): name for name in regions}
    for codes, mapping in (("DREG", "MREG"), ("OREG", "MAPR")):
        if codes in sets and mapping in sets:
            pairs = zip(sets.names(codes), sets.names(mapping), strict=False)
            return {c.lower(): by_lower[r.lower()] for c, r in pairs if r.lower() in by_lower}
    return {}


def _year(flows: HeaderFile) -> int | None:
    """Release names since GTAP 8 hold the year of the data, as in R9.0A_2011_Apr2016."""
    release = " ".join(flows.names("DREL")) if "DREL" in flows else ""
    match = re.search(r"_((?:19|20)\d\d)(_|\s|$)", release)
    return int(match[1]) if match else None
