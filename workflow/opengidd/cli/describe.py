"""`opengidd describe`: the headline figures of one data file."""

import json
import math
from pathlib import Path

import pandas as pd

from opengidd.core.errors import InputError, Problems
from opengidd.core.sense import require
from opengidd.files.columns import numbers
from opengidd.files.names import column_name
from opengidd.files.reader.layout import refuse_totals
from opengidd.files.reader.read import read_file
from opengidd.files.reader.sentinels import suspected_sentinels
from opengidd.files.reading import Reading
from opengidd.measures.distribution import Distribution
from opengidd.survey.clean import not_positive


def describe_file(
    path: Path,
    welfare: str,
    weight: str | None,
    size: str | None,
    lines: list[float],
    reading: Reading,
    as_json: bool,
) -> tuple[str, list[str]]:
    """Return the figures, and remarks on how the file was read.

    Rows without welfare, weight or size are left out, and counted as `dropped`.
    """
    if not all(map(math.isfinite, lines)):
        raise InputError("--line: give a finite number.")
    names = [column_name(name) for name in (welfare, weight, size) if name is not None]
    (values, *multipliers), remarks = _read_columns(path, names, reading)
    persons = math.prod(multipliers, start=pd.Series(1.0, values.index))
    usable = values.notna() & (persons > 0)
    if not (values * persons)[usable].sum() > 0:
        raise not_positive(values[usable], path)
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
        return json.dumps(figures), remarks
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
    return "\n".join(f"{name:<20}{value:>16}" for name, value in rows), remarks


def _read_columns(
    path: Path, names: list[str], reading: Reading
) -> tuple[list[pd.Series], list[str]]:
    file, problems = read_file(path, reading, names), Problems()
    file.require(names)
    if file.may_have_totals:
        refuse_totals(file.frame, file.source)
    columns, remarks = [], list(file.remarks)
    for position, name in enumerate(names):
        with problems.gather():
            column = numbers(file.frame[name], file.source)
            if position:
                remedy = (
                    "A weight or size cannot be negative. Correct it, or list it under 'missing'."
                )
                require(~(column < 0), file.source, column, remedy)
            columns.append(column)
            remarks += suspected_sentinels(column, file.source)
    problems.stop_if_any()
    return columns, remarks
