"""Gather every paper's figures."""

from collections.abc import Callable

import pandas as pd

from opengidd.papers import cranfield, essama_nssah, hertel, ivanic
from opengidd.papers.figures import Figure

PAPERS: list[Callable[[], list[Figure]]] = [
    essama_nssah.figures,
    cranfield.figures,
    hertel.figures,
    ivanic.figures,
]


def collect_figures() -> pd.DataFrame:
    """Return one row for each figure, with the fields of `Figure`."""
    return pd.DataFrame([figure for paper in PAPERS for figure in paper()], columns=Figure._fields)


def within_tolerance(figures: pd.DataFrame) -> pd.Series:
    """Tell which figures are reproduced. One that is not a number is not."""
    return (figures["computed"] - figures["published"]).abs() <= figures["tolerance"]
