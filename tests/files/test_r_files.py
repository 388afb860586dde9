"""R's own types and missing codes, in files written byte by byte in R's format."""

import gzip
import struct

import numpy as np
import pytest

from opengidd.core.errors import InputError
from opengidd.files.columns import labels, numbers
from opengidd.files.reader import r_files
from opengidd.files.reader.read import read_file
from opengidd.files.reading import Reading

NA = -(2**31)
NA_REAL, TAGGED_A = bytes.fromhex("7ff00000000007a2"), bytes.fromhex("7ff00061000007a2")


def integers(*values):
    return struct.pack(f">{len(values)}i", *values)


def string(value):
    if value is None:
        return integers(9, -1)
    content = value if isinstance(value, bytes) else value.encode()
    return integers(9 | (0 if isinstance(value, bytes) else 8 << 12), len(content)) + content


def pairs(named):
    items = (integers(0x402, 1) + string(name) + value for name, value in named.items())
    return b"".join(items) + integers(254)


def vector(kind, items, classes=(), **attributes):
    attributes |= {"class": text(*classes)} if classes else {}
    flags = kind | bool(classes) << 8 | bool(attributes) << 9
    return (
        integers(flags, len(items)) + b"".join(items) + (pairs(attributes) if attributes else b"")
    )


def text(*values, **attributes):
    return vector(16, [string(value) for value in values], **attributes)


def whole(*values, kind=13, **attributes):
    return vector(kind, [integers(value) for value in values], **attributes)


def real(*values, **attributes):
    items = [v if isinstance(v, bytes) else struct.pack(">d", v) for v in values]
    return vector(14, items, **attributes)


@pytest.fixture(params=["t.rds", "t.rda", "large.rda"])
def read(request, tmp_path, monkeypatch):
    """Read a data frame of three rows. A large file may go to another library."""
    if request.param == "large.rda":
        monkeypatch.setattr(r_files, "_LARGE", 0)

    def saved_and_read(reading=None, **columns):
        about = {"names": text(*columns), "row.names": whole(NA, -3)}
        frame = vector(19, list(columns.values()), ["tbl_df", "tbl", "data.frame"], **about)
        start, path = b"X\n" + integers(2, 0x40000, 0x20300), tmp_path / request.param
        content = (
            start + frame if path.suffix == ".rds" else b"RDX2\n" + start + pairs({"t": frame})
        )
        path.write_bytes(gzip.compress(content))
        return read_file(path, reading)

    return saved_and_read


def assert_numbers(column, expected):
    np.testing.assert_array_equal(numbers(column, "t"), expected)


def test_integer64(read):
    def long(*values):
        return real(*(struct.pack(">q", value) for value in values), classes=["integer64"])

    frame = read(y=long(3_000_000_000, -9, -(2**63)), id=long(2**62 + 1, 2**62 + 2, 0)).frame
    assert_numbers(frame["y"], [3e9, -9, np.nan])
    assert list(labels(frame["id"])) == [str(2**62 + 1), str(2**62 + 2), "0"]


def test_every_kind_of_na(read):
    frame = read(
        a=whole(1, NA, 0),
        b=whole(1, NA, 0, kind=10),
        c=real(1, NA_REAL, 0),
        d=real(1, TAGGED_A, 0),
        e=whole(2, NA, 1, levels=text("0", "1"), classes=["factor"]),
        f=text("1", None, "0"),
    ).frame
    for name in "abcdef":
        assert_numbers(frame[name], [1, np.nan, 0])


def test_havens_labels_and_user_missing_values(read):
    meanings = real(1, 7, TAGGED_A, names=text("Urban", "Refused", "Absent"))
    spss = {"classes": ["haven_labelled_spss", "haven_labelled"]}
    file = read(
        Reading(missing="Refused"),
        area=real(1, 7, TAGGED_A, labels=meanings, classes=["haven_labelled", "vctrs_vctr"]),
        y=real(5, -9, 98, na_values=real(-9), na_range=real(97, np.inf), **spss),
        sex=text("f", "m", "f", labels=text("f", "m", names=text("Woman", "Man")), **spss),
    )
    assert_numbers(file.frame["area"], [1, np.nan, np.nan])
    assert_numbers(file.frame["y"], [5, np.nan, np.nan])
    assert list(file.labelled().loc[1]) == ["Urban", 5, "Woman"]


def test_dates_are_not_numbers(read):
    frame = read(day=real(0, 365, NA_REAL, classes=["Date"])).frame
    assert list(labels(frame["day"]).fillna("")) == ["1970-01-01", "1971-01-01", ""]
    with pytest.raises(InputError, match="'1970-01-01' is not a number"):
        numbers(frame["day"], "t")


@pytest.mark.parametrize(
    "odd", [vector(19, [real(1, 2), real(3), real(4)]), real(*range(6), dim=whole(3, 2))]
)
def test_a_list_or_matrix_spoils_only_its_own_column(read, odd):
    frame = read(odd=odd, y=real(7, 8, 9)).frame
    assert_numbers(frame["y"], [7, 8, 9])
    with pytest.raises(InputError, match=r"'\(a (list|table)\)' is not a number"):
        numbers(frame["odd"], "t")


def test_a_bad_byte_spoils_only_its_own_column(read):
    columns = {"note": text("a", b"caf\xe9s", "b"), "place": text("Côte", "a", "b")}
    file = read(**columns)
    assert list(file.unusable) == ["note"] and file.frame["place"][1] == "Côte"
    frame = read(Reading(encoding="latin-1"), **columns).frame
    assert [frame["note"][2], frame["place"][1]] == ["cafés", "Côte"]


def test_columns_of_codes_are_read_at_once_and_keep_their_place(read):
    def codes(*values):
        return vector(16, [integers(0x40009, len(code)) + code.encode() for code in values])

    columns = {"a": codes("KEN", "PER", "KEN"), "n": real(1, 2, 3), "b": codes("X", "YZ", "X")}
    found = read(**columns).frame
    assert found.to_numpy().tolist() == [["KEN", 1, "X"], ["PER", 2, "YZ"], ["KEN", 3, "X"]]
