"""`opengidd fetch`: fill a data folder, for a computer without a network."""

from pathlib import Path

from opengidd.core.errors import InputError
from opengidd.files.download import fetch
from opengidd.files.published import Source, published_files


def fill_folder(folder: Path, config: Path | None) -> str:
    """Download every published file, or those that a config needs, and return a summary."""
    if folder.is_file():
        raise InputError(f"{folder}: not a folder. Give the folder first, and then any config.")
    sources = list(published_files().values()) if config is None else _needed(config)
    if not sources:
        return f"{config} needs no published file."
    fetch(sources, folder)
    return (
        f"{folder} holds the {len(sources)} published file(s), with the right checksums. "
        "Add any GTAP database or surveys of your own, and then run:\n"
        f'  opengidd check "{config or "CONFIG"}" --data "{folder}"'
    )


def _needed(config: Path) -> list[Source]:
    from opengidd.config.plan import Plan, prepare_run

    plan = prepare_run(config, problems=[], download=False)  # the user's files may lie elsewhere
    return plan.downloads if isinstance(plan, Plan) else []
