import struct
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
    assert tailfold.distance(pl.Series([None]), "a").to_list() == [None]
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


LAYOUTS = [(pa.binary(), pa.string()), (pa.large_binary(), pa.large_string()), (pa.binary_view(), pa.string_view())]


@pytest.mark.parametrize(("binary", "text"), LAYOUTS)
@pytest.mark.parametrize("bad", [[b"caf\xe9"], [b"longer than a view holds \xf1"], [b"\xc3", b"\xa9"]])
def test_invalid_utf8_is_refused(style, binary, text, bad):
    array = pa.array([b"ok", *bad], binary).view(text)
    chunked = pa.chunked_array([array[:1], array])
    for column, row in [(array, 1), (chunked, 2), (pd.Series(pd.arrays.ArrowExtensionArray(chunked)), 2)]:
        for use in [
            lambda column: tailfold.distance(column, "a"),
            lambda column: tailfold.distance("a", column, ignore_case=True),
            lambda column: tailfold.closest(column, ["a"]),
            lambda column: tailfold.closest("a", column),
            lambda column: tailfold.apply(style.function("gap"), column, "a"),
            tailfold.cluster,
        ]:
            with pytest.raises(ValueError, match=f"row {row} .* not UTF-8"):
                use(column)
    assert tailfold.distance(array[:1], "o").to_pylist() == [1]


@pytest.mark.parametrize(("binary", "text"), LAYOUTS)
def test_a_null_may_hold_any_bytes(binary, text):
    _, *buffers = pa.array([b"\xff", b"ok"], binary).buffers()
    column = pa.Array.from_buffers(text, 2, [pa.py_buffer(b"\x02"), *buffers])
    assert tailfold.distance(column, "o").to_pylist() == [None, 1]


@pytest.mark.parametrize(("text", "code"), [(pa.string(), "4i"), (pa.large_string(), "4q")])
@pytest.mark.parametrize(
    "offsets", [(0, 2, 1, 3), (0, 1 << 30, 2, 3), (0, -1, 2, 3), (0, 1, 2, 1 << 30), (0, 1, 2, -1)]
)
def test_bad_offsets_are_refused(text, code, offsets):
    memory = bytearray(struct.pack(code, 0, 1, 2, 3))
    column = pa.Array.from_buffers(text, 3, [None, pa.py_buffer(memory), pa.py_buffer(b"abc")])
    memory[:] = struct.pack(code, *offsets)
    with pytest.raises(ValueError, match="offset"):
        tailfold.distance(column, "a")


@pytest.mark.parametrize(("buffer", "offset"), [(1, 0), (0, 1 << 30)])
def test_a_view_outside_its_buffers_is_refused(buffer, offset):
    view = pa.py_buffer(struct.pack("i4sii", 20, b"aaaa", buffer, offset))
    with pytest.raises(ValueError, match="bad offsets"):
        tailfold.distance(pa.Array.from_buffers(pa.string_view(), 1, [None, view, pa.py_buffer(b"a" * 20)]), "a")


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
