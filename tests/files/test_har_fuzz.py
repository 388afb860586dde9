"""Damage to a HAR file gives a message, or changes no number but those that were overwritten."""

import struct

import numpy as np
import pytest

from opengidd.core.errors import InputError
from opengidd.files import har
from opengidd.files.har import Header, read_har, write_har

REALS = np.arange(1, 25, dtype="float32").reshape(2, 3, 4)
SETS = tuple((f"S{n}", tuple("abcd"[:n])) for n in REALS.shape)


def ints(*values):
    return struct.pack(f"<{len(values)}i", *values)


def sparse(name, shape, positions):
    count = len(positions)
    records = [
        name,
        b"    RLSPSE".ljust(80) + ints(len(shape), *shape),
        b"    " + ints(count, 4, 4),
        b"    " + ints(1, count, count, *positions) + np.ones(count, "<f4").tobytes(),
    ]
    return b"".join(ints(len(record)) + record + ints(len(record)) for record in records)


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(har, "_CELLS_PER_RECORD", 6)  # several blocks to a header
    headers = {
        "TEXT": Header(np.array(["one", "two"])),
        "REAL": Header(REALS, "", SETS),
        "INTS": Header(np.arange(6).reshape(2, 3)),
    }
    write_har(headers, tmp_path / "a.har")
    return tmp_path / "a.har"


def test_seeded_damage(path):
    whole, before = path.read_bytes(), list(read_har(path).values())
    rng, refused = np.random.default_rng(0), 0
    for _ in range(1000):
        at = int(rng.integers(len(whole) - 4))
        if rng.random() < 0.5:
            new = ints(int(rng.choice([-1, 0, 1, 2, 3, 4, 7, 2**31 - 1, -(2**31)])))
        else:
            new = bytes([whole[at] ^ 1 << int(rng.integers(8))])
        path.unlink()  # some file systems are slow to overwrite
        path.write_bytes(whole[:at] + new + whole[at + len(new) :])
        try:
            after = list(read_har(path).values())
        except InputError as error:
            assert "a.har" in str(error)
            refused += 1
            continue
        for old, now in zip(before, after, strict=True):
            assert now.values.shape == old.values.shape
            assert (now.values != old.values).sum() <= 2  # four bytes may straddle two values
    assert 300 < refused < 850


def test_every_cut_gives_a_message_or_whole_headers(path):
    whole, before = path.read_bytes(), read_har(path)
    accepted = []
    for length in range(len(whole)):
        path.unlink()
        path.write_bytes(whole[:length])
        try:
            after = read_har(path)
        except InputError:
            continue
        accepted.append(list(after))
        assert all((after[name].values == before[name].values).all() for name in after)
    assert accepted == [["TEXT"], ["TEXT", "REAL"]]


def test_a_block_written_twice_is_not_taken_for_two(path):
    path.write_bytes(path.read_bytes().replace(ints(1, 2, 1, 3, 2, 2), ints(1, 2, 1, 3, 1, 1)))
    with pytest.raises(InputError, match="header REAL.*overlap"):
        read_har(path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (sparse(b"A   ", (3, 3), [2, 2]), "share a position"),
        (sparse(b"A   ", (3, 3), [10]), "outside the array"),
        (sparse(b"A   ", (2,) * 8, [1]), "impossible shape"),
        (sparse(b"A   ", (50_000, 50_000), [1]), "limit of 200,000,000 values"),
        (b"".join(sparse(b"A%3d" % n, (10**8, 2), [1]) for n in range(6)), "1,000,000,000 values"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_impossible_headers(tmp_path, content, message):
    (tmp_path / "a.har").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_har(tmp_path / "a.har")
