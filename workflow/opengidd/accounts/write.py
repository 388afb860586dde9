"""Write a database as HAR files in GTAP's version 7 layout."""

from pathlib import Path

import numpy as np

from opengidd.accounts.database import FINAL_USERS, FIRMS, MOBILITIES, Database
from opengidd.accounts.layout import FLOWS, LONGEST_LABEL, PARAMETERS, PURCHASES, SETS
from opengidd.core.arrays import Floats
from opengidd.files.har import Header, write_har

FILES = ("basedata.har", "sets.har", "default.prm")


def write_gtap(data: Database, folder: Path) -> None:
    """Write the flows, sets and parameters that the standard model reads."""
    long = tuple(name for name in data.commodities if len(name) > LONGEST_LABEL)
    data = data.with_sectors_renamed({name: name[:LONGEST_LABEL] for name in long})
    elements = {
        "REG": data.regions,
        "COMM": data.commodities,
        "ACTS": data.activities,
        "ENDW": data.factors,
        "MARG": data.margins,
    }

    def header(values: Floats, axes: str, name: str) -> Header:
        return Header(
            np.moveaxis(values, 0, -1) if "r" in axes else values,
            name.replace("_", " "),
            tuple((SETS[letter], elements[SETS[letter]]) for letter in axes),
        )

    def text(names: tuple[str, ...], description: str) -> Header:
        return Header(np.array(names, dtype=str), description)

    flows = {s.header: header(getattr(data, name), s.axes, name) for name, s in FLOWS.items()}
    for name, pattern in PURCHASES.items():
        values = getattr(data, name)
        flows[pattern.format("F")] = header(values[..., FIRMS], "car", f"{name}, firms")
        for column, user in enumerate(FINAL_USERS, start=-len(FINAL_USERS)):
            flows[pattern.format(user[0].upper())] = header(
                values[..., column], "cr", f"{name}, {user}"
            )
    flows["DVER"] = Header(np.array(6.0), "format of GTAP data")
    flows["DREL"] = text((f"OpenGIDD_{data.year or 'undated'}",), "data release")

    flags = np.array([[kind == other for other in MOBILITIES] for kind in data.mobility], float)
    sets = {name: text(names, f"Set {name}") for name, names in elements.items()}
    sets["ENDT"] = text(MOBILITIES, "Set ENDWT")
    for name, kind in zip(("ENDM", "ENDS", "ENDF"), MOBILITIES, strict=True):
        members = (f for f, other in zip(data.factors, data.mobility, strict=True) if other == kind)
        sets[name] = text(tuple(members), f"{kind} endowments")
    if long:
        sets["LONG"] = text(long, "sectors whose names are cut short")
    if data.original_regions:
        sets["DREG"] = text(tuple(data.original_regions), "regions of the full release")
        sets["MREG"] = text(tuple(data.original_regions.values()), "regional aggregation")
    if data.original_commodities:
        sets["DCOM"] = text(tuple(data.original_commodities), "commodities of the full release")
        sets["MCOM"] = text(tuple(data.original_commodities.values()), "sectoral aggregation")

    parameters = {
        stored.header: header(getattr(data.elasticities, name), stored.axes, name)
        for name, stored in PARAMETERS.items()
    }
    parameters["EFLG"] = Header(flags, "mobility", (("ENDW", data.factors), ("ENDWT", MOBILITIES)))
    parameters["RDLT"] = Header(np.array([[int(data.equal_returns)]]), "investment allocation")
    for name, headers in zip(FILES, (flows, sets, parameters), strict=True):
        write_har(headers, folder / name)
