"""Score the backcast from every start that the data allow.

python -m tests.studies.backcasts DATA
"""

import sys
from pathlib import Path

import pandas as pd
from tests.support import ROOT, World, make_plan

STARTS = range(1986, 2017)
LAST_SURVEYS = 2024


def scored_from(start, data):
    """Return the rows of each measure, scored 8 to 12 years on, or else in the last four years."""
    first, last = min(start + 8, LAST_SURVEYS - 3), min(start + 12, LAST_SURVEYS)
    changes = {"years": {"base": start, "output": list(range(first, last + 1))}, "backcast": True}
    plan = make_plan(ROOT / "config" / "backcast.yaml", data, overrides=changes)
    tables = World(plan).result("score_baseline").tables
    rows = [tables["backcast"].assign(measure="headcount"), tables["backcast_others"]]
    return pd.concat(rows, ignore_index=True).assign(start=start)


def scores(rows):
    """Mean absolute errors in points, and the percent of headcounts above 2 that ranges hold."""
    found = {"countries": rows["country"].nunique()}
    for measure in ("headcount", "gini"):
        own = rows[rows["measure"] == measure]
        for name, column in (("ours", "projected"), ("standard", "neutral")):
            found[f"{measure} {name}"] = 100 * (own[column] - own["observed"]).abs().mean()
    ranged = rows.query("measure == 'headcount' and observed > 0.02")
    return found | {"in range": 100 * ranged.eval("low <= observed <= high").mean()}


def score_table(rows):
    by_start = {start: scores(own) for start, own in rows.groupby("start")}
    return pd.DataFrame(by_start | {"pooled": scores(rows)}).T


if __name__ == "__main__":
    every = pd.concat([scored_from(start, Path(sys.argv[1])) for start in STARTS])
    print(score_table(every).round(2).to_string())
