import subprocess
import sys

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import tailfold

LEFT, RIGHT, DISTANCES = ["chat", None, "", "café😀"], ["act", "a", "abc", "cafe"], [3, None, 3, 2]


@pytest.mark.parametrize("kind", [pa.string(), pa.large_string(), pa.string_view()])
def test_arrow_arrays_whole_sliced_and_chunked(kind):
    left, right = pa.array(["x", *LEFT], kind)[1:], pa.array(RIGHT, kind)
    assert tailfold.distance(left, right) == pa.array(DISTANCES)
    chunked = tailfold.distance(
        pa.chunked_array([left[:1], left[1:1], left[1:]]), pa.chunked_array([right[:3], right[3:]])
    )
    assert isinstance(chunked, pa.ChunkedArray) and chunked.to_pylist() == DISTANCES


@pytest.mark.parametrize("dtype", [object, "string[python]", "string[pyarrow]", "category", pd.ArrowDtype(pa.string())])
def test_pandas_keeps_its_index(dtype):
    frame = pd.DataFrame({"a": LEFT, "b": RIGHT}, index=list("zyxw")).astype(dtype)
    expected = pd.Series(DISTANCES, index=frame.index, dtype="Int64", name="distance")
    pd.testing.assert_series_equal(tailfold.distance(frame.a, frame.b), expected)


def test_polars_lists_and_one_string_for_all_rows():
    result = tailfold.distance(pl.Series(LEFT), pl.Series(RIGHT))
    assert (result.dtype, result.to_list()) == (pl.Int64, DISTANCES)
    assert tailfold.distance(LEFT, RIGHT, max=2) == [None, None, None, 2]
    assert tailfold.distance("act", pa.array(RIGHT)).to_pylist() == [0, 2, 2, 3]
    assert tailfold.distance([], []) == []
    assert tailfold.distance(pa.array([None]), ["a"]).to_pylist() == [None]


def test_batches_keep_their_order_across_chunks_and_threads():
    strings = ["a" * (row % 50) for row in range(30_000)]
    chunked = pa.chunked_array([strings[start : start + 7001] for start in range(0, len(strings), 7001)])
    assert tailfold.distance(chunked, "", threads=3).to_pylist() == [len(string) for string in strings]


def test_wrong_columns_are_refused():
    with pytest.raises(ValueError, match="2 and 1"):
        tailfold.distance(["a", "b"], ["a"])
    for wrong in [pa.array([1]), [1], pd.Series([1]), 1]:
        with pytest.raises(TypeError):
            tailfold.distance(wrong, ["a"])


def test_apply_gives_each_kind_its_values(style):
    gap, ratio = style.function("my:gap"), style.function("ratio")
    assert tailfold.apply(gap, LEFT, RIGHT) == [1, None, -3, 1]
    assert tailfold.apply(gap, pl.Series(LEFT), RIGHT).to_list() == [1, None, -3, 1]
    assert tailfold.apply(ratio, pa.array(["a", "abcd"]), "ab") == pa.array([0.5, 2.0])
    assert tailfold.apply(gap, pd.Series(LEFT), pd.Series(RIGHT)).dtype == "Int64"
    with pytest.raises(tailfold.Error, match="row 700") as caught:
        tailfold.apply(ratio, "a", ["b"] * 700 + [""] * 300, threads=2)
    assert caught.value.code == "FOAR0001"


def test_the_libraries_are_optional():
    script = """import sys
sys.modules.update(dict.fromkeys(sys.argv[2:]))
import tailfold
column = list if sys.argv[1] == "list" else __import__(sys.argv[1]).Series
print(list(map(int, tailfold.distance(column(["chat"]), column(["act"])))))"""
    for kind in ["list", "pandas", "polars"]:
        absent = {"pyarrow", "pandas", "polars", "dask"} - {kind}
        assert subprocess.check_output([sys.executable, "-c", script, kind, *absent], text=True) == "[3]\n"
