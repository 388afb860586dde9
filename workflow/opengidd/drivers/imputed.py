"""Distributions for economies that have no survey, by the World Bank's model.

Mahler and others (2025) predict the median and the Gini of a log-logistic distribution.
"""

from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd

from opengidd.core.errors import InputError
from opengidd.drivers.lined_up import LinedUp
from opengidd.drivers.published.codes import read_columns
from opengidd.measures.grouped import log_logistic

_COLUMNS = "year eca lac ssa lmc umc hic inc gdp2021 rps leb u5m"
_OLDEST = 15  # years


def read_imputations(covariates: Path) -> pd.DataFrame:
    """Return the predicted `median` and `gini` by country and year, in 2021 PPP dollars a day."""
    x = read_columns(covariates, ("code",), tuple(_COLUMNS.split()))
    gdp, deaths = np.log(x.gdp2021), np.log(x.u5m)
    with_gdp = -2.264045 + 0.431633 * gdp - 0.153223 * deaths + 0.014233 * x.leb - 0.002697 * x.rps
    with_gdp += x.inc * (0.432781 * gdp - 4.140195)
    without = 1.604646 - 0.256566 * deaths + 0.0197 * x.leb - 0.007745 * x.rps
    without += 0.221921 * x.lmc + 0.44856 * x.umc + 1.138876 * x.hic
    gini = np.where(
        gdp.notna(),
        0.346489 - 0.026387 * x.eca + 0.148163 * x.lac + 0.060945 * x.ssa,
        0.345301 - 0.02289 * x.eca + 0.15261 * x.lac + 0.066503 * x.ssa,
    )
    table = {"country": x.code, "year": x.year, "income": x.inc == 1, "has_gdp": gdp.notna()}
    return pd.DataFrame(table | {"median": np.exp(with_gdp.fillna(without)), "gini": gini}).dropna()


def out_of_reach(table: pd.DataFrame, latest: pd.Series, year: int | None) -> list[str]:
    """Return the economies whose `latest` survey is very old, with no published level of GDP to
    carry it forward by. The World Bank imputes these too. By default, `year` is the last known."""
    now = table[table["year"] == (year or table["year"].max())].set_index("country")
    old = now["year"] - latest.reindex(now.index) > _OLDEST
    return list(now.index[old & ~now["has_gdp"]])


def impute(table: pd.DataFrame, countries: Collection[str], year: int) -> dict[str, LinedUp]:
    """Return a distribution for each of the countries that `table` has in that year."""
    if not table["year"].min() <= year <= table["year"].max():
        raise InputError(
            f"drivers.impute: the covariates cover {table['year'].min():g} to "
            f"{table['year'].max():g}, not {year}. Choose another year, or do not impute."
        )
    rows = table[(table["year"] == year) & table["country"].isin(countries)]
    return {
        row.country: LinedUp(
            log_logistic(row.median, row.gini),
            "income" if row.income else "consumption",
            year,
            imputed=True,
        )
        for row in rows.itertuples()
    }
