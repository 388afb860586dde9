"""Put a run's notes in order of weight, and gather those that say the same of many countries."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from opengidd.core.notes import OWN_NOTES, Note

WEIGHTS = ("high", "medium", "low")
_HIGH = (
    "NOT USED|imputed|too old|nearest published survey|urban surveys only|few households|in doubt"
    "|The survey is of|published mean|[Ll]eft out, unless|it is left out|damage is limited"
    "|is from the median|Gini goes|trade partners follow|taken as zero|not anchored"
)
"""Words in the notes that could change a quoted number. So could any on the user's own inputs."""
_LOW = (
    "^Joining|^'keep'|^The good |^AIDADS was|below subsistence|Subsistence is cut|they are kept"
    "|^tables/synthetic|cells were merged|take the published distributions|to no region"
    "|is from the (?:forecasts|Penn|SSP)"
)
"""Those that only record a routine step."""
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
            "Its projection is in doubt, for a very large change in "
            f"{', '.join(rows['measure'].unique())} under {', '.join(rows['scenario'].unique())}.",
        )
        for country, rows in outliers.groupby("country")
    ]
    table = pd.DataFrame(list(dict.fromkeys([*notes, *doubts])), columns=Note._fields, dtype=object)
    message, published = table["message"], table["stage"] == "drivers"
    high = table["stage"].isin([OWN_NOTES, "scenarios", "macro"]) | message.str.contains(_HIGH)
    table["weight"] = np.select(
        [high.to_numpy(bool), message.str.contains(_LOW).to_numpy(bool)], WEIGHTS[::2], WEIGHTS[1]
    )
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
        same = alike["message"].nunique() == 1
        lead = (
            f"Each of {len(subjects)} economies"
            if same
            else f"{len(subjects)} economies, such as {first['subject']}"
        )
        rows.append(
            first | {"subject": " ".join(subjects), "message": f"{lead}: {first['message']}"}
        )
    return pd.DataFrame(rows, columns=notes.columns)
