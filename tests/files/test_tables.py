import pandas as pd
import pytest
from tests.support import read_table

from opengidd.core.errors import InputError
from opengidd.files.columns import labels, numbers
from opengidd.files.storage import atomic
from opengidd.files.text import read_yaml


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("id,code,y\n007,NA,1.5\n12345678901234567890,NO,\n", "utf-8"),
        (" ID ;Code;Y\r\n007;NA;1.5\r\n;;\r\n12345678901234567890;NO;NA\r\n", "utf-8-sig"),
        ("id\tcode\ty\n007\tNA\t1.5\n12345678901234567890\tNO\t.\n", "utf-16"),
    ],
)
def test_delimited_text_keeps_identifiers_and_country_codes(tmp_path, text, encoding):
    (tmp_path / "t.csv").write_bytes(text.encode(encoding))
    table = read_table(tmp_path / "t.csv")
    assert list(labels(table["id"])) == ["007", "12345678901234567890"]
    assert list(labels(table["code"])) == ["NA", "NO"]
    assert numbers(table["y"], "t").fillna(-1).tolist() == [1.5, -1]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("t.csv", b"a,b\n1,2\n3\n", "line 3: 1 values under 2 headers"),
        ("t.csv", b"a,b\n1,2,3\n", "cannot be read"),
        ("t.csv", b"a,A\n1,2\n", "two columns are named 'a'"),
        ("t.csv", b"a\nr\xe9gion\n", "line 2: not UTF-8"),
        ("t.csv", b"a,b\n", "no rows"),
        ("t.dta", b"not Stata", "cannot be read as a .dta file"),
        ("t.doc", b"", "unknown file type"),
    ],
)
def test_bad_tables_are_named(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_table(tmp_path / name)


def test_a_decimal_comma_is_refused_not_misread():
    with pytest.raises(InputError, match="column 'y', row 1: '1,5' is not a number"):
        numbers(pd.Series(["2", "1,5"], name="y"), "t.csv")


def test_yaml_keeps_words_and_leading_zeros_plain(tmp_path):
    (tmp_path / "c.yaml").write_text("NO: [yes, on, 010, 1e-9, true]\n")
    assert read_yaml(tmp_path / "c.yaml") == {"NO": ["yes", "on", 10, 1e-9, True]}


def test_yaml_refuses_a_repeated_key(tmp_path):
    (tmp_path / "c.yaml").write_text("a: 1\nb: 2\na: 3\n")
    with pytest.raises(InputError, match="line 3.*'a' appears twice"):
        read_yaml(tmp_path / "c.yaml")


def test_a_failed_write_keeps_the_old_file(tmp_path):
    (tmp_path / "f").write_text("old")
    with pytest.raises(InputError, match="No space"), atomic(tmp_path / "f") as draft:
        draft.write_text("half")
        raise OSError(28, "No space left on device")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
