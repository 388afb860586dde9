"""Files that could be misread in silence, or refused for the wrong reason."""

import errno
import struct
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pyreadstat
import pytest
from tests.support import read_table

from opengidd.cge.variables import Variable
from opengidd.cli.solve import write_variables
from opengidd.core.errors import InputError
from opengidd.core.settings import validate
from opengidd.example.settings import ExampleSettings
from opengidd.files.columns import labels
from opengidd.files.reader import read as reader
from opengidd.files.reader.read import read_file
from opengidd.files.reader.sentinels import suspected_sentinels
from opengidd.files.reading import Reading

TABLE = pd.DataFrame({"spending": [10.0, 30.0], "note": ["~" * 12, "a"], "place": ["#" * 12, "b"]})
WRITERS = {
    "old.dta": lambda path: TABLE.to_stata(path, write_index=False, version=114),
    "new.dta": lambda path: TABLE.to_stata(path, write_index=False, version=118),
    "t.sav": lambda path: pyreadstat.write_sav(TABLE, path),
    "t.xpt": lambda path: pyreadstat.write_xport(TABLE, path),
    "t.csv": lambda path: TABLE.to_csv(path, index=False),
}


def with_bytes(path, note, place=b"x"):
    WRITERS[path.name](path)
    content = path.read_bytes().replace(b"~" * 12, note.ljust(12))
    path.write_bytes(content.replace(b"#" * 12, place.ljust(12)))
    return path


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize(
    ("encoding", "content", "word"),
    [
        ("latin-1", b"C\xf4te", "Côte"),
        ("mac_roman", b"C\x99te", "Côte"),
        ("utf-8-sig", b"C\xc3\xb4te", "Côte"),
        ("cp1258", b"Vi\xea\xf2t Nam", "Việt Nam"),
        ("tcvn", b"Vi\xd6t Nam", "Việt Nam"),
        ("euc_kr", b"\xbc\xad\xbf\xef", "서울"),
    ],
)
def test_pythons_names_of_encodings(tmp_path, name, encoding, content, word):
    table = read_table(with_bytes(tmp_path / name, content), encoding)
    assert list(table) == list(TABLE) and list(labels(table["note"])) == [word, "a"]


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("given", [False, True])
def test_a_bad_byte_spoils_only_its_own_column(tmp_path, name, given):
    encoding = "cp1252" if name == "old.dta" else "utf-8"
    path = with_bytes(tmp_path / name, b"a\x81b", "Côte".encode(encoding))
    file = read_file(path, Reading(encoding=encoding if given else None))
    file.require(["spending", "place"])
    assert labels(file.frame["place"])[1] == "Côte"
    with pytest.raises(InputError, match="set 'encoding'.*column 'note', row 1"):
        file.require(["note"])


def test_a_letter_cut_by_the_width_of_its_field_is_dropped(tmp_path):
    path = with_bytes(tmp_path / "old.dta", b"a" + "城市城市城市".encode("gbk")[:11])
    assert read_table(path, "gbk")["note"][1] == "a城市城市城"


@pytest.mark.parametrize("name", WRITERS)
def test_an_unknown_encoding_is_named(tmp_path, name):
    with pytest.raises(InputError, match="unknown encoding 'klingon'"):
        read_table(with_bytes(tmp_path / name, b"a"), "klingon")


@pytest.mark.parametrize("release", [104, 105])
def test_the_missing_values_of_stata_5(tmp_path, release):
    names = b"".join(name.ljust(9, b"\0") for name in (b"b", b"i", b"l", b"f", b"d"))
    stamp, width = (bytes(18), 12) if release == 105 else (b"", 7)
    header = struct.pack("<BBBxhi32x", release, 2, 1, 5, 2) + stamp + b"bilfd" + names + bytes(12)
    header += b"%9.0g".ljust(width, b"\0") * 5 + bytes(5 * 9 + 5 * 32 + 3 * (release == 105))
    rows = [(1, 2, 3, 4, 5), (127, 32767, 2**31 - 1, 2.0**127, 2.0**333)]
    (tmp_path / "t.dta").write_bytes(header + b"".join(struct.pack("<bhifd", *r) for r in rows))
    table = read_table(tmp_path / "t.dta")
    assert list(table.loc[1]) == [1, 2, 3, 4, 5] and table.loc[2].isna().all()


