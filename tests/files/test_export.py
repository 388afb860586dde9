import csv

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st
from tests.files.published_csv import read_published_csv

from opengidd.files.export import publish_csv


def test_formulas_become_text_and_numbers_stay(tmp_path):
    names = ["=1+1", "+1", "-x", "@SUM(A1)", " =1", "\tx", "a=b", "<b>x</b>"]
    table = pd.DataFrame({"=name": names, "kind": pd.Categorical(names), "value": -1.5})
    publish_csv(table, tmp_path / "t.csv")
    header, *rows = csv.reader((tmp_path / "t.csv").read_text().splitlines())
    expected = ["'" + name for name in names[:6]] + names[6:]
    assert header == ["'=name", "kind", "value"]
    assert rows == [[name, name, "-1.5"] for name in expected]
    assert list(table["=name"]) == names


@given(st.lists(st.text("'=+-@ \t\r\n,\"01aé", min_size=1), min_size=1), st.floats(allow_nan=False))
def test_a_published_table_reads_back_exactly(tmp_path_factory, names, value):
    path = tmp_path_factory.getbasetemp() / "published.csv"
    table = pd.DataFrame({"scenario": names, "value": value})
    publish_csv(table, path)
    assert read_published_csv(path).to_dict("list") == table.to_dict("list")


def test_text_is_quoted_only_where_pandas_would_quote_it(tmp_path):
    text = ["plain", "a, b", 'a "b"', "two\nlines", None]
    table = pd.DataFrame(
        {"a, b": text, "flag": True, "count": 7, "share": [0.1, np.nan, *[0.5] * 3]}
    )
    publish_csv(table, tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text() == table.to_csv(index=False, lineterminator="\n")
