"""The parameters as GEMPACK headers. ALPH, BETA, GAMM, UP and HDCT are the paper's names."""

import numpy as np
import pandas as pd

from opengidd.files.har import Header
from opengidd.micro.strata.households import STRATA
from opengidd.survey.incomes import SOURCES

_STRATA = ("Agric", "Nagric", "Ulabor", "Rlabor", "Transfer", "Udivrs", "Rdivrs")
_SOURCES = (
    *("Land", "AgCapital", "NagCapital", "AgUnskl", "AgSkl"),
    *("NagUnskl", "NagSkl", "WageUnskl", "WageSkl", "Transfer"),
)
"""GEMPACK allows twelve characters. These follow `STRATA` and `SOURCES`."""


def har_headers(
    parameters: pd.DataFrame, earnings: pd.DataFrame, demand: pd.DataFrame
) -> dict[str, Header]:
    """Arrange the three tables as arrays. A line that a country lacks is zero throughout."""
    countries, lines = (tuple(parameters[key].unique()) for key in ("country", "line"))
    goods = tuple(demand["good"].unique())
    sets = {
        "stratum": ("STRA", STRATA, _STRATA, "Earnings strata"),
        "source": ("SRCE", SOURCES, _SOURCES, "Sources of income"),
    }
    if countries:
        sets |= {
            "country": ("CTRY", countries, countries, "Countries"),
            "line": ("LINE", lines, lines, "Poverty lines"),
            "good": ("GOOD", goods, goods, "Goods of the AIDADS demand system"),
        }
    headers = {name: Header(np.array(labels), text) for name, _, labels, text in sets.values()}
    if not countries:
        return headers

    shares = earnings.melt(["country", "line", "stratum"], list(SOURCES), "source", "share")
    by_good, by_line = ["good", "country"], ["country", "line"]
    by_stratum = ["stratum", *by_line]
    arrays = {
        "ALPH": (demand, "alpha", by_good, "AIDADS alpha: marginal budget shares of the poorest"),
        "BETA": (demand, "beta", by_good, "AIDADS beta: marginal budget shares of the richest"),
        "GAMM": (demand, "gamma", by_good, "AIDADS gamma: subsistence quantities"),
        "KAPP": (demand, "kappa", ["country"], "AIDADS kappa: the constant of utility"),
        "UP": (parameters, "utility", by_line, "The poverty level of utility"),
        "PLIN": (parameters, "dollars", by_line, "The line, PPP dollars a day; zero if not given"),
        "SPOP": (parameters, "population", by_stratum, "Population, persons"),
        "HDCT": (parameters, "poor", by_stratum, "Poverty headcount, persons"),
        "PSHR": (parameters, "poverty_share", by_stratum, "Share of the country's poor"),
        "ELAS": (parameters, "elasticity", by_stratum, "Income elasticity of the headcount"),
        "ESHR": (shares, "share", ["source", *by_stratum], "Earnings shares at the line"),
        "RSHR": (earnings, "of_which_remittances", by_stratum, "Remittances' share of income"),
    }
    for name, (table, column, keys, description) in arrays.items():
        cells = pd.MultiIndex.from_product([sets[key][1] for key in keys])
        distinct = table.drop_duplicates(keys)
        values = distinct[column].set_axis(pd.MultiIndex.from_frame(distinct[keys]))
        headers[name] = Header(
            values.reindex(cells, fill_value=0).to_numpy(float).reshape(cells.levshape),
            description,
            tuple((sets[key][0], sets[key][2]) for key in keys),
        )
    return headers
