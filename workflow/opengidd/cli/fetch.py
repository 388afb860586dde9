"""`opengidd fetch`: fill a data folder, for a computer without a network."""

from pathlib import Path

from opengidd.config.plan import Plan, prepare_run
from opengidd.core.errors import InputError
from opengidd.files.download import fetch
from opengidd.files.published import published_files


def fill_folder(folder: Path, config: Path | None) -> str:
    """Download every published file, or those that a config needs, and return a summary."""
    if folder.is_file():
        raise InputError(f"{folder}: not a folder. Give the folder first, and then any config.")
    sources = list(published_files().values())
    if config is not None:
        plan = prepare_run(config, problems=[], download=False)  # its own files may lie elsewhere
        sources = plan.downloads if isinstance(plan, Plan) else []
    if not sources:
        return f"{config} needs no published file."
    fetch(sources, folder)
    return (
        f"{folder} holds the {len(sources)} published file(s), with the right checksums. "
        "Add any GTAP database or surveys of your own, and then run:\n"
        f'  opengidd check "{config or "CONFIG"}" --data "{folder}"'
    )
