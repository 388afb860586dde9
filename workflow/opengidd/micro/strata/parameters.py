"""A country's GTAP-POV parameters. None of them depends on the CGE."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from opengidd.core.arrays import Flags, Floats, Ints, ratio, shares, totals_by
from opengidd.core.errors import listing
from opengidd.core.notes import Note, Weighty
from opengidd.micro.strata.elasticity import find_window
from opengidd.micro.strata.households import STRATA, Stratified, stratify
from opengidd.micro.strata.lines import find_lines
from opengidd.micro.strata.settings import StrataSettings
from opengidd.survey.harmonised import Survey
from opengidd.survey.incomes import FactorIncomes

STAGE = "strata"
_FEW = 20
"""The standard error of an elasticity from n households is about 1/sqrt(n) of it, or more."""


@dataclass(frozen=True)
class AtLine:
    """The parameters at one poverty line. Arrays run over `STRATA`."""

    dollars: float
    people: Floats
    poor: Floats
    elasticity: Floats
    """Epsilon."""
    earnings_shares: Floats
    """Alpha, by stratum and `SOURCES`: the mean over the people in the window."""
    remittance_share: Floats
    low: Floats
    high: Floats
    sample: Ints
    """The window's welfare at either end, and its surveyed households."""
    smoothed: Flags

    @property
    def poverty_shares(self) -> Floats:
        """Beta."""
        return shares(self.poor)


@dataclass(frozen=True)
class CountryStrata:
    country: str
    households: Stratified
    lines: dict[str, AtLine]


def national(poverty_shares: Floats, by_stratum: Floats) -> Floats:
    """Weight strata's elasticities, or percent changes, by their shares of the poor."""
    return poverty_shares @ by_stratum


def country_strata(
    survey: Survey,
    incomes: FactorIncomes | None,
    people: Floats,
    mean: float,
    dollars: Sequence[float],
    settings: StrataSettings,
) -> tuple[CountryStrata | None, list[Note]]:
    """Measure a survey's strata, given each household's people and mean welfare in dollars."""
    country = survey.country
    if incomes is None:
        return None, [
            Note(STAGE, country, Weighty("The survey has no income sources; it is left out."))
        ]
    homes, remarks = stratify(survey, incomes, people, mean, settings.specialised)
    lines, missed = find_lines(country, homes, dollars, settings)
    remarks += missed
    if empty := [name for s, name in enumerate(STRATA) if s not in homes.stratum]:
        remarks.append(f"No household is in {listing(empty)}; every figure there is zero.")
    measured = {name: at_line(homes, line, settings) for name, line in lines.items()}
    for name, parameters in measured.items():
        remarks += [f"Line {name}: {remark}" for remark in _doubts(parameters, settings)]
    notes = [Note(STAGE, country, remark) for remark in remarks]
    return CountryStrata(country, homes, measured), notes


def at_line(homes: Stratified, line: float, settings: StrataSettings) -> AtLine:
    """Return the headcounts, elasticities and earnings shares of every stratum."""
    count = len(STRATA)
    own_shares = ratio(np.column_stack([homes.sources, homes.remittances]), homes.welfare[:, None])
    windows, mean_shares = [], []
    for s in range(count):
        rows = np.flatnonzero(homes.stratum == s)
        windows.append(find_window(homes.welfare[rows], homes.people[rows], line, settings))
        near = rows[windows[-1].members]
        mean_shares.append(shares(homes.people[near]) @ own_shares[near])
    return AtLine(
        dollars=line,
        people=totals_by(homes.stratum, homes.people, count),
        poor=totals_by(homes.stratum, homes.people * (homes.welfare < line), count),
        elasticity=np.array([window.elasticity for window in windows]),
        earnings_shares=np.array(mean_shares)[:, :-1],
        remittance_share=np.array(mean_shares)[:, -1],
        low=np.array([window.low for window in windows]),
        high=np.array([window.high for window in windows]),
        sample=np.array([window.members.sum() for window in windows]),
        smoothed=np.array([window.smoothed for window in windows]),
    )


def _doubts(line: AtLine, settings: StrataSettings) -> list[str]:
    measured = line.elasticity > 0
    doubts = {
        "nobody is poor in {}; the elasticity and percent changes there are zero.": (
            (line.people > 0) & (line.poor == 0)
        ),
        "all with an income are on one side of the line in {}; the elasticity there is zero.": (
            (line.poor > 0) & ~measured
        ),
        f"fewer than {_FEW} households are near the line in {{}}; expect sampling noise.": (
            measured & (line.sample < _FEW)
        ),
        "the smoother finds no rising curve in {}; the elasticity there is not smoothed.": (
            measured & ~line.smoothed & bool(settings.smoothing)
        ),
    }
    names = np.array(STRATA)
    return [text.format(listing(names[rows])) for text, rows in doubts.items() if rows.any()]
