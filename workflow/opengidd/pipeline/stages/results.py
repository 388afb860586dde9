"""Join the scenarios' parts: the cube in one job, and all that is made for readers in another."""

import json
import os
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from opengidd.climate.read import Climate
from opengidd.climate.tables import climate_tables
from opengidd.config.tables import TABLES
from opengidd.core.notes import Note, Weighty
from opengidd.cube.assemble import assemble, empty_cube
from opengidd.cube.layout import Measuring
from opengidd.cube.parts import Part, all_steps
from opengidd.cube.ranges import Ranges, with_ranges
from opengidd.cube.reading import Reader
from opengidd.cube.storage import write_cube
from opengidd.files.pieces import Pieces
from opengidd.files.storage import write_text
from opengidd.files.tables import rounded
from opengidd.pipeline.fingerprints import FileDigests, code_digests, digest
from opengidd.pipeline.jobs import CUBE, HISTORY, LAST_CUBE, LAST_TABLES, SUMMARY
from opengidd.pipeline.stages.bundles import Provenance
from opengidd.pipeline.stages.simulation import Analysed
from opengidd.pipeline.work import Made, Result, Work
from opengidd.report.climate import compare_climates, unexplained
from opengidd.report.comparisons import impacts, incidence, with_ends
from opengidd.report.history import read_history
from opengidd.report.notes import gathered, weighed
from opengidd.report.outlines import read_outlines
from opengidd.report.page import render_page
from opengidd.report.pass_through import gini_remark
from opengidd.report.publish import publish_tables
from opengidd.report.readers_workbook import readers_sheets
from opengidd.report.study import own_notes, own_rows, without_world
from opengidd.report.terminal import summary_text
from opengidd.report.workbook import table_sheets

Findings = Sequence[tuple[Mapping[str, pd.DataFrame], list[Note]]]
_ESTIMATED = ("cge", "sectors", "uncertainty", "indicators")
"""Long tables whose last digits are the noise of a solver or of draws, and would only fill
disks."""


def _attributes(provenance: Provenance) -> dict[str, Any]:
    named = {
        name: json.dumps(getattr(provenance, name)) for name in ("fallbacks", "titles", "groups")
    }
    named["fallbacks"] = _without_folders(named["fallbacks"], provenance.inputs, _in_json)
    flags = {name: np.int32(getattr(provenance, name)) for name in ("whole_world", "fictional")}
    return {"credits": "\n".join(provenance.credits)} | named | flags


def _without_folders(
    text: str, inputs: Sequence[tuple[Path, str]], written: Callable[[str], str] = str
) -> str:
    """Shorten the inputs' full paths, and those of their folders, which may hold a user's name."""
    for path, name in [*inputs, *((path.parent, path.parent.name) for path, _ in inputs)]:
        if len(path.parts) > 1:
            text = text.replace(written(str(path)), written(name))
    return text


def _in_json(text: str) -> str:
    return json.dumps(text)[1:-1]


def assemble_cube(
    work: Work,
    parts: Mapping[str, Part],
    ranges: Mapping[str, Ranges],
    baselines: Mapping[str, str],
    run: Measuring,
    provenance: Provenance,
    config: str,
) -> Result:
    """Join the scenarios' parts, and write cube.nc."""
    work.say("Writing the cube")
    digests = FileDigests(work.folder)
    hashes: dict[str, str] = {}
    for path, name in provenance.inputs:  # files of one name may lie in different folders
        hashes[name if name not in hashes else f"{name} ({len(hashes)})"] = digests(path)
    cube = assemble(parts, baselines, run)
    cube.attrs |= _attributes(provenance) | {"input_sha256": json.dumps(hashes)}
    cube.attrs["config"] = _without_folders(config, provenance.inputs, _in_json)
    cube, reader = with_ranges(cube, ranges), Reader(cube)
    if ranges and not reader.whole_world:
        areas = without_world(pd.DataFrame({"area": cube["area"]}), reader)["area"]
        cube = cube.isel(area=areas.index)
        cube["area"] = ("area", areas.to_numpy(object), cube["area"].attrs)
    write_cube(cube, work.folder / CUBE, work.folder / LAST_CUBE)
    return Result()


