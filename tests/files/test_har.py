import numpy as np
import pytest
from cgelab.har import read_har as peer_read
from hypothesis import given
from hypothesis import strategies as st

from opengidd.core.errors import InputError
from opengidd.files.har import Header, read_har, write_har


def labelled(shape, seed=0):
    values = np.random.default_rng(seed).normal(size=shape).astype("float32")
    sets = tuple((f"S{k}", tuple(f"é{k}_{i}" for i in range(n))) for k, n in enumerate(shape))
    return Header(values, "a description", sets)


@given(st.lists(st.integers(1, 14), max_size=4))
def test_what_we_write_comes_back_from_both_readers(tmp_path_factory, shape):
    path = tmp_path_factory.mktemp("har") / "a.har"
    header = labelled(shape)
    write_har({"VAL": header, "TXT": Header(np.array(["Côte", "b"]))}, path)
    ours = read_har(path)
    np.testing.assert_array_equal(ours["VAL"].values, header.values)
    assert ours["VAL"].sets == header.sets
    assert list(ours["TXT"].values) == ["Côte", "b"]
    np.testing.assert_array_equal(np.ravel(peer_read(path)["VAL"].array), header.values.ravel())


def test_real_files_read_as_the_peer_reads_them(data):
    compared = 0
    for path in sorted((data / "gtap").glob("*/*")):
        if path.suffix != ".csv":
            theirs = peer_read(path)
            for name, header in read_har(path).items():
                if header.values.dtype.kind != "U":
                    np.testing.assert_array_equal(
                        header.values.ravel(), np.ravel(theirs[name].array)
                    )
                    compared += 1
    assert compared > 200


@given(st.integers(13, 1000))
def test_a_file_cut_anywhere_names_its_header(tmp_path_factory, length):
    path = tmp_path_factory.mktemp("har") / "a.har"
    write_har({"VDFB": labelled((9, 8, 3))}, path)
    path.write_bytes(path.read_bytes()[:length])
    with pytest.raises(InputError, match="a.har, header VDFB: .*truncated"):
        read_har(path)


def test_a_file_cut_between_records_is_noticed(tmp_path):
    write_har({"VDFB": labelled((90, 70, 3))}, tmp_path / "a.har")
    last_block = (64 + 8) + (8 + 4 * 90 * 70 + 8)
    (tmp_path / "a.har").write_bytes((tmp_path / "a.har").read_bytes()[:-last_block])
    with pytest.raises(InputError, match="header VDFB.*12,600 of 18,900 values"):
        read_har(tmp_path / "a.har")


@given(st.lists(st.tuples(st.integers(0, 699), st.integers(0, 255)), min_size=1, max_size=4))
def test_damage_gives_a_message_or_a_result_but_no_crash(tmp_path_factory, damage):
    path = tmp_path_factory.mktemp("har") / "a.har"
    write_har({"A": labelled((5, 4)), "B": labelled((3,))}, path)
    content = bytearray(path.read_bytes())
    for position, value in damage:
        content[position] = value
    path.write_bytes(content)
    try:
        assert len(read_har(path)) == 2
    except InputError as error:
        assert "a.har" in str(error)
