"""Each way of saving a table gives the clean file's values, or names the setting that it needs."""

import csv
import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import rdata
from tests.support import read_table

from opengidd.core.errors import InputError
from opengidd.files.columns import labels, numbers
from opengidd.files.reader import archives
from opengidd.files.reader.layout import refuse_totals
from opengidd.files.reader.read import read_file
from opengidd.files.reading import Reading

TABLE = pd.DataFrame(
    {
        "id": ["007", "12345678901234567890", "9"],
        "place": ["NA", "NO", "Côte, Sud"],
        "y": [1234.5, 0.25, 1234567.0],
    }
)
CLEAN = TABLE.to_csv(index=False, lineterminator="\n")


def saved(folder, content, name="t.csv"):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def assert_clean(path, **settings):
    table = read_table(path, **settings)
    assert list(table) == list(TABLE)
    assert list(labels(table["id"])) == list(TABLE["id"])
    assert list(labels(table["place"])) == list(TABLE["place"])
    assert list(numbers(table["y"], path)) == list(TABLE["y"])


def column(path, name="y", **settings):
    file = read_file(path, Reading(**settings), [name])
    file.require([name])
    return numbers(file.frame[name], path).fillna(-1).tolist()


def written(values, delimiter):
    return TABLE.assign(y=values).to_csv(index=False, sep=delimiter)


def zipped(**members):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def workbook(path, **sheets):
    with pd.ExcelWriter(path) as writer:
        for name, rows in sheets.items():
            pd.DataFrame(rows).to_excel(writer, sheet_name=name, header=False, index=False)
    return path


WRITERS = {
    "new.dta": lambda path: TABLE.to_stata(path, write_index=False, version=118),
    "old.dta": lambda path: TABLE.to_stata(path, write_index=False, version=114),
    "t.sav": lambda path: pyreadstat.write_sav(TABLE, path),
    "t.zsav": lambda path: pyreadstat.write_sav(TABLE, path, compress=True),
    "t.xpt": lambda path: pyreadstat.write_xport(TABLE, path),
    "t.parquet": lambda path: TABLE.set_index("id").to_parquet(path),
    "t.xlsx": lambda path: TABLE.to_excel(path, index=False),
    "t.rds": lambda path: rdata.write_rds(path, TABLE.astype({"id": object, "place": object})),
    "t.RData": lambda path: rdata.write_rda(
        path, {"t": TABLE.astype({"id": object, "place": object})}
    ),
    "t.dat": lambda path: TABLE.to_csv(path, index=False, sep="\t"),
    "t.CSV": lambda path: path.write_bytes(CLEAN.encode()),
}


@pytest.mark.parametrize("name", WRITERS)
def test_every_format_plain_or_packed(tmp_path, name):
    WRITERS[name](tmp_path / name)
    content = (tmp_path / name).read_bytes()
    assert_clean(tmp_path / name)
    assert_clean(saved(tmp_path, gzip.compress(content), f"{name}.gz"))
    members = {f"../a folder/{name}": content, f"__MACOSX/._{name}": "", "README.txt": "Hello"}
    assert_clean(saved(tmp_path, zipped(**members), "t.zip"))
    if name not in ("t.CSV", "t.dat", "t.xpt"):  # none records its length
        with pytest.raises(InputError, match=name):
            read_table(saved(tmp_path, content[: len(content) * 2 // 3], name))


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_with_or_without_a_mark(tmp_path, encoding, mark):
    assert_clean(saved(tmp_path, (mark + CLEAN).encode(encoding)))


@pytest.mark.parametrize(
    ("encoding", "word"),
    [("cp1252", "Côte"), ("cp1251", "Город"), ("gbk", "城市"), ("cp932", "表")],
)
def test_a_code_page_is_needed_only_for_the_text_that_is_used(tmp_path, encoding, word):
    path = saved(tmp_path, f"place,y\n{word},1.5\n".encode(encoding))
    assert column(path) == [1.5]
    with pytest.raises(InputError, match="line 2: not UTF-8.*'encoding'"):
        read_table(path)
    assert read_table(path, encoding)["place"][1] == word


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r\n") + "\x1a",
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",\n"),
        CLEAN.replace("\n", "\n\n  \n,,\n"),
        CLEAN.replace("id,place,y", " ID ,Place\xa0,Y"),
        CLEAN.replace("ô", "o\u0302").replace('9,"', '9, "'),
        "Survey of 2020\n" + CLEAN,
        "Survey,,\nRows:,3,\n,,\n" + CLEAN,
        "A survey, round 3\n\n" + written(TABLE["y"], ";"),
        "sep=|\n" + written(TABLE["y"], "|"),
        written(TABLE["y"], "\t"),
        written(TABLE["y"], " "),
        "A title\n\n  " + written(TABLE["y"], " ").replace(" 1", "   1").replace("\n", "  \n "),
        CLEAN.replace("\n", ",\n").replace("y,", "y"),
        *(
            TABLE.set_axis(["4", "2", "9"]).to_csv(
                sep=mark, index_label=False, quoting=csv.QUOTE_NONNUMERIC
            )
            for mark in " \t,;"
        ),
        TABLE.set_axis([1, 2, 3]).to_csv(sep="\t", index_label=False),
        written(["1234,5", "0,25", "1234567"], ";"),
        written(["1.234,5", ",25", "1.234.567"], ";"),
        written(["1\u202f234,5", "2,5E-1", "1 234 567"], "\t"),
        written(["1,234.5", "0.25", "1,234,567"], ","),
        written(["1,234.5", "0.25", "12,34,567"], ","),
        written(["1'234.5", "0.25", "1'234'567"], ";"),
    ],
)
def test_text_as_people_save_it(tmp_path, text):
    assert_clean(saved(tmp_path, text))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("y\n1,5\n2,25\n", [1.5, 2.25]),
        ("Title\n\ny\n1.5\n2\n", [1.5, 2]),
        ("Round three, final\nw,y\n1,2\n", [2]),
        ("w;y\n1,5;1,234\n", [1.234]),
        ("w;y\n1,5;1.234\n", [1234]),
        ("w;y\n1.5;1.234\n", [1.234]),
        ('w,y\n1.5,"1,234"\n', [1234]),
        ("w y\n1 1,5\n2 2,25\n", [1.5, 2.25]),
        ("Survey 2020\nw, y\n1, 2\n", [2]),
        ("y\n1 234\n2 345\n", [1234, 2345]),
        ('y,place\n1,"High St, 4\nLeeds, UK"\n2,York\n', [1, 2]),
        ("w,y\n1,1.234\n1,5\n", [1.234, 5]),
        ("w;y\n1;1\xa0234,5\n".encode("cp1252"), [1234.5]),
        ("y,w\n.a,1\n.,1\n\u22122,1\n", [-1, -1, -2]),
    ],
)
def test_numbers_whose_meaning_the_file_settles(tmp_path, text, expected):
    assert column(saved(tmp_path, text)) == expected


