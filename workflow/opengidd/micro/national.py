"""Poverty at a country's own line, for the nation and for each group, with its sampling error."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from opengidd.core.arrays import Flags, Floats
from opengidd.core.notes import remark
from opengidd.measures.sampling import Design, mean_and_scores
from opengidd.micro.strata.lines import line_from_headcount

FEW = 100
"""A group with fewer households than this in the sample is marked."""
_MEMBERS = {"all": "size", "children": "children", "adults": "adults"}
"""The groups that every household has a part in, and the columns that count it."""


def line_for(headcount: float, welfare: Floats, people: Floats) -> float:
    """Return the line below which this share of people live, as nearly as the records allow."""
    line = line_from_headcount(welfare, people, headcount)
    reached = np.average(welfare < line, weights=people)
    if abs(reached - headcount) > 0.005:
        remark(
            f"Many households have the same welfare, so a national line comes no nearer to "
            f"{headcount:.1%} poor than {reached:.1%}."
        )
    return line


def poverty_by_group(
    own: pd.DataFrame,
    usual: pd.DataFrame | None,
    lines: Floats,
    groups: pd.DataFrame,
    design: Design | None,
) -> Iterator[dict[str, Any]]:
    """`own` and its baseline `usual` have a row for each household, and `lines` their lines.

    Synthetic households have no `design`, and so no errors.
    """

    def arrays(table: pd.DataFrame) -> dict[str, Floats]:
        welfare = table["welfare"].to_numpy()
        return {name: (table["weight"] * table[name]).to_numpy() for name in _MEMBERS.values()} | {
            "poor": (welfare < lines).astype(float),
            "gap": np.maximum(1 - welfare / lines, 0),
        }

    def error(scores: Floats) -> float:
        return design.standard_error(scores) if design else np.nan

    now, then = arrays(own), None if usual is None else arrays(usual)
    for name, inside in _groups(groups):
        members = _MEMBERS.get(name, "size")
        weights = inside * now[members]
        if not (sampled := int(np.count_nonzero(weights))):
            continue
        headcount, scores = mean_and_scores(now["poor"], weights)
        people = weights.sum()
        change = change_error = np.nan
        if then:
            before, other = mean_and_scores(then["poor"], inside * then[members])
            change, change_error = headcount - before, error(scores - other)
        yield {
            "group": name,
            "headcount": headcount,
            "poverty_gap": weights @ now["gap"] / people,
            "standard_error": error(scores),
            "population": people,
            "poor": people * headcount,
            "households": sampled if design else np.nan,
            "few_households": bool(design) and sampled < FEW,
            "change_from_baseline": change,
            "change_standard_error": change_error,
        }


def _groups(groups: pd.DataFrame) -> Iterator[tuple[str, Flags | bool]]:
    yield from dict.fromkeys(_MEMBERS, True).items()
    for kind, column in groups.items():
        positions, distinct = pd.factorize(column, use_na_sentinel=False)
        names = np.array(["unknown" if pd.isna(each) else str(each) for each in distinct])
        for name in sorted(set(names), key=lambda text: text.zfill(20) if text.isdigit() else text):
            yield str(name) if kind == "area" else f"{kind}: {name}", (names == name)[positions]
