"""Essama-Nssah (2005), Tables 2.2 to 3.2, from the two-sector model."""

from collections.abc import Mapping

import pandas as pd

from opengidd.measures.grouped import from_curve
from opengidd.measures.lorenz import QuadraticCurve
from opengidd.papers.published import FOLDER, Figure, half_unit, read_printed, with_rounding
from opengidd.two_sector.sam import read_sam
from opengidd.two_sector.settings import BASE, NATIONAL, TwoSectorSettings
from opengidd.two_sector.study import Study
from opengidd.two_sector.tables import curve_parameters, run_experiments

PAPER = "Essama-Nssah 2005"
_SAM = FOLDER / "essama_nssah_sam.csv"
_REFERENCE_SALES_TAX = "15.4"
_TARIFFS = ("final_tariff", "intermediate_tariff")
_AVERSIONS = [1, 2, 3, 4, 5, 6]
_HOUSEHOLDS = {
    "rural": {"population": 60, "government_share": 0.6, "foreign_share": 0.2},
    "urban": {"population": 40, "government_share": 0.4, "foreign_share": 0.8},
}


def figures() -> list[Figure]:
    sam, taxes = read_sam(_SAM, list(_HOUSEHOLDS)), read_printed("essama_nssah_taxes.csv")
    values, reach = with_rounding(lambda given: _compute(given, sam, taxes), rounded_inputs())
    result = []
    for row in read_printed("essama_nssah_figures.csv").itertuples():
        computed = float(values[row.item])
        tolerance = half_unit(row.published) + float(reach[row.item])
        figure = row.table, row.item, float(row.published), computed, tolerance
        result.append(Figure(PAPER, *figure, reproduced=row.reproduced == "yes"))
    return result


def rounded_inputs() -> dict[str, str]:
    """Return the inputs that the paper prints rounded: Lorenz parameters and tax rates.

    A tariff's entry is its rounding error, shared by the experiments as no figure depends on two.
    """
    curves = read_printed("essama_nssah_curves.csv").set_index("group")
    inputs = {f"{group} {name}": text for (group, name), text in curves.stack().items()}
    return inputs | {"sales_tax": _REFERENCE_SALES_TAX} | dict.fromkeys(_TARIFFS, "0.0")


def paper_settings(given: Mapping[str, float], taxes: pd.DataFrame) -> TwoSectorSettings:
    """Return the paper's assumptions. It never states its poverty line, which is 1."""
    experiments = {
        "dutch_disease": {"foreign_transfers": 10.0},
        "terms_of_trade": {"final_import_price": 1.1},
    }
    for name, row in taxes.set_index("experiment").astype(float).iterrows():
        percent = {tariff: row[tariff] + given[tariff] for tariff in _TARIFFS}
        percent["sales_tax"] = given["sales_tax"] * row["sales_tax_over_reference"]
        experiments[name] = {tax: rate / 100 for tax, rate in percent.items()}
    return TwoSectorSettings.model_validate(
        {
            "sam": str(_SAM),
            "elasticities": {"final": 2.0, "intermediate": 0.5},
            "poverty_lines": 1.0,
            "aversions": _AVERSIONS,
            "households": {
                name: group | {"lorenz": {key: given[f"{name} {key}"] for key in "abc"}}
                for name, group in _HOUSEHOLDS.items()
            },
            "experiments": experiments,
        }
    )


def _compute(
    given: Mapping[str, float], sam: pd.DataFrame, taxes: pd.DataFrame
) -> dict[str, float]:
    study = Study(paper_settings(given, taxes), sam, PAPER)
    tables = run_experiments(study)
    values = {f"{r.parameter} {r.account}": r.value for r in tables.parameters.itertuples()}

    # Tables 2.3 to 2.5 describe the nation by a curve of its own, and not as the pooled groups.
    national = QuadraticCurve(*(given[f"{NATIONAL} {key}"] for key in "abc"))
    values |= {f"{name} {NATIONAL}": value for name, value in curve_parameters(national).items()}
    for group, people in {NATIONAL: from_curve(national, 1.0), **study.distributions}.items():
        for decile, mean in enumerate(people.bin_means(10), start=1):
            values[f"decile_{decile} {group}"] = mean / people.mean / 10
        for aversion in _AVERSIONS:
            values[f"extended_gini_{aversion} {group}"] = people.extended_gini(aversion)

    # The base is printed in levels, and each experiment in percent of it.
    for row in tables.economy.itertuples():
        item = f"{row.variable} {row.account}"
        if row.experiment == BASE:
            values[item] = values[f"{BASE}: {item}"] = row.value
        else:
            values[f"{row.experiment}: {item}"] = row.percent_of_base
    for row in tables.poverty.itertuples():
        value = 100 * row.value if row.experiment == BASE else row.percent_of_base
        values[f"{row.experiment}: {row.measure} {row.group}"] = value
    return values
