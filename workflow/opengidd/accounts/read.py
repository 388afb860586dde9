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
from opengidd.accounts.layout import LONGEST_LABEL
from opengidd.accounts.roles import Roles, assign_roles
from opengidd.accounts.settings import DatabaseSettings
from opengidd.accounts.version7 import read_version_7

_DATE = (
    r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[\W_]*(\d\d?[\W_]+)?\d{4}"
    r"|\d{4}[-/]\d\d[-/]\d\d|\d\d?[-/]\d\d?[-/]\d{4}"
)


def read_gtap(folder: Path) -> Database:
    """Read a database, check that it balances, and absorb its rounding errors."""
    paths = find_gtap_files(folder)
    flows, sets, parameters = (HeaderFile(paths[kind]) for kind in ("data", "sets", "parameters"))
    # DVER does not tell the layouts apart: version 7 files are found that say 5.
    classic = "VDFB" not in flows and any(name in flows for name in CLASSIC_HEADERS)
    data = (read_classic if classic else read_version_7)(flows, sets, parameters)
    data = replace(
        data,
        original_regions=_mapping(sets, data.regions, ("DREG", "MREG"), ("OREG", "MAPR")),
        original_commodities=_mapping(sets, data.commodities, ("DCOM", "MCOM"), ("OSEC", "MAPS")),
        equal_returns="RDLT" not in parameters or bool(parameters.array("RDLT")),
        year=reference_year(" ".join(flows.names("DREL"))) if "DREL" in flows else None,
    )
    if "LONG" in sets:
        data = data.with_sectors_renamed(
            {name[:LONGEST_LABEL]: name for name in sets.names("LONG")}
        )
    check_balance(data)
    return absorb_rounding(data)


def made_ready(
    original: Database, settings: DatabaseSettings, complete: bool = True
) -> tuple[Database, Roles]:
    """Aggregate a database. If `complete`, every factor must have a known role."""
    original = replace(original, year=settings.year or original.year)
    data = aggregate(original, settings.aggregation)
    factors = inherited_roles(original, settings.aggregation) | settings.factors
    return data, assign_roles(data, settings.model_copy(update={"factors": factors}), complete)


def _mapping(sets: HeaderFile, names: Names, *headers: tuple[str, str]) -> dict[str, str]:
    """Read which of `names` holds each element of the full release, from a pair of headers."""
    by_lower = {name.lower(): name for name in names}
    for codes, mapping in headers:
        if codes in sets and mapping in sets:
            pairs = zip(sets.names(codes), sets.names(mapping), strict=False)
            return {c.lower(): by_lower[r.lower()] for c, r in pairs if r.lower() in by_lower}
    return {}


def reference_year(release: str) -> int | None:
    """Find the year of the flows in a release's name, and never its date of release.

    GTAP 8 to 10 write R9.0A_2011_Apr2016, and GTAP 11 v11.1, Y2017, Jan_2025. Older names, such as
    R7.1_17May2010, have only the date.
    """
    undated = re.sub(_DATE, " ", release, flags=re.IGNORECASE)
    match = re.search(r"(?<![^\W_])Y?((?:19|20)\d\d)(?![^\W_])", undated, flags=re.IGNORECASE)
    return int(match[1]) if match else None
