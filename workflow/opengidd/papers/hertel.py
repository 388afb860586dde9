"""Hertel et al. (2015), GTAP-POV: Tables 1, 4, 7 and 8.

Each tolerance is the most that the paper's rounding can explain: half of the last printed digit
of the result, plus the effect of as much in every input.
"""

import numpy as np
import pandas as pd

from opengidd.micro.strata.effects import summarise
from opengidd.micro.strata.households import STRATA
from opengidd.micro.strata.parameters import national
from opengidd.papers.published import FOLDER, Figure
from opengidd.survey.matching import matched_means
from opengidd.survey.periods import annual

PAPER = "Hertel 2015"
_HALF = 0.005
"""Tables 1, 2 and 8 print two decimals."""
_SUMMARIES = ("Average", "AAV", "Sign Cons.")


def figures() -> list[Figure]:
    """Return the figures that follow from the paper's own inputs."""
    return [*_national_elasticities(), *_annual_wages(), *_imputed_wages(), *_summaries()]


def published(name: str) -> pd.DataFrame:
    return pd.read_csv(FOLDER / f"hertel_{name}.csv")


def _national_elasticities() -> list[Figure]:
    """Table 1's totals, from its strata and Table 2's shares. A blank has no share there."""
    elasticities = published("table1").set_index("country").fillna(0)
    poverty_shares = published("table2").set_index("country")
    result = []
    for country, row in elasticities.iterrows():
        beta = poverty_shares.loc[country, list(STRATA)].to_numpy(float)
        epsilon = row[list(STRATA)].to_numpy(float)
        tolerance = _HALF * (1 + beta.sum() + epsilon.sum() + _HALF * len(STRATA))
        computed = float(national(beta, epsilon))
        result.append(Figure(PAPER, "1", f"{country}, total", row["total"], computed, tolerance))
    return result


def _annual_wages() -> list[Figure]:
    """Table 4's first household. The inputs are exact, and the results whole numbers."""
    pay = published("table4")
    members = annual(pay["amount"], pay["period"]).groupby(pay["member"]).sum()
    computed = {f"member {n}": wage for n, wage in members.items()} | {"household": members.sum()}
    return [
        Figure(PAPER, "4", f"annual wage, {item}", float(wage), float(computed[item]), 0.5)
        for item, wage in published("table4_totals").itertuples(index=False)
    ]


def _imputed_wages() -> list[Figure]:
    """Table 7, from the employees of Table 5. The inputs are exact; results have one decimal."""
    employees, owners = published("table5"), published("table7")
    rows = pd.concat([employees, owners.assign(wage=np.nan)], ignore_index=True)
    donors = rows["wage"].notna().to_numpy()
    traits = rows[["industry", "education", "region", "age"]]
    imputed = matched_means(traits, rows["wage"].to_numpy(), np.ones(len(rows)), donors, ~donors)
    return [
        Figure(PAPER, "7", f"imputed wage, person {person}", wage, float(computed), 0.05)
        for person, wage, computed in zip(
            owners["id"], owners["wage"], imputed[~donors], strict=True
        )
    ]


def _summaries() -> list[Figure]:
    """Table 8's AV, AAV and SC, from its fifteen countries."""
    result = []
    for reform, panel in published("table8").groupby("reform", sort=False):
        for column, values in panel.drop(columns="reform").set_index("country").items():
            summary = summarise(values.drop(list(_SUMMARIES)).to_numpy())
            quotient = (1 + abs(summary.sign_consistency)) / (summary.average_absolute - _HALF)
            tolerances = (2 * _HALF, 2 * _HALF, _HALF * (1 + quotient))
            result += [
                Figure(PAPER, "8", f"{reform}, {column}, {name}", values[name], computed, tolerance)
                for name, computed, tolerance in zip(_SUMMARIES, summary, tolerances, strict=True)
            ]
    return result
