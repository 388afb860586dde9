"""Read our CSV files as a careful user would."""

import pandas as pd

from opengidd.files.export import unguarded

LABELS = ("scenario", "baseline", "country", "country_name", "region", "area", "subject")
EXACT = (
    {"float_precision": "round_trip"}
    if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
    else {}
)


def read_published_csv(path):
    """Read back, to the last digit and without the apostrophes, what `publish_csv` wrote."""
    try:
        table = pd.read_csv(
            path,
            dtype=dict.fromkeys(LABELS, str),
            keep_default_na=False,
            na_values="",
            low_memory=False,
            **EXACT,
        )
    except pd.errors.EmptyDataError:
        return pd.DataFrame()
    return unguarded(table)
