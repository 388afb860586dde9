"""The text that a run of the two-sector model ends with."""

from pathlib import Path

import pandas as pd

from opengidd.two_sector.settings import BASE
from opengidd.two_sector.tables import Tables


def summarise(tables: Tables, folder: Path) -> str:
    economy, poverty = tables.economy, tables.poverty
    outputs = economy.query("variable == 'output'").replace({"account": {"export": "exports"}})
    headcounts = poverty.query("measure == 'headcount'").eval("percent = 100 * value")
    means = economy.query(f"variable == 'mean_welfare' and experiment == '{BASE}'")
    parts = [
        "Output, percent of base\n" + _wide(outputs, "account", "percent_of_base"),
        "Real consumption, percent of base\n"
        + _wide(economy.query("variable == 'consumption'"), "account", "percent_of_base"),
        *(
            f"Percent of people below {line:g}\n" + _wide(rows, "group", "percent")
            for line, rows in headcounts.groupby("line")
        ),
        "Mean welfare in the base: "
        + ", ".join(f"{row.account} {row.value:.4g}" for row in means.itertuples()),
        *(f"Note on {note.subject}: {note.message}" for note in tables.notes.itertuples()),
        f"Tables: {folder}",
    ]
    return "\n\n".join(parts)


def _wide(rows: pd.DataFrame, across: str, value: str) -> str:
    table = rows.pivot_table(value, "experiment", across, sort=False).rename_axis(None)
    return table.rename_axis(columns=None).to_string(float_format="{:.1f}".format, col_space=9)
