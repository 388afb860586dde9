"""A national line that is given as an amount, in the survey's own prices."""

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats
from opengidd.core.errors import InputError
from opengidd.micro.settings import ByArea, NationalLine
from opengidd.survey.harmonised import Survey
from opengidd.survey.periods import CALENDAR

_PLAUSIBLE, _POSSIBLE = (0.02, 0.95), (0.001, 0.995)
"""The shares of people that a national line leaves poor."""


def needs_of(homes: pd.DataFrame) -> Floats:
    """Return each household's line per person, as a multiple of the national one."""
    adults = homes.get("adult_equivalents", homes["size"])
    return np.asarray(adults / homes["size"] * homes.get("price_level", 1))


def yearly_lines(line: NationalLine, survey: Survey) -> tuple[Floats, list[str]]:
    """Return each household's line per person and year, and whom each amount leaves poor."""
    assert line.amount and line.per
    homes, periods = survey.households, CALENDAR[line.per]
    if not isinstance(line.amount, ByArea):
        areas = {"national": (line.amount, np.full(len(homes), True))}
    elif "urban" in homes:
        urban = (homes["urban"] == 1).to_numpy()
        areas = {"urban": (line.amount.urban, urban), "rural": (line.amount.rural, ~urban)}
    else:
        raise InputError("the survey does not say who is urban. Give one amount.")
    welfare, people = homes["welfare"].to_numpy(), (homes["weight"] * homes["size"]).to_numpy()
    lines, remarks = needs_of(homes) * periods, []
    for name, (amount, within) in areas.items():
        lines[within] *= amount
        if not (there := people * within).any():
            continue
        poor, mean = (np.average(each, weights=there) for each in (welfare < lines, welfare))
        found = (
            f"At its {name} line of {amount:,.6g}, {poor:.1%} were poor in the survey of "
            f"{survey.year}, whose {name} mean is {mean / periods:,.6g} a {line.per}."
        )
        odd = not _PLAUSIBLE[0] < poor < _PLAUSIBLE[1]
        remarks.append(f"{found} Check the amount's currency, and 'per'." if odd else found)
    if not _POSSIBLE[0] < np.average(welfare < lines, weights=people) < _POSSIBLE[1]:
        raise InputError(" ".join(remarks))
    return lines, remarks
