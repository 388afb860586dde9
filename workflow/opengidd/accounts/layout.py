"""Which header of GTAP's version 7 layout holds each field, and the order of its axes there."""

from typing import NamedTuple


class Stored(NamedTuple):
    header: str
    axes: str
    """Axis letters in the file's order. In memory the region comes first."""
    default: float | None = None
    """The standard model's value, for parameters that older files lack."""


NEGATIVE = ("ETRQ", "ETRE")
SIGNED = ("SAVE", "SUBP", *NEGATIVE)
"""All other headers hold no negative number."""

SETS = {
    "r": "REG",
    "s": "REG",
    "d": "REG",
    "c": "COMM",
    "a": "ACTS",
    "f": "ENDW",
    "m": "MARG",
}

PURCHASES = {
    "domestic_basic": "VD{}B",
    "domestic_paid": "VD{}P",
    "imported_basic": "VM{}B",
    "imported_paid": "VM{}P",
}
"""Each is four headers: F for firms, then P, G and I for the final users."""

FLOWS = {
    "factor_earned": Stored("EVOS", "far"),
    "factor_basic": Stored("EVFB", "far"),
    "factor_paid": Stored("EVFP", "far"),
    "make_supplied": Stored("MAKS", "car"),
    "make_basic": Stored("MAKB", "car"),
    "exports_basic": Stored("VXSB", "csd"),
    "exports_fob": Stored("VFOB", "csd"),
    "imports_cif": Stored("VCIF", "csd"),
    "imports_basic": Stored("VMSB", "csd"),
    "margin_use": Stored("VTWR", "mcsd"),
    "margin_supply": Stored("VST", "mr"),
    "saving": Stored("SAVE", "r"),
    "depreciation": Stored("VDEP", "r"),
    "capital_stock": Stored("VKB", "r"),
    "population": Stored("POP", "r", 1.0),
    "utility_scale": Stored("DPSM", "r", 1.0),
}

PARAMETERS = {
    "top": Stored("ESBT", "ar"),
    "intermediate": Stored("ESBC", "ar", 0.0),
    "value_added": Stored("ESBV", "ar"),
    "make": Stored("ETRQ", "ar"),
    "sourcing": Stored("ESBQ", "cr", 0.0),
    "armington": Stored("ESBD", "cr"),
    "import_source": Stored("ESBM", "cr"),
    "government": Stored("ESBG", "r", 1.0),
    "investment": Stored("ESBI", "r", 0.0),
    "margin": Stored("ESBS", "m", 1.0),
    "cde_substitution": Stored("SUBP", "cr"),
    "cde_expansion": Stored("INCP", "cr"),
    "factor_transformation": Stored("ETRE", "fr"),
    "return_flexibility": Stored("RFLX", "r"),
}
LONGEST_LABEL = 12
"""A HAR file has no room for longer names."""
