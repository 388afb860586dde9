"""The backcast from every start that the data allow, pooled as in the README.

All 31 starts take six minutes on two cores, so by default every sixth is run. Set
OPENGIDD_EVERY_START=1 for all.
"""

import os
from functools import cache

import pandas as pd
import pytest
from tests.studies.backcasts import STARTS, score_table, scored_from

from opengidd.core.errors import InputError

scored = cache(scored_from)
TRIED = STARTS[:: 1 if os.environ.get("OPENGIDD_EVERY_START") else 6]


@pytest.mark.parametrize("start", TRIED)
def test_a_start_scores_many_countries(data, start):
    rows = scored(start, data)
    assert rows["country"].nunique() >= 10 and rows["projected"].notna().all()


def test_no_earlier_start_can_be_estimated(data):
    with pytest.raises(InputError, match="Start the backcast later"):
        scored_from(STARTS[0] - 1, data)


def test_pooled_we_beat_the_standard_method_and_the_ranges_hold(data):
    table = score_table(pd.concat([scored(start, data) for start in TRIED]))
    print(table.round(2).to_string())
    pooled = table.loc["pooled"]
    assert pooled["headcount ours"] < pooled["headcount standard"]
    assert pooled["gini ours"] < pooled["gini standard"]
    assert 72 <= pooled["in range"] <= 88
