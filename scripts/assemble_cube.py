"""Write the cube, the tables and the summary."""

import json
from pathlib import Path
from typing import TYPE_CHECKING

from opengidd.core.jobs import job
from opengidd.cube.assemble import assemble
from opengidd.cube.storage import write_cube
from opengidd.cube.summary import summary_text
from opengidd.files.export import publish_csv
from opengidd.files.storage import load, publish, sha256
from opengidd.report.gather import gather_tables

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    given, made, params = snakemake.input, snakemake.output, snakemake.params
    with job("Writing the cube", snakemake.log[0]):
        digests = {path: known or sha256(path) for path, known in params.inputs.items()}
        fallbacks = load(given.fallbacks[0]) if given.fallbacks else {}
        cube = assemble(
            dict(zip(params.baselines, map(load, given.countries), strict=True)),
            params.years,
            params.lines,
            load(given.economy).countries,
            baselines=params.baselines,
            provenance={
                "config": params.config,
                "input_sha256": json.dumps(digests),
                "credits": "\n".join(params.credits),
                "fallbacks": json.dumps(fallbacks),
            },
        )
        tables = gather_tables(
            cube,
            {name: given[f"table_{name}"] for name in params.by_scenario},
            {name: given[f"table_{name}"] for name in params.gathered},
            [note for path in given.notes for note in load(path)],
        )
        for path in map(Path, made.tables):
            publish_csv(tables[path.stem], path)
        doubtful, notes = tables["outliers"]["country"].nunique(), len(tables["notes"])
        text = summary_text(cube, tables["world"], notes, doubtful, Path.cwd(), params.fictional)
        text += "".join(f"\n{c} FELL BACK to its deciles: {why}" for c, why in fallbacks.items())
        Path(made.summary).write_text(text, encoding="utf-8")
        write_cube(cube, made.cube)
        publish(made.cube, "cube.nc")
        for stale in (path for each in params.unwanted for path in Path("tables").glob(each)):
            stale.unlink()
