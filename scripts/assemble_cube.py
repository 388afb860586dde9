"""Write the cube, the tables and the summary."""

import json
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from opengidd.core.jobs import job
from opengidd.core.notes import Note
from opengidd.cube.assemble import assemble
from opengidd.cube.storage import write_cube
from opengidd.cube.summary import country_summary, summary_text, world_summary
from opengidd.files.storage import load, sha256
from opengidd.files.tables import read_own_csv, write_csv
from opengidd.report.validation import outliers

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    given, made, params = snakemake.input, snakemake.output, snakemake.params
    with job("Writing the cube", snakemake.log[0]):
        cube = assemble(
            dict(zip(params.scenarios, map(load, given.countries), strict=True)),
            params.years,
            params.lines,
            load(given.economy).countries,
            provenance={
                "config": params.config,
                "input_sha256": json.dumps({path: sha256(path) for path in params.inputs}),
                "credits": "\n".join(params.credits),
            },
        )
        notes = dict.fromkeys(note for path in given.notes for note in load(path))
        tables = {
            "world": world_summary(cube),
            "countries": country_summary(cube),
            "weights": pd.concat(
                [*map(read_own_csv, given.weights)] or [pd.DataFrame({"country": []})]
            ),
            "reconciliation": read_own_csv(given.reconciliation),
            "notes": pd.DataFrame(list(notes), columns=Note._fields),
        }
        for name in ("cge", "linkage", "microsimulation"):
            parts = pd.concat(
                map(read_own_csv, given[name]), keys=params.scenarios, names=["scenario"]
            )
            tables[name] = parts.reset_index("scenario")
        for name in ("demand", "demand_fit", "food_price_poverty", "food_price_variation"):
            tables[name] = read_own_csv(given[name])
        tables["outliers"] = outliers(cube, tables["linkage"])
        if given.gaps:
            tables["gaps"] = read_own_csv(given.gaps[0])
        for name in ("linkage", "microsimulation", "weights", "outliers"):
            tables[name]["evidence"] = tables[name]["country"].map(cube["evidence"].to_series())
        for path in map(Path, made.tables):
            write_csv(tables[path.stem], path)
        doubtful = tables["outliers"]["country"].nunique()
        text = summary_text(
            cube, tables["world"], len(notes), doubtful, Path.cwd(), params.fictional
        )
        Path(made.summary).write_text(text, encoding="utf-8")
        write_cube(cube, made.cube)
