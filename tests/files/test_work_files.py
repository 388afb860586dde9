import numpy as np
import pandas as pd
import pytest

from opengidd.files import work_files


@pytest.mark.parametrize("chunk", [64, 1 << 28])
def test_arrays_of_any_size_and_kind_come_back_whole_and_writable(monkeypatch, chunk):
    monkeypatch.setattr(work_files, "_CHUNK", chunk)
    random = np.random.default_rng(0)
    arrays = [
        random.uniform(0, 100, size).astype(kind)
        for size in (0, 1, 13, 1000)
        for kind in ("f8", "f4", "i2", "?")
    ] + [np.asfortranarray(random.normal(size=(5, 7)))]
    table = pd.DataFrame({"country": ["CIV", None], "value": [np.nan, 1.5]})
    found, read = work_files.unpacked(work_files.packed((arrays, table)))
    pd.testing.assert_frame_equal(read, table)
    for own, given in zip(found, arrays, strict=True):
        np.testing.assert_array_equal(own, given, strict=True)
        assert own.flags.writeable and own.flags.aligned
