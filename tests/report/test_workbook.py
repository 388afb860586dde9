import numpy as np
import pandas as pd

from opengidd.files.pieces import Pieces
from opengidd.report.workbook import table_sheets, write_sheets


def write_workbook(tables, about, path):
    write_sheets(table_sheets(tables, about), path, Pieces())


def read(path):
    return pd.read_excel(path, sheet_name=None, engine="calamine")


def test_every_kind_of_value_survives(tmp_path):
    table = pd.DataFrame(
        {
            "=text": ["=1+1", "<b>x</b> & é", None, "bell\x07 _x0041_"],
            "number": [0.1 + 0.2, np.nan, -1e-300, 9.4e9],
            "whole": [1, 2, 3, 4],
            "flag": [True, False, True, True],
        }
    )
    write_workbook(
        {"t": table, "none": table[:0], "blank": pd.DataFrame()}, {}, tmp_path / "w.xlsx"
    )
    sheets = read(tmp_path / "w.xlsx")
    pd.testing.assert_frame_equal(sheets["t"], table, check_exact=True)
    assert list(sheets["none"]) == list(table) and sheets["blank"].empty


def test_a_long_table_continues_on_further_sheets(tmp_path, monkeypatch):
    monkeypatch.setattr("opengidd.report.workbook.MOST_ROWS", 10)
    table, name = pd.DataFrame({"n": range(25)}), "a name/that is longer than Excel allows"
    write_workbook({name: table, "Contents": table[:2]}, {name: "`All` of it"}, tmp_path / "w.xlsx")
    sheets = read(tmp_path / "w.xlsx")
    parts = sheets["contents"].query("table == @name + '.csv'")
    assert list(parts["first_row"]) == [1, 11, 21] and max(map(len, sheets)) <= 31
    assert list(pd.concat(sheets[title] for title in parts["sheet"])["n"]) == list(range(25))
    assert len({title.lower() for title in sheets}) == 5
