"""What a run prints when it ends: one screen, with the scenarios' effects last."""

import textwrap
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from opengidd.cube import digits
from opengidd.cube.digits import WorldRanges, with_range, world_ranges
from opengidd.cube.reading import Reader
from opengidd.report.pass_through import gini_remark

_WIDTH, _MOST_SCENARIOS = 100, 10


def summary_text(reader: Reader, tables: Mapping[str, pd.DataFrame], results: Path) -> str:
    world, ranges = tables["world"], world_ranges(tables.get("uncertainty"))
    evidence = pd.Series(reader.labels("evidence")).value_counts()
    counts = ", ".join(f"{n} {kind}" for kind, n in evidence.items())
    title = "World poverty and inequality" if reader.whole_world else "Poverty and inequality"
    if reader.fictional:
        title = f"A FICTIONAL {'world' if reader.whole_world else 'study'}"
    count = len(reader.countries)
    whose = f"{count} countries" if count > 1 else reader.names[reader.countries[0]]
    national = _national(tables.get("national_poverty"), reader)
    lines = [
        f"\n{title}: {whose} ({counts})",
        _baseline(reader, world, ranges, national).to_string(index=False),
        *([_on_ranges(reader, world["line"].min(), ranges)] if ranges else []),
        *textwrap.wrap(gini_remark(reader, tables["inequality"]), _WIDTH),
        *(
            f"{country} FELL BACK to its deciles: {why}"
            for country, why in reader.attribute("fallbacks").items()
        ),
        f"\nReport: {results / 'report.html'}",
        f"Cube: {results / 'cube.nc'}, with tables/ beside it",
        _on_notes(tables["notes"]),
        _effects(reader, world, ranges, national),
    ]
    return "\n".join(lines)


def _on_notes(notes: pd.DataFrame) -> str:
    if high := (notes["weight"] == "high").sum():
        return (
            f"Of the {len(notes)} notes in tables/notes.csv, the first {high} could change a "
            "number that you quote.\n"
        )
    return f"The {len(notes)} notes in tables/notes.csv say what was filled or approximated.\n"


def _on_ranges(reader: Reader, line: float, ranges: WorldRanges) -> str:
    year = reader.years[-1]
    draws = ranges[reader.scenarios[0], year, "headcount", line]
    median = with_range(draws.median, draws, digits.PERCENT).split()[0]
    return (
        f"In brackets: 80 percent of the draws. Their median in {year} is {median} below "
        f"${line:.2f}."
    )


def _national(table: pd.DataFrame | None, reader: Reader) -> pd.Series | None:
    """Return the headcount at the national line by scenario and year, in a study of one country."""
    if table is None or len(reader.countries) > 1:
        return None
    return table[table["group"] == "all"].set_index(["scenario", "year"])["headcount"]


def _baseline(
    reader: Reader, world: pd.DataFrame, ranges: WorldRanges, national: pd.Series | None
) -> pd.DataFrame:
    name = reader.scenarios[0]
    later = [year for year in reader.years if year > reader.last_observed]
    rows = []
    for year in sorted({reader.last_observed, *later[:1], *later[-1:]}):
        at_lines = world[(world["scenario"] == name) & (world["year"] == year)].sort_values("line")
        first = at_lines.iloc[0]
        row = {
            "scenario": name,
            "year": year,
            "mean $/day": with_range(first["mean_welfare"], None, digits.DOLLARS),
        }
        if national is not None:
            row["national line"] = f"{national[name, year]:.1%}"
        for each in at_lines.head(3).itertuples():
            draws = ranges.get((name, year, "headcount", each.line))
            row[f"< ${each.line:.2f}"] = with_range(each.headcount, draws, digits.PERCENT)
        draws = ranges.get((name, year, "gini", None))
        row["Gini"] = with_range(first["gini"], draws, digits.INDEX)
        rows.append(row)
    return pd.DataFrame(rows).replace(r"(?<=\d) to (?=[\d.]+\)$)", "-", regex=True)  # narrower


def _effects(
    reader: Reader, world: pd.DataFrame, ranges: WorldRanges, national: pd.Series | None
) -> str:
    """Give each scenario's effect in the last year and, where that has passed, at its largest."""
    year, line, others = reader.years[-1], world["line"].min(), reader.scenarios[1:]
    if not others:
        return "There is no scenario beside the baseline."
    if national is None:
        values = world[world["line"] == line].set_index(["scenario", "year"])["poor"]
        form = digits.MORE_MILLIONS
        lines = [
            f"Millions of people below ${line:.2f} in {year}, against each scenario's baseline:"
        ]
    else:
        values, form = national, digits.Form(1, 100, sign="+")
        lines = [
            f"Percentage points of people below the national line in {year}, against the baseline:"
        ]
    for name in others[:_MOST_SCENARIOS]:
        alone = reader.baselines[name] == name
        usual = reader.scenarios[0] if alone else reader.baselines[name]
        more = values[name] - values[usual]
        draws = ranges.get((name, year, "pushed_into_poverty", line)) if national is None else None
        text = with_range(more[year], draws, form)
        peak = more.abs().idxmax()
        if abs(more[peak]) > 1.5 * abs(more[year]):
            text += f"; {with_range(more[peak], None, form)} in {peak}"
        if alone:
            text += f", against {usual}"
        lines.append(f"  {reader.titles[name]}: {text}")
    if len(others) > _MOST_SCENARIOS:
        lines.append(f"  and {len(others) - _MOST_SCENARIOS} more, in tables/impacts.csv")
    return "\n".join(lines)
