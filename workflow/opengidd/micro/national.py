"""Poverty at a country's own line, for the nation and for each group, with its sampling error."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats
from opengidd.measures.sampling import Design, mean_and_scores

FEW = 100
"""A group with fewer households than this in the sample is marked."""


def line_for(headcount: float, welfare: Floats, people: Floats) -> float:
    """Return the line below which this share of people live, as nearly as the records allow."""
    order = np.argsort(welfare)
    ranks = np.cumsum(people[order]) / people.sum()
    last = min(int(np.abs(ranks - headcount).argmin()), len(order) - 2)
    return float(welfare[order][last : last + 2].mean())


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

    def measured(
        table: pd.DataFrame, members: str, inside: Floats
    ) -> tuple[float, Floats, float, float]:
        weights, welfare = (
            inside * (table["weight"] * table[members]).to_numpy(),
            table["welfare"].to_numpy(),
        )
        gap = weights @ np.maximum(1 - welfare / lines, 0) / weights.sum()
        return (*mean_and_scores(1.0 * (welfare < lines), weights), gap, weights.sum())

    def error(scores: Floats) -> float:
        return design.standard_error(scores) if design else np.nan

    for name, members, inside in _groups(own, groups):
        sampled = int(np.count_nonzero(inside * own["weight"] * own[members]))
        if not sampled:
            continue
        headcount, scores, gap, people = measured(own, members, inside)
        row = {
            "group": name,
            "headcount": headcount,
            "poverty_gap": gap,
            "standard_error": error(scores),
        }
        row |= {"population": people, "poor": people * headcount}
        row |= {
            "households": sampled if design else np.nan,
            "few_households": bool(design) and sampled < FEW,
        }
        row |= dict.fromkeys(("change_from_baseline", "change_standard_error"), np.nan)
        if usual is not None:
            before, other, *_ = measured(usual, members, inside)
            row |= {
                "change_from_baseline": headcount - before,
                "change_standard_error": error(scores - other),
            }
        yield row


def _groups(own: pd.DataFrame, groups: pd.DataFrame) -> Iterator[tuple[str, str, Floats]]:
    everyone = np.ones(len(own))
    yield "all", "size", everyone
    yield "children", "children", everyone
    yield "adults", "adults", everyone
    for kind, column in groups.items():
        labels = column.astype(object).fillna("unknown").astype(str)
        for label in sorted(
            labels.unique(), key=lambda text: text.zfill(20) if text.isdigit() else text
        ):
            yield (
                label if kind == "area" else f"{kind}: {label}",
                "size",
                1.0 * (labels == label).to_numpy(),
            )