@pytest.mark.parametrize(
    ("text", "with_point", "with_comma"),
    [
        ('w,y\n1,"1,234"\n', [1234], [1.234]),
        ("w;y\n1;1,234\n", [1234], [1.234]),
        ("w;y\n1;1.234\n", [1.234], [1234]),
        ("w,y\n1,1.200\n1,950\n", [1.2, 950], [1200, 950]),
        ('answers,y\n"1,2",1.234\n', [1.234], [1234]),
    ],
)
def test_ambiguous_numbers_need_the_decimal_mark(tmp_path, text, with_point, with_comma):
    path = saved(tmp_path, text)
    with pytest.raises(InputError, match="column 'y', row 1: '1.2.*Set 'decimal'"):
        column(path)
    assert (column(path, decimal="."), column(path, decimal=",")) == (with_point, with_comma)


@pytest.mark.parametrize(
    ("text", "settings", "message"),
    [
        ("w;y\n1;1,5\n1;2.5\n", {}, "row 1: '1,5'.*one decimal mark"),
        ("w;y\n1;0.25\n", {"decimal": ","}, "'0.25' does not have ','"),
        ("w,y\n1,2,5\n1,3,5\n", {}, "line 2: 3 values under 2 headers"),
        ("Title\nw,y\n1,2\n3,4\nSource: us\n", {}, "line 5.*'footer_rows'"),
        ('y,w\n1,"a\n2,b\n', {}, "never closed"),
        ('y,w\n1,"a\n2,b\n3,c"\n', {}, "stray quotation mark"),
        ('y,item\n1,"a\n2,b"\n3,c\n', {}, "row 1.*stray quotation mark"),
        ('item;y\n"a;1\nb";2\nc;3\n', {}, "row 1.*stray quotation mark"),
        ('w,item,y\n1,z,1\n1,"a,\n1,b",2\n', {}, "row 2.*stray quotation mark"),
        ("w  y  z\n1  2  3\n1     3\n1  2  3\n", {}, "line 3: 2 values under 3"),
        ("w,y\n1,2,5\n2,3,5\n", {}, "line 2: 3 values under 2"),
        ("w,y\n" + "1,2,\n" * 200 + "1,2,5\n", {}, "3 values under 2"),
        ("w,y\n1,12\x0034\n", {}, "not a number"),
        ("w,y\n1,n/a\n", {}, "'n/a'.*'missing'"),
        ("w,y\n1,2\n", {"missing": {"z": 9}}, "under 'missing': no column 'z'"),
        ("w,y\n1,2\n", {"header_row": 7}, "no rows"),
        ("w,y\n1,2\n", {"encoding": "rot13"}, "unknown encoding"),
        ("y" + ",x" * 50_000 + "\n1\n", {}, "over 50,000 columns"),
        ("", {}, "empty"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_doubtful_text_is_refused(tmp_path, text, settings, message):
    with pytest.raises(InputError, match=f"t.csv.*{message}"):
        column(saved(tmp_path, text), **settings)


def test_settings_place_the_table(tmp_path):
    path = saved(tmp_path, "a;b;c\n" + CLEAN + "\nSource: us\nTotal,,9\n\n")
    assert_clean(path, delimiter=",", header_row=2, footer_rows=2)


@pytest.mark.parametrize("last", ["Total,7", "Итого:,1", ",70"])
def test_a_row_of_totals_is_not_data(tmp_path, last):
    table = read_table(saved(tmp_path, f"id,y\na,10\nb,20\nc,40\n{last}\n"))
    refuse_totals(table[:3], "t.csv")
    with pytest.raises(InputError, match="row 4.*totals.*'footer_rows' to 1"):
        refuse_totals(table, "t.csv")


def test_sheets(tmp_path):
    data = [["A title", ""], ["", ""], ["W", "Y"], [1, 1.234], ["", ""], [2, "2,5"]]
    path = workbook(tmp_path / "t.xlsx", Notes=[["name", "code"], ["y", 1]], Data=data)
    assert column(path) == [1.234, 2.5]  # a cell that is a number has no decimal mark to mistake
    path = workbook(tmp_path / "t.xlsx", Old=[["w", "y"], [1, 5]], New=data)
    for read in (column, read_table):
        with pytest.raises(InputError, match=r"2 sheets .*\(Old, New\). Set 'sheet'"):
            read(path)
    assert (column(path, sheet=1), column(path, sheet="new", footer_rows=1)) == ([5], [1.234])
    with pytest.raises(InputError, match="no sheet 'Nex'. Did you mean 'New'"):
        column(path, sheet="Nex")


def test_an_empty_column_under_an_invisible_header_is_left_out(tmp_path):
    path = workbook(tmp_path / "t.xlsx", Data=[["w", "\u200b", "y"], [1, "", 2], [3, "", 4]])
    assert list(read_table(path)) == ["w", "y"] and column(path) == [2, 4]


def test_members_and_data_frames(tmp_path):
    path = saved(tmp_path, zipped(**{"a.csv": "y\n1\n", "in/b.csv": "y\n2\n"}), "t.zip")
    with pytest.raises(InputError, match="2 data files.*Set 'member'"):
        column(path)
    assert column(path, member="b.csv") == [2]
    frames = {"a": pd.DataFrame({"y": [1.0]}), "b": pd.DataFrame({"y": [2.0]})}
    rdata.write_rda(tmp_path / "t.rda", frames)
    with pytest.raises(InputError, match="2 data frames.*Set 'sheet'"):
        column(tmp_path / "t.rda")
    assert column(tmp_path / "t.rda", sheet="b") == [2]


def test_limits(tmp_path, monkeypatch):
    import openpyxl

    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "far.xlsx")
    monkeypatch.setattr(archives, "_SMALL", 100_000)
    for path, message in {
        tmp_path / "far.xlsx": "spans over 100,000,000 cells",
        saved(tmp_path, zipped(**{"t.csv": bytes(3_000_000)}), "a.zip"): "over 500 times",
        saved(tmp_path, gzip.compress(bytes(9_000_000)), "b.csv.gz"): "over 500 times",
        saved(tmp_path, zipped(**{"t.zip": ""}), "c.zip"): "an archive inside an archive",
        saved(tmp_path, gzip.compress(CLEAN.encode())[:-9], "d.csv.gz"): "cannot be read",
    }.items():
        with pytest.raises(InputError, match=message):
            read_table(path)


@pytest.mark.parametrize("version", [13, 15])
def test_statas_missing_codes(tmp_path, version):
    table, path = pd.DataFrame({"y": [1.5, "a", "z", np.nan]}), tmp_path / "t.dta"
    pyreadstat.write_dta(table, path, version=version, missing_user_values={"y": ["a", "z"]})
    assert column(path) == [1.5, -1, -1, -1]


def test_spss_missing_codes(tmp_path):
    table, ranges = pd.DataFrame({"y": [1.5, -9, 98]}), {"y": [-9, {"lo": 97, "hi": 99}]}
    pyreadstat.write_sav(table, tmp_path / "t.sav", missing_ranges=ranges)
    assert column(tmp_path / "t.sav") == [1.5, -1, -1]


@pytest.mark.parametrize("version", [114, 118])
def test_sentinels_in_single_precision_and_by_label(tmp_path, version):
    table = pd.DataFrame({"y": np.float32([5, 99999999, -9]), "w": [5, 7, -9]})
    path, meanings = tmp_path / "t.dta", {"w": {7: "Refused"}}
    table.to_stata(path, write_index=False, version=version, value_labels=meanings)
    assert column(path, missing=[-9, 99999999]) == [5, -1, -1]
    assert column(path, "w", missing={"Y": -9, "w": "Refused"}) == [5, -1, -9]


def test_sentinels_in_text_are_counted(tmp_path):
    path = saved(tmp_path, "w;y\n1;-9,0\n1; -9\n1;99.999.999\n1;n/a\n1;2,5\n")
    missing = [-9, 99999999, "n/a"]
    assert column(path, missing=missing) == [-1, -1, -1, -1, 2.5]
    assert "4 in y" in read_file(path, Reading(missing=missing)).remarks[-1]
