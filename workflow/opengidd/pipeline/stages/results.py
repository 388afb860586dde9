"""Join the scenarios' parts: the cube in one job, and all that is made for readers in another."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from opengidd.climate.read import Climate
from opengidd.climate.tables import climate_tables
from opengidd.core.notes import Note
from opengidd.cube.assemble import assemble
from opengidd.cube.layout import CountryResult
from opengidd.cube.ranges import Ranges, with_ranges
from opengidd.cube.reading import Reader
from opengidd.cube.storage import write_cube
from opengidd.drivers.economy import Economy
from opengidd.files.storage import publish, write_text
from opengidd.pipeline.fingerprints import FileDigests
from opengidd.pipeline.graph import SUMMARY
from opengidd.pipeline.work import Result, Work
from opengidd.report.chart_data import Cells
from opengidd.report.climate import compare_climates, unexplained
from opengidd.report.history import read_history
from opengidd.report.outlines import read_outlines
from opengidd.report.pass_through import gini_remark
from opengidd.report.publish import publish_report
from opengidd.report.terminal import summary_text

Parts = Mapping[str, list[CountryResult]]
Layout = tuple[dict[str, str], list[int], list[float], list[str], int]
"""Each scenario's baseline, the years, the lines, the credits and the last observed year."""
_WITH_EVIDENCE = """linkage microsimulation weights outliers synthetic damages demand reconciliation
    food_price_poverty food_price_variation compensation transfers targets"""
_OPTIONAL = """gaps demand_fit climate* damages attribution strata* synthetic validation backcast*
    uncertainty* targets transfers compensation"""
"""Tables that an earlier run into the folder may have left."""


def _cube(
    parts: Parts, layout: Layout, economy: Economy, fallbacks: Mapping[str, str], **more: str
) -> xr.Dataset:
    baselines, years, lines, credits, observed_until = layout
    provenance = more | {"credits": "\n".join(credits), "fallbacks": json.dumps(fallbacks)}
    cube = assemble(parts, years, lines, economy.countries, provenance, baselines)
    return cube.assign_attrs(observed_until=np.int32(observed_until))


def assemble_cube(
    work: Work,
    parts: Parts,
    layout: Layout,
    economy: Economy,
    fallbacks: Mapping[str, str],
    ranges: Mapping[str, Ranges],
    config: str,
    inputs: list[Path],
) -> Result:
    work.say("Writing the cube")
    digests = FileDigests(work.folder)
    hashes = json.dumps({str(path): digests(path) for path in inputs})
    draft = work.folder / "work" / "cube.nc"  # Snakemake deletes a job's outputs before it starts
    cube = _cube(parts, layout, economy, fallbacks, config=config, input_sha256=hashes)
    write_cube(with_ranges(cube, ranges), draft)
    publish(draft, work.folder / "cube.nc")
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
    parts: Parts,
    layout: Layout,
    economy: Economy,
    fallbacks: Mapping[str, str],
    log_floor: float,
    names: list[str],
    findings: Sequence[tuple[Mapping[str, pd.DataFrame], list[Note]]],
    cells: list[list[Cells]],
    climates: Mapping[str, Climate],
    fictional: bool,
    backdrop: Mapping[str, Any],
) -> Result:
    work.say("Writing the report")
    config = json.dumps({"microsimulation": {"log_floor": log_floor}})
    cube = _cube(parts, layout, economy, fallbacks, config=config)
    tables = {name: _stacked([own[name] for own, _ in findings if name in own]) for name in names}
    notes = [note for _, own in findings for note in own]
    if climates:
        tables["climate"], tables["damages"], capped = climate_tables(tables["cge"], climates)
        tables["climate_comparison"] = compare_climates(tables, climates, layout[0])
        tables["outliers"] = unexplained(tables, climates)
        notes += capped
    if remark := gini_remark(Reader(cube), tables["inequality"]):
        notes.append(Note("microsimulation", "", remark))
    tables["notes"] = pd.DataFrame(list(dict.fromkeys(notes)), columns=Note._fields)
    steps = cube["step"].to_numpy().tolist()[1:]  # a scenario may lack some of them
    others = tables["steps"].drop(columns=steps)
    tables["steps"] = others.join(tables["steps"][steps].fillna(0.0))
    if "synthetic" in tables:
        base = tables["linkage"].drop_duplicates("country").set_index("country")
        premium = base["wage_nonfarm_unskilled"] / base["wage_farm_unskilled"]
        tables["synthetic"]["nonfarm_premium_in_cge"] = tables["synthetic"]["country"].map(premium)
    evidence = cube["evidence"].to_series()
    for table in (tables[name] for name in _WITH_EVIDENCE.split() if name in tables):
        for column in {"country", "area"}.intersection(table):
            table["evidence"] = table[column].map(evidence)
    years = [year for own in cells for year in own]
    publish_report(cube, tables, years, work.folder, fictional, backdrop)

    text = summary_text(Reader(cube), tables, work.folder, fictional)
    text += "".join(f"\n{c} FELL BACK to its deciles: {why}" for c, why in fallbacks.items())
    write_text(text, work.folder / SUMMARY)
    patterns = [f"{name}.csv" for name in _OPTIONAL.split()] + ["strata.har"]
    for path in (path for each in patterns for path in (work.folder / "tables").glob(each)):
        if path.stem not in tables:
            path.unlink()
    return Result()


def _stacked(parts: list[pd.DataFrame]) -> pd.DataFrame:
    filled = [part for part in parts if len(part)] or parts[:1] or [pd.DataFrame({"country": []})]
    return pd.concat(filled, ignore_index=True)
