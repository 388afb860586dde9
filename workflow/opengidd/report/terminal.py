"""What a run prints when it ends."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from opengidd.cube import digits
from opengidd.cube.digits import WorldRanges, with_range, world_ranges
from opengidd.cube.reading import Reader
from opengidd.report.pass_through import gini_remark


def summary_text(
    reader: Reader, tables: Mapping[str, pd.DataFrame], results: Path, fictional: bool
) -> str:
    """Lay out the table `world`, and say where the results are."""
    world, ranges = tables["world"], world_ranges(tables.get("uncertainty"))
    parts = [_figures(world, ranges).to_string(index=False)]
    if ranges:
        parts += [
            "In brackets: the range that holds 80 percent of the draws.",
            _last_year(reader, world, ranges),
        ]
    if remark := gini_remark(reader, tables["inequality"]):
        parts.append(remark.replace(". ", ".\n"))
    evidence = pd.Series(reader.labels("evidence")).value_counts()
    title = "A FICTIONAL world" if fictional else "World poverty and inequality"
    counts = ", ".join(f"{count} {kind}" for kind, count in evidence.items())
    notes, doubtful = len(tables["notes"]), tables["outliers"]["country"].nunique()
    body = "\n\n".join(parts)
    return (
        f"\n{title}: {evidence.sum()} countries ({counts})\n\n"
        f"{body}\n\n"
        f"Report: {results / 'report.html'}\n"
        f"Cube:   {results / 'cube.nc'}\n"
        f"Tables: {results / 'tables'}\n"
        f"Read the {notes} notes in tables/notes.csv on what was dropped, filled or approximated.\n"
        f"Countries whose projection is in doubt, listed in tables/outliers.csv: {doubtful}."
    )


def _figures(world: pd.DataFrame, ranges: WorldRanges) -> pd.DataFrame:
    def written(row: pd.Series, name: str, line: float | None, form: digits.Form) -> str:
        alike = world[(world["year"] == row["year"]) & (world["line"] == row["line"])]
        draws = ranges.get((row["scenario"], row["year"], name, line))
        return with_range(row[name], draws, form, alike[name].tolist())

    rows = []
    for (scenario, year), own in world.groupby(["scenario", "year"], sort=False):
        first = own.iloc[0]
        people = first["population"] / 1e6
        row = {"scenario": scenario, "year": year, "people (m)": f"{people:,.{int(people < 10)}f}"}
        row["mean $/day"] = written(first, "mean_welfare", None, digits.DOLLARS)
        for _, each in own.sort_values("line").iterrows():
            row[f"< ${each['line']:.2f}"] = written(each, "headcount", each["line"], digits.PERCENT)
        row["Gini"] = written(first, "gini", None, digits.INDEX if ranges else digits.Form(4))
        rows.append(row if ranges else row | {"Theil": f"{first['theil']:.4f}"})  # it has no range
    return pd.DataFrame(rows).replace(r"(?<=\d) to (?=[\d.]+\)$)", "-", regex=True)  # narrower


def _last_year(reader: Reader, world: pd.DataFrame, ranges: WorldRanges) -> str:
    """Give the median draws, and each scenario's effect, which has a range of its own."""
    year, line = reader.years[-1], world["line"].iloc[0]
    at_line = world[world["line"] == line].set_index(["year", "scenario"])
    rates, poor = at_line.loc[year, "headcount"], at_line.loc[year, "poor"]
    before = with_range(
        at_line.loc[reader.last_observed, "headcount"].iloc[0], None, digits.PERCENT
    )
    lines = [f"Below ${line:.2f} in {year}, against {before} in {reader.last_observed}:"]
    for name, rate in rates.items():
        draws = ranges.get((name, year, "headcount", line))
        text = with_range(rate, draws, digits.PERCENT, rates.tolist(), median=True)
        lines.append(f"  {name}, {text}")
    effects = {
        name: (poor[name] - poor[baseline], draws)
        for name, baseline in reader.baselines.items()
        if (draws := ranges.get((name, year, "pushed_into_poverty", line)))
    }
    if effects:
        lines.append(
            f"Millions of people below ${line:.2f} in {year}, against each scenario's baseline:"
        )
    beside = [more for more, _ in effects.values()]
    for name, (more, draws) in effects.items():
        lines.append(f"  {name}: {with_range(more, draws, digits.MORE_MILLIONS, beside)}")
    return "\n".join(lines)
