"""Write a table with its labels, for Stata, for Parquet or as CSV."""

from pathlib import Path

import pandas as pd

from opengidd.core.errors import InputError
from opengidd.files.export import publish_csv
from opengidd.files.storage import atomic

SUFFIXES = (".dta", ".csv", ".parquet")


def require_known_type(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: end the name in .dta (Stata), .csv or .parquet.")


def write_labelled(table: pd.DataFrame, path: Path) -> None:
    """Parquet keeps the table's `attrs`, and Stata its `title` and `labels`. CSV has no room."""
    require_known_type(path)
    if path.suffix.lower() == ".csv":
        return publish_csv(table, path)
    with atomic(path) as draft:
        if path.suffix.lower() == ".parquet":
            return table.to_parquet(draft, index=False)
        text = table.select_dtypes(exclude=["number", "bool"]).astype(object).fillna("").astype(str)
        return table.assign(**text.astype(object)).to_stata(
            draft,
            write_index=False,
            version=118,
            data_label=table.attrs["title"][:80],
            variable_labels=table.attrs["labels"],
        )