@pytest.mark.parametrize("release", [118, 119])
def test_stata_18_with_an_alias(tmp_path, release):
    path = tmp_path / "t.dta"
    table = pd.DataFrame({"far": ["@@@"] * 2, "y": [1.5, 2.5]})
    table.to_stata(path, write_index=False, version=release, value_labels={"y": {1: "One"}})
    content = path.read_bytes().replace(b"<release>%d" % release, b"<release>%d" % (release + 2))
    content = content.replace(b"<variable_types>\3\0", b"<variable_types>\xf5\xff")
    at = content.index(b"<map>") + 5 + 8 * 10  # the places of all that follows the data
    moved = np.frombuffer(content, "<u8", 4, at) - 6
    path.write_bytes((content[:at] + moved.tobytes() + content[at + 32 :]).replace(b"@@@", b""))
    file = read_file(path)
    assert list(file.frame["y"]) == [1.5, 2.5] and file.value_labels == {"y": {1: "One"}}
    with pytest.raises(InputError, match="'far' is an alias"):
        file.require(["far"])


def test_spss_portable_files_and_their_rank_in_an_archive(tmp_path):
    pyreadstat.write_por(pd.DataFrame({"Y": [1.5, np.nan]}), tmp_path / "t.por")
    assert list(read_table(tmp_path / "t.por")["y"].fillna(-1)) == [1.5, -1]
    with zipfile.ZipFile(tmp_path / "t.zip", "w") as archive:
        archive.write(tmp_path / "t.por", "t.por")
        archive.writestr("t.csv", "y\n7\n")
    assert list(read_table(tmp_path / "t.zip")["y"]) == ["7"]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("t.dta", b"<stata_dta><header><release>125</release><byteorder>LSF", "format 125"),
        ("t.dta", b"y,w\n1,2\n", "plain text. End its name in .csv"),
        ("t.xlsx", b"y\tw\r\n1\t2\r\n", "plain text"),
        ("t.xls", b"<html><table>", "a web page"),
        ("t.csv", b"\n<!DOCTYPE html>\n<p>Sign in, please", "a web page"),
        ("t.csv", b"PK\3\4abc", "a zip archive or a workbook"),
        ("t.sav", b"<stata_dta><header>", "a Stata file. End its name in .dta"),
        ("t.rds", b"version https://git-lfs", "a Git LFS pointer"),
        ("t.xpt", b"**COMPRESSED** **COMPRESSED**", "CPORT"),
        ("t.xlsx", b"\xd0\xcf\x11\xe0", "password"),
        ("t.parquet", b"", "empty"),
    ],
)
def test_a_file_of_another_format_is_named_as_such(tmp_path, name, content, cause):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=f"{name}: .*{cause}"):
        read_file(tmp_path / name)


@pytest.mark.parametrize("step", ["read_delimited", "plain_numbers"])
@pytest.mark.parametrize(
    ("error", "cause"),
    [
        (MemoryError(), "memory ran out"),
        (pa.ArrowMemoryError("realloc failed"), "memory ran out"),
        (OSError(errno.ENOSPC, "No space left"), "no room"),
        (PermissionError(errno.EACCES, "Denied"), "Close any program"),
    ],
)
def test_a_fault_of_the_computer_is_not_blamed_on_the_file(
    tmp_path, monkeypatch, step, error, cause
):
    def fail(*_):
        raise error

    monkeypatch.setattr(reader, step, fail)
    with pytest.raises(InputError, match=cause):
        read_file(with_bytes(tmp_path / "t.csv", b"a"))


@pytest.mark.parametrize(
    ("codes", "others"),
    [
        ([-9, -8], []),
        ([-1, -2, -77, -98], [0]),
        ([999999.99], []),
        ([99999997, 99999998, 99999999, 88888888], []),
        ([9999], []),
        ([100000000], []),
        ([-99999], [-350.5, -20]),
        ([-9, -9, -9], [-350.5, -20]),
        ([], [-9, -350.5, -20]),
        ([], [9999, 7000]),
        ([], [250000]),
    ],
)
def test_codes_for_no_answer_are_noted(codes, others):
    remarks = suspected_sentinels(pd.Series([800, 1200.5, np.nan, *codes, *others], name="y"), "t")
    assert {remark.split()[3] for remark in remarks} == set(map(str, codes))


def test_solve_writes_no_formula(tmp_path):
    names = ("=1+1", "@a,b", "usa")
    variables = {
        "y": Variable(-np.ones(3), (names,)),
        "x": Variable(np.ones((3, 1)), (names, ("-b",))),
    }
    write_variables(variables, tmp_path / "out.csv")
    table = pd.read_csv(tmp_path / "out.csv")
    assert list(table["index"]) == ["'=1+1", "'@a,b", "usa", "'=1+1|-b", "'@a,b|-b", "usa|-b"]
    assert list(table["value"]) == [-1] * 3 + [1] * 3


def test_an_example_too_large_for_memory_is_refused():
    with pytest.raises(InputError, match="households.*10000000"):
        validate(ExampleSettings, {"households": 2_000_000_000}, "config")
