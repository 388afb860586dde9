"""Checked columns of a user's table. A fault in a column that is not used is none."""

from collections.abc import Collection, Sequence
from pathlib import Path

import pandas as pd

from opengidd.core.country_codes import as_codes
from opengidd.core.notes import remark
from opengidd.core.sense import require
from opengidd.files.columns import labels, numbers, remark_on_unused
from opengidd.files.reader.contents import Contents
from opengidd.files.reading import Reading
from opengidd.files.years import years_in


def open_table(path: Path, reading: Reading | None, wanted: Collection[str] = ()) -> Contents:
    from opengidd.files.reader.read import read_file  # slow to import

    given = read_file(path, reading, wanted)
    for text in given.remarks:
        remark(text)
    return given


def columns(
    given: Contents, text: Sequence[str], numeric: Sequence[str], also: Sequence[str] = ()
) -> pd.DataFrame:
    """`also` are columns that are read elsewhere, or known to say nothing more."""
    given.require([*text, *numeric])
    remark_on_unused(given.frame, [*text, *numeric, *also], given.source)
    table = pd.DataFrame(
        {name: labels(given.frame[name]) for name in text}
        | {
            name: (years_in if name == "year" else numbers)(given.frame[name], given.source)
            for name in numeric
        }
    )
    for name in table:
        require(table[name].notna(), given.source, table[name], "Give a value.")
    if "country" in table:
        table["country"] = as_codes(table["country"], given.source)
    return table


def require_once(table: pd.DataFrame, source: object, *keys: str) -> None:
    require(~table.duplicated(list(keys)), source, table[keys[-1]], "It repeats; keep one.")
