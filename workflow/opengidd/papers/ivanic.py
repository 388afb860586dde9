"""Ivanic (2004): Table 4 from the factor incomes, and Tables 11 to 24 from the reconciliation."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from opengidd.accounts.reconcile import block_targets
from opengidd.papers.published import Figure, half_unit, read_printed, with_rounding
from opengidd.survey.harmonised import Survey
from opengidd.survey.incomes import factor_incomes

PAPER = "Ivanic 2004"
_EXACT = 1e-9
"""Table 4 is a worked example in which nothing is rounded."""
_LABOUR = ["unskilled_wages", "imputed_unskilled", "skilled_wages", "imputed_skilled"]


def figures() -> list[Figure]:
    example, reconciled = _worked_example(), _reconciled()
    result = []
    for row in read_printed("ivanic_figures.csv").itertuples():
        if row.table == "4":
            computed, tolerance = example[row.item], _EXACT
        else:
            computed, reach = reconciled[row.item]
            printed_cells = 2 if row.item.endswith("land and capital") else 1
            tolerance = reach + printed_cells * half_unit(row.published)
        figure = row.table, row.item, float(row.published), computed, tolerance
        result.append(Figure(PAPER, *figure, reproduced=row.reproduced == "yes"))
    return result


def _worked_example() -> dict[str, float]:
    """Section 2.4's household, beside one whose employees set the going wages of 70 and 50."""
    alpha = 0.4  # the paper leaves the land share as a symbol, and it cancels
    persons = pd.DataFrame(
        {
            "household": [0, 0, 1, 1],
            "head": [True, False, True, False],
            "status": ["self_employed", "self_employed", "employee", "employee"],
            "farm": [True, False, True, False],
            "wage": [np.nan, np.nan, 70, 50],
        }
    ).assign(age=40, education=1, employed=True, farm_known=True, skilled=False)

    def sources(rent: float) -> pd.Series:
        homes = pd.DataFrame(
            {"farm_business": [100, 0], "nonfarm_business": [50, 0], "farm_rent": [rent, 0]}
        ).assign(weight=1.0, size=2, welfare=1.0)
        survey = Survey("XAA", 1997, "consumption", PAPER, homes, persons, [])
        return factor_incomes(survey, alpha, farm_rent="split").sources.iloc[0]

    whole, business = sources(rent=20), sources(rent=0)
    return {
        "farm imputed wage": whole["farm_unskilled"],
        "nonfarm imputed wage": whole["nonfarm_unskilled"],
        "farm residual": business["land"] + business["farm_capital"],
        "farm land and capital": whole["land"] + whole["farm_capital"],
        "farm land over alpha": whole["land"] / alpha,
        "farm capital over 1 - alpha": whole["farm_capital"] / (1 - alpha),
        "nonfarm capital": whole["nonfarm_capital"],
    }


def _reconciled() -> dict[str, tuple[float, float]]:
    """Return each figure, and how far the rounding of its inputs can move it."""
    result = {}
    for _, row in read_printed("ivanic_inputs.csv").iterrows():
        names = ["value_added", *_LABOUR, *(["land_share"] if row["block"] == "farm" else [])]
        values, reach = with_rounding(_block, row[names].to_dict())
        for item in values.index:
            result[f"{row['country']}: {row['block']} {item}"] = (values[item], reach[item])
    return result


def _block(given: Mapping[str, float]) -> dict[str, float]:
    """Of GTAP's side, only the block's total and land's part of land and capital matter."""
    land_share = given.get("land_share", 0.0)
    gtap = given["value_added"] * np.array([0, 0, land_share, 1 - land_share])
    labour = np.array([given[name] for name in _LABOUR]).reshape(2, 2).sum(1)
    land, capital = block_targets(gtap, np.append(labour, [0, 0]), PAPER)[2:]
    return {"land": land, "capital": capital, "land and capital": land + capital}