def prepare_backdrop(
    work: Work,
    outlines: Mapping[str, Path] | None,
    history: Mapping[str, Path] | None,
    lines: list[float],
) -> Made[dict[str, Any]]:
    """Read what the report draws behind the results, which no scenario changes."""
    work.say("Reading the report's map and history")
    series, notes = read_history(lines, **history) if history else ({}, [])
    shapes = read_outlines(outlines["outlines"]) if outlines else None
    return Made({"history": series, "outlines": shapes}, notes=notes)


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
    region_of: pd.Series | None,
) -> Result:
    """Join the scenarios' rows, and write tables/, the workbook and report.html.

    `region_of` places the countries in the world model, if that was solved.
    """
    work.say("Writing the report")
    countries, cells = analysed[0].countries, [year for each in analysed for year in each.cells]
    steps = all_steps(year["steps"] for year in cells)
    reader = Reader(
        empty_cube(countries, steps, baselines, run).assign_attrs(_attributes(provenance))
    )
    findings = [*findings, *((each.tables, []) for each in analysed)]
    tables, notes = _joined(findings, names, reader, steps, climates)
    for table in (table for name, table in tables.items() if TABLES[name].evidence):
        for column in {"country", "area"}.intersection(table):
            table["evidence"] = table[column].map(countries["evidence"])
    if not reader.whole_world:
        study = reader.countries, set() if region_of is None else set(region_of)
        tables, notes = own_rows(tables, *study), own_notes(notes, *study)
    tables["notes"] = each_note = weighed(notes, tables["outliers"])
    with_path = each_note["message"].str.contains(os.sep, regex=False)
    each_note.loc[with_path, "message"] = each_note["message"][with_path].map(
        partial(_without_folders, inputs=provenance.inputs)
    )
    published = {
        name: table if reader.whole_world else without_world(table, reader)
        for name, table in tables.items()
    }
    published |= {name: rounded(published[name], 12) for name in _ESTIMATED if name in tables}
    if "notes_by_country" in names:
        published |= {"notes": gathered(each_note), "notes_by_country": each_note}
        sheets = readers_sheets(reader, published)
    else:
        small = {name: table for name, table in published.items() if not TABLES[name].large}
        sheets = table_sheets(small, {name: TABLES[name].holds for name in small})

    folder = work.folder / "tables"
    pieces = Pieces(work.folder / LAST_TABLES, digest(code_digests()))
    with publish_tables(published, sheets, folder, pieces):
        page = render_page(reader, cells, tables, analysed[0].bounds, backdrop, region_of)
        summary = summary_text(reader, tables | {"notes": published["notes"]}, work.folder)
    write_text(json.dumps(backdrop.get("history", {})), work.folder / HISTORY)  # for briefs
    write_text(page, work.folder / "report.html")
    write_text(summary, work.folder / SUMMARY)
    for file in [*(f"{name}.csv" for name in TABLES), "strata.har"]:  # as an earlier run left them
        if Path(file).stem not in tables:
            (folder / file).unlink(missing_ok=True)
    return Result()


def _joined(
    findings: Findings,
    names: list[str],
    reader: Reader,
    steps: list[str],
    climates: Mapping[str, Climate],
) -> tuple[dict[str, pd.DataFrame], list[Note]]:
    """Stack the jobs' rows, and add the tables that need more than one job's."""

    def stacked(name: str) -> pd.DataFrame:
        return _stacked([own[name] for own, _ in findings if name in own])

    tables, baselines = {name: stacked(name) for name in names}, reader.baselines
    notes = [note for _, own in findings for note in own]
    for rows in ("", "_by_country"):
        tables[f"impacts{rows}"] = impacts(
            tables[f"poverty{rows}"], tables[f"inequality{rows}"], baselines
        )
    tables["incidence"] = incidence(tables["incidence"], baselines, reader.years[0])
    if len(ranges := stacked("indicator_ranges")):
        tables["indicators"] = with_ends(tables["indicators"], ranges)
    if climates:
        tables["climate"], tables["damages"], capped = climate_tables(tables["cge"], climates)
        tables["climate_comparison"] = compare_climates(tables, climates, baselines)
        tables["outliers"] = unexplained(tables, climates)
        notes += capped
    if remark := gini_remark(reader, tables["inequality"]):
        notes.append(Note("microsimulation", "", Weighty(remark)))
    others = tables["steps"].drop(columns=steps)  # a scenario may lack some of the steps
    tables["steps"] = others.join(tables["steps"][steps].fillna(0.0))
    if "synthetic" in tables:
        base = tables["linkage"].drop_duplicates("country").set_index("country")
        premium = base["wage_nonfarm_unskilled"] / base["wage_farm_unskilled"]
        tables["synthetic"]["nonfarm_premium_in_cge"] = tables["synthetic"]["country"].map(premium)
        if len(bases := stacked("by_rank")) and len(tables["synthetic"]):
            tables["synthetic"] = tables["synthetic"].merge(bases, how="left")
    return tables, notes


def _stacked(parts: list[pd.DataFrame]) -> pd.DataFrame:
    filled = [part for part in parts if len(part)] or parts[:1] or [pd.DataFrame({"country": []})]
    for name in filled[0].select_dtypes("category"):  # unequal categories would turn into text
        kind = pd.CategoricalDtype(
            union_categoricals([part[name][:0] for part in filled]).categories
        )
        filled = [part.astype({name: kind}) for part in filled]
    return pd.concat(filled, ignore_index=True)
