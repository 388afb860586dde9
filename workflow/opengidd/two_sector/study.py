"""A calibrated model with each household group's base distribution: all that precedes solving."""

from pathlib import Path

import pandas as pd

from opengidd.core.errors import InputError, within
from opengidd.core.notes import Note
from opengidd.measures.distribution import SmoothDistribution
from opengidd.measures.grouped import from_curve, quadratic_from_shares
from opengidd.measures.lorenz import QuadraticCurve
from opengidd.two_sector.model import Model
from opengidd.two_sector.sam import read_sam
from opengidd.two_sector.settings import Group, TwoSectorSettings


class Study:
    def __init__(self, settings: TwoSectorSettings, sam: pd.DataFrame, source: object) -> None:
        """`source` is the config, for messages."""
        self.settings, self.source = settings, source
        with within(source):
            self.model = Model(sam, settings)
        self.curves: dict[str, QuadraticCurve] = {}
        self.distributions: dict[str, SmoothDistribution] = {}
        self.notes: list[Note] = []
        for name, group in settings.households.items():
            with within(f"{source}: two_sector.households.{name}"):
                self.curves[name] = _curve(group)
            mean = group.mean or sam.loc["final", name] / group.population
            self.distributions[name] = from_curve(self.curves[name], mean)
            remarks = _remarks(self.curves[name], self.distributions[name], settings.poverty_lines)
            self.notes += [Note("two_sector", name, remark) for remark in remarks]


def load_study(settings: TwoSectorSettings, sam: Path, source: object) -> Study:
    """Read the SAM, and check it against the settings."""
    return Study(settings, read_sam(sam, list(settings.households)), source)


def _curve(group: Group) -> QuadraticCurve:
    if group.lorenz is None:
        return quadratic_from_shares(group.shares or [])
    curve = QuadraticCurve(group.lorenz.a, group.lorenz.b, group.lorenz.c)
    if not curve.is_convex_from_zero_to_one:
        raise InputError(
            "'lorenz' is not a Lorenz curve: it must be convex, start at 0 (a + b + c > -1) and "
            "end at 1 (a + c >= 1). Check the order and signs of a, b and c, or give 'shares'."
        )
    return curve


def _remarks(
    curve: QuadraticCurve, distribution: SmoothDistribution, lines: list[float]
) -> list[str]:
    remarks = []
    if (short := 1 - curve.a - curve.c) > 1e-9:
        remarks.append(
            f"The fitted Lorenz curve ends {short:.2g} short of 1. That share of welfare goes to "
            "the very richest."
        )
    if (negative := distribution.headcount(0)) > 0:
        remarks.append(
            f"The Lorenz curve gives the poorest {100 * negative:.2g}% negative welfare. "
            "It counts as such in the poverty gap, the severity and the Gini."
        )
    for line in lines:
        headcount = distribution.headcount(line)
        if not negative + 1e-3 < headcount < 1 - 1e-3:
            remarks.append(
                f"The line {line:g} counts {headcount:.1%} as poor, at a mean of "
                f"{distribution.mean:.4g}. Check that the two are in the same units."
            )
    return remarks
