"""Finding the files of a GTAP database in its folder."""

from pathlib import Path

from opengidd.core.errors import InputError, listing

USUAL_NAMES = {
    "data": ("basedata.har", "gsdfdat.har", "gsddat.har", "gsdgdat.har", "gtapdata.har"),
    "sets": ("sets.har", "gsdfset.har", "gsdset.har", "gsdgset.har", "gtapsets.har"),
    "parameters": (
        "default.prm",
        "gsdfpar.har",
        "gsdpar.har",
        "gsdgpar.har",
        "gtapparm.har",
        "default.har",
    ),
}


def find_gtap_files(folder: Path) -> dict[str, Path]:
    """Return the data, sets and parameter files, under their usual names in any letter case."""
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder. Give the folder of the GTAP database.")
    found = {}
    for kind, names in USUAL_NAMES.items():
        matches = sorted(path for path in folder.iterdir() if path.name.lower() in names)
        if not matches:
            raise InputError(f"{folder}: no {kind} file. Name it one of {listing(names)}.")
        if len(matches) > 1:
            raise InputError(
                f"{folder}: more than one {kind} file ({listing(m.name for m in matches)}). "
                "Keep one database in a folder."
            )
        found[kind] = matches[0]
    return found
