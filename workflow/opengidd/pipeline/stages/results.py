"""Join the scenarios' parts: the cube in one job, and all that is made for readers in another."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from opengidd.climate.read import Climate
from opengidd.climate.tables import climate_tables
from opengidd.config.tables import TABLES
from opengidd.core.notes import Note
from opengidd.cube.assemble import assemble, empty_cube
from opengidd.cube.layout import Measuring
from opengidd.cube.parts import Part, all_steps
from opengidd.cube.ranges import Ranges, with_ranges
from opengidd.cube.reading import Reader
from opengidd.cube.storage import write_cube
from opengidd.files.storage import write_text
from opengidd.pipeline.fingerprints import FileDigests
from opengidd.pipeline.jobs import CUBE, SUMMARY
from opengidd.pipeline.stages.bundles import Provenance
from opengidd.pipeline.stages.simulation import Analysed
from opengidd.pipeline.work import Result, Work
from opengidd.report.climate import compare_climates, unexplained
from opengidd.report.comparisons import impacts, incidence
from opengidd.report.history import read_history
from opengidd.report.outlines import read_outlines
from opengidd.report.page import render_page
from opengidd.report.pass_through import gini_remark
from opengidd.report.publish import publish_tables
from opengidd.report.terminal import summary_text

Findings = Sequence[tuple[Mapping[str, pd.DataFrame], list[Note]]]


def _attributes(provenance: Provenance) -> dict[str, str]:
    return {"credits": "\n".join(provenance.credits), "fallbacks": json.dumps(provenance.fallbacks)}


def assemble_cube(
    work: Work,
    parts: Mapping[str, Part],
    ranges: Mapping[str, Ranges],
    baselines: Mapping[str, str],
    run: Measuring,
    provenance: Provenance,
    config: str,
    inputs: list[Path],
) -> Result:
    """Join the scenarios' parts, and write cube.nc."""
    work.say("Writing the cube")
    digests = FileDigests(work.folder)
    hashes = json.dumps({str(path): digests(path) for path in inputs})
    cube = assemble(parts, baselines, run)
    cube.attrs |= _attributes(provenance) | {"config": config, "input_sha256": hashes}
    write_cube(with_ranges(cube, ranges), work.folder / CUBE)
    return Result()


@dataclass(frozen=True)
class Backdrop(Result):
    drawn: dict[str, Any]


def prepare_backdrop(
    work: Work,
    outlines: Mapping[str, Path] | None,
    history: Mapping[str, Path] | None,
    lines: list[float],
) -> Backdrop:
    """Read what the report draws behind the results, which no scenario changes."""
    work.say("Reading the report's map and history")
    series, notes = read_history(lines, **history) if history else ({}, [])
    shapes = read_outlines(outlines["outlines"]) if outlines else None
    return Backdrop({"history": series, "outlines": shapes}, notes=notes)


def write_report(
    work: Work,
    analysed: Sequence[Analysed],
    findings: Findings,
    names: list[str],
    baselines: Mapping[str, str],
    run: Measuring,
    provenance: Provenance,
    climates: Mapping[str, Climate],
    backdrop: Mapping[str, Any],
) -> Result:
    """Join the scenarios' rows, and write tables/, the workbook and report.html."""
    work.say("Writing the report")
    countries, cells = analysed[0].countries, [year for each in analysed for year in each.cells]
    steps = all_steps(year["steps"] for year in cells)
    reader = Reader(
        empty_cube(countries, steps, baselines, run).assign_attrs(_attributes(provenance))
    )
    findings = [*findings, *((each.tables, []) for each in analysed)]
    tables = {name: _stacked([own[name] for own, _ in findings if name in own]) for name in names}
    notes = [note for _, own in findings for note in own]
    tables["impacts"] = impacts(tables["poverty"], tables["inequality"], baselines)
    tables["incidence"] = incidence(tables["incidence"], baselines, run.years[0])
    if climates:
        tables["climate"], tables["damages"], capped = climate_tables(tables["cge"], climates)
        tables["climate_comparison"] = compare_climates(tables, climates, baselines)
        tables["outliers"] = unexplained(tables, climates)
        notes += capped
    if remark := gini_remark(reader, tables["inequality"]):
        notes.append(Note("microsimulation", "", remark))
    tables["notes"] = pd.DataFrame(list(dict.fromkeys(notes)), columns=Note._fields)
    others = tables["steps"].drop(columns=steps)  # a scenario may lack some of the steps
    tables["steps"] = others.join(tables["steps"][steps].fillna(0.0))
    if "synthetic" in tables:
        base = tables["linkage"].drop_duplicates("country").set_index("country")
        premium = base["wage_nonfarm_unskilled"] / base["wage_farm_unskilled"]
        tables["synthetic"]["nonfarm_premium_in_cge"] = tables["synthetic"]["country"].map(premium)
        for bases in (own["by_rank"] for own, _ in findings if "by_rank" in own):
            tables["synthetic"] = tables["synthetic"].merge(bases, how="left")
    for table in (table for name, table in tables.items() if TABLES[name].evidence):
        for column in {"country", "area"}.intersection(table):
            table["evidence"] = table[column].map(countries["evidence"])

    folder = work.folder / "tables"
    about = {name: TABLES[name].holds for name in tables}
    with publish_tables(tables, about, folder, [name for name in tables if TABLES[name].large]):
        page = render_page(
            reader, cells, tables, analysed[0].bounds, provenance.fictional, backdrop
        )
    write_text(page, work.folder / "report.html")
    text = summary_text(reader, tables, work.folder, provenance.fictional)
    for country, why in provenance.fallbacks.items():
        text += f"\n{country} FELL BACK to its deciles: {why}"
    write_text(text, work.folder / SUMMARY)
    for file in [*(f"{name}.csv" for name in TABLES), "strata.har"]:  # as an earlier run left them
        if Path(file).stem not in tables:
            (folder / file).unlink(missing_ok=True)
    return Result()


def _stacked(parts: list[pd.DataFrame]) -> pd.DataFrame:
    filled = [part for part in parts if len(part)] or parts[:1] or [pd.DataFrame({"country": []})]
    return pd.concat(filled, ignore_index=True)
