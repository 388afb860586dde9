"""`opengidd describe`: the headline figures of one data file."""

import json
from pathlib import Path

import pandas as pd

from opengidd.core.errors import InputError
from opengidd.files.tables import numbers, read_table, require_columns
from opengidd.measures.distribution import Distribution


def describe_file(
    path: Path,
    welfare: str,
    weight: str | None,
    size: str | None,
    lines: list[float],
    encoding: str | None,
    as_json: bool,
) -> str:
    """Rows without welfare, weight or size are left out, and counted as `dropped`."""
    table = read_table(path, encoding)
    names = [name.strip().lower() for name in (welfare, weight, size) if name]
    require_columns(table, names, path)
    values = numbers(table[names[0]], path)
    persons = pd.Series(1.0, table.index)
    for name in names[1:]:
        column = numbers(table[name], path)
        if (column < 0).any():
            raise InputError(
                f"{path}, column '{name}', row {(column < 0).idxmax()}: a weight or size cannot "
                "be negative. Correct it, or make it a missing value."
            )
        persons *= column
    usable = values.notna() & (persons > 0)
    if not (values * persons)[usable].sum() > 0:
        raise InputError(f"{path}: mean '{names[0]}' is not positive. Check the columns given.")
    people = Distribution(values[usable], persons[usable])
    floor = people.welfare[people.welfare > 0].min()  # the units are unknown, so it cannot be fixed
    figures = {
        "population": people.population,
        "mean": people.mean,
        "gini": people.gini(),
        "theil": people.theil(),
        "mld": people.mld(floor),
        "headcount": [people.headcount(line) for line in lines],
        "dropped": int((~usable).sum()),
        "floored": people.headcount(floor),
    }
    if as_json:
        return json.dumps(figures)
    rows = [
        ("Population", f"{people.population:,.0f}"),
        ("Mean", f"{people.mean:,.2f}"),
        ("Gini", f"{figures['gini']:.4f}"),
        ("Theil", f"{figures['theil']:.4f}"),
        ("Mean log deviation", f"{figures['mld']:.4f}"),
        *((f"Below {line:g}", f"{people.headcount(line):.2%}") for line in lines),
        ("Zero or negative", f"{figures['floored']:.2%}"),
        ("Rows dropped", f"{figures['dropped']:,}"),
    ]
    return "\n".join(f"{name:<20}{value:>16}" for name, value in rows)
