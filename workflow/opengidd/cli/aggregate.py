"""`opengidd aggregate`: a smaller database, as HAR files."""

from pathlib import Path

from opengidd.accounts.aggregate import aggregate
from opengidd.accounts.read import read_gtap
from opengidd.accounts.settings import Aggregation
from opengidd.accounts.write import write_gtap
from opengidd.core.errors import InputError, within
from opengidd.core.settings import validate
from opengidd.files.text import read_yaml


def aggregate_database(folder: Path, mapping: Path, out: Path) -> str:
    groups = validate(Aggregation, read_yaml(mapping), mapping)
    if out.is_dir() and any(path.suffix.lower() in (".har", ".prm") for path in out.iterdir()):
        raise InputError(
            f"{out} already holds HAR files, and none is replaced. Choose a new folder."
        )
    data = read_gtap(folder)
    with within(mapping):
        data = aggregate(data, groups)
    write_gtap(data, out)
    return f"Wrote {data.size} to {out}."
