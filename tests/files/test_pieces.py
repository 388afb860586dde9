"""Tables that are written again, with the unchanged scenarios' bytes copied."""

import shutil
import zipfile

import numpy as np
import pandas as pd
import pytest

from opengidd.files import pieces
from opengidd.report.publish import publish_tables
from opengidd.report.workbook import table_sheets

NAMES = ("long.csv", "results.xlsx")


def scenario(name, seed, rows=600):
    rng = np.random.default_rng(seed)
    values = np.where(rng.random(rows) < 0.1, np.nan, rng.normal(size=rows))
    return pd.DataFrame({"scenario": name, "area": rng.choice(["=a", "é,"], rows), "x": values})


def publish(folder, *parts, code="1"):
    last = folder / "last"
    if (folder / "tables").exists():
        shutil.move(folder / "tables", last)
    table, kept = pd.concat(parts, ignore_index=True), pieces.Pieces(last, code)
    tables = {"long": table}
    with publish_tables(tables, table_sheets(tables, {}), folder / "tables", kept):
        pass
    assert not last.exists()
    return [(folder / "tables" / name).read_bytes() for name in NAMES]


@pytest.fixture
def made(monkeypatch):
    """The scenarios whose rows were turned into text."""
    names, ready = [], pieces.ready_to_write

    def counted(rows):
        names.extend(rows.get("scenario", [])[:1])
        return ready(rows)

    monkeypatch.setattr(pieces, "ready_to_write", counted)
    return names


A, B, C = scenario("a", 0), scenario("b", 1), scenario("c", 2)


@pytest.mark.parametrize(
    ("parts", "code", "again"),
    [
        ((A, B, C), "1", "c"),
        ((A, B.assign(x=B["x"] * (1 + 1e-15))), "1", "b"),
        ((A, B.replace({"area": {"=a": "=b"}})), "1", "b"),
        ((A[:500], B), "1", "ab"),  # the workbook's rows are numbered
        ((A, B), "2", "ab"),
    ],
)
def test_only_what_changed_is_made_again(tmp_path, made, parts, code, again):
    publish(tmp_path / "kept", A, B)
    made.clear()
    written = publish(tmp_path / "kept", *parts, code=code)
    assert "".join(sorted(made)) == again
    assert written == publish(tmp_path / "fresh", *parts)
    path = tmp_path / "kept" / "tables" / "results.xlsx"
    assert zipfile.ZipFile(path).testzip() is None
    found = pd.read_excel(path, "long", engine="openpyxl")
    pd.testing.assert_frame_equal(found, pd.concat(parts, ignore_index=True))


@pytest.mark.parametrize("name", NAMES)
def test_a_file_that_was_edited_meanwhile_is_not_trusted(tmp_path, name):
    written = publish(tmp_path, A, B)
    path = tmp_path / "tables" / name
    path.write_bytes(path.read_bytes().replace(b"1", b"2"))
    assert publish(tmp_path, A, B) == written


def test_texts_that_only_look_alike_are_told_apart():
    cells = [None, "nan", "None", "", 1, "1", 1.5]
    tables = [pd.DataFrame({"x": pd.Series([cell, "a"], dtype=object)}) for cell in cells]
    assert len({pieces.Pieces().blocks(table)[0].digest for table in tables}) == len(cells)
