"""`opengidd brief`: one page on a country or a group, from a finished run."""

import json
from pathlib import Path

import pandas as pd

from opengidd.core.errors import InputError
from opengidd.cube.reading import ALL, WORLD, Reader
from opengidd.cube.storage import open_cube
from opengidd.files.export import unguarded
from opengidd.files.storage import write_text
from opengidd.pipeline.jobs import HISTORY
from opengidd.report.brief import render_brief


def write_brief(results: Path, place: str, to: Path) -> None:
    if to.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{to}: a brief is a web page. End its name in .html.")
    folder = results.parent if results.is_file() else results
    with open_cube(results) as cube:
        reader = Reader(cube)
        files = {path.stem: path for path in (folder / "tables").glob("*.csv")}
        if not {"indicators", "notes"} <= files.keys():
            raise InputError(
                f"{folder}: a brief needs tables/indicators.csv. Run its config again."
            )
        files["notes"] = files.get("notes_by_country", files["notes"])
        wanted = {"indicators", "notes", "uncertainty", "national_poverty"} & files.keys()
        tables = {
            name: unguarded(
                pd.read_csv(files[name], keep_default_na=False, na_values="", low_memory=False)
            )
            for name in wanted
        }
        saved = folder / HISTORY
        history = json.loads(saved.read_text("utf-8")) if saved.exists() else {}
        found = reader.place(place)
        if found in (WORLD, ALL):
            found = reader.everyone
        elif found in reader.regions and not reader.whole_world:
            raise InputError(
                f"{folder}: the run has only some countries, and not all of {found}. Name one of "
                f"them, a group of the config's, or '{ALL}'."
            )
        write_text(render_brief(reader, found, tables, history), to)
