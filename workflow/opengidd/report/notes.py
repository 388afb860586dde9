"""Put a run's notes in order of weight, and gather those that say the same of many countries."""

from collections.abc import Iterable

import pandas as pd

from opengidd.core.notes import OWN_NOTES, Note, Weighty

WEIGHTS = ("high", "medium", "low")
_PLAIN = {
    "farm_employment_share": "share of work on farms",
    "farm_share": "farm share of GDP",
    "gdp_usd": "GDP in dollars",
    "nonfarm_premium": "ratio of non-farm to farm pay",
    "skill_premium": "ratio of skilled to unskilled pay",
}
_MANY = 4


def weighed(notes: Iterable[Note], outliers: pd.DataFrame) -> pd.DataFrame:
    """Return the notes with their `weight`, and one for each projection in doubt."""
    doubts = [
        Note(
            "results",
            str(country),
            Weighty(
                "Its projection is in doubt, for a very large change in "
                f"{', '.join(rows['measure'].unique())} under "
                f"{', '.join(rows['scenario'].unique())}."
            ),
        )
        for country, rows in outliers.groupby("country")
    ]
    rows = [(*note, note.weight) for note in dict.fromkeys([*notes, *doubts])]
    table = pd.DataFrame(rows, columns=[*Note._fields, "weight"], dtype=object)
    message = table["message"] = table["message"].map(str).astype(object)
    published = table["stage"] == "drivers"
    table.loc[published, "message"] = message[published].replace(_PLAIN, regex=True)
    return table.sort_values(
        "weight", key=lambda own: own.map(WEIGHTS.index), kind="stable", ignore_index=True
    )


def gathered(notes: pd.DataFrame) -> pd.DataFrame:
    """Give notes that differ only in their country and their figures one row, which lists them."""
    pattern = notes["message"].str.replace(r"[\d.,]*\d|\b[A-Z]{3}\b", "#", regex=True)
    rows = []
    for _, alike in notes.groupby([notes["weight"], notes["stage"], pattern], sort=False):
        subjects, first = alike["subject"].unique(), alike.iloc[0].to_dict()
        if len(subjects) < _MANY or first["stage"] == OWN_NOTES:
            rows += alike.to_dict("records")
            continue
        if alike["message"].nunique() == 1:
            lead = f"Each of {len(subjects)} economies"
        else:
            lead = f"{len(subjects)} economies, such as {first['subject']}"
        message = f"{lead}: {first['message']}"
        rows.append(first | {"subject": " ".join(subjects), "message": message})
    return pd.DataFrame(rows, columns=notes.columns)
