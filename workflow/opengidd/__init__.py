"""OpenGIDD: projections of global poverty and inequality.

Only the names in `__all__` are public. Subpackages may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from opengidd.core.version import __version__

if TYPE_CHECKING:
    from opengidd.core.errors import OpenGIDDError
    from opengidd.cube.storage import open_cube
    from opengidd.measures.grouped import from_shares
    from opengidd.pipeline.households import households
    from opengidd.pipeline.launch import run

    SNAKEFILE: str

__all__ = [
    "SNAKEFILE",
    "OpenGIDDError",
    "__version__",
    "from_shares",
    "households",
    "open_cube",
    "run",
]

# Loaded on first use: every workflow job imports this package, and few need xarray.
_HOMES = {
    "OpenGIDDError": "opengidd.core.errors",
    "from_shares": "opengidd.measures.grouped",
    "households": "opengidd.pipeline.households",
    "open_cube": "opengidd.cube.storage",
    "run": "opengidd.pipeline.launch",
}


def __getattr__(name: str) -> Any:
    if name == "SNAKEFILE":
        return str(import_module("opengidd.files.project").PROJECT / "Snakefile")
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module 'opengidd' has no attribute '{name}'")
