import collections
import struct
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import tailfold

NAN = float("nan")
WORDS = ["chat", None, "café au lait, s'il vous plaît", "chat"]
DISTANCES = [1, None, 26, 1]


def with_null(null):
    return [null if word is None else word for word in WORDS]


COLUMNS = {
    **{f"list with {null!r}": with_null(null) for null in [NAN, np.float32(NAN), pd.NA, pd.NaT]},
    "deque": collections.deque(WORDS),
    "values of a dict": dict(enumerate(WORDS)).values(),
    "NumPy objects": np.array(with_null(NAN), dtype=object),
    "NumPy strings": np.array(with_null(NAN), dtype=np.dtypes.StringDType(na_object=NAN)),
    "NumPy masked": np.ma.array(with_null("x"), mask=[word is None for word in WORDS]),
    **{f"pandas {kind} values": pd.Series(WORDS, dtype=kind).values for kind in [object, "str", "string", "category"]},
    "pandas to_numpy": pd.Series(WORDS, dtype="string").to_numpy(),
    "pandas index": pd.Index(WORDS),
    "pandas categorical index": pd.CategoricalIndex(WORDS),
    "pandas Arrow dictionary": pd.Series(pd.arrays.ArrowExtensionArray(pa.array(WORDS).dictionary_encode())),
    **{
        f"Arrow dictionary of {key} and {text}": pa.array(["x", *WORDS])
        .dictionary_encode()
        .cast(pa.dictionary(key, text))[1:]
        for key, text in [(pa.int8(), pa.string()), (pa.uint64(), pa.large_string())]
    },
    "Arrow dictionary that holds the null": pa.array(WORDS).dictionary_encode(null_encoding="encode"),
    "Arrow dictionaries in chunks": pa.chunked_array(
        [pa.array(part).dictionary_encode() for part in [WORDS[:2], WORDS[2:]]]
    ),
    "Polars categorical": pl.Series(WORDS, dtype=pl.Categorical),
    "Polars enum": pl.Series(WORDS, dtype=pl.Enum([WORDS[2], "unused", "chat"])),
}


def cells(column):
    cells = column.to_pylist() if hasattr(column, "to_pylist") else list(column)
    return [None if cell is pd.NA else cell for cell in cells]


@pytest.mark.parametrize("column", COLUMNS.values(), ids=COLUMNS)
def test_each_kind_of_column_serves_each_function(column, style):
    assert cells(tailfold.distance(column, "cat")) == DISTANCES
    assert tailfold.similarity(WORDS, column) == [1, None, 1, 1]
    assert cells(tailfold.cluster(column)) == [1, None, 2, 1]
    assert tailfold.closest("cat", column) == [("chat", 1)]
    assert tailfold.closest(column, ["cat"]) == [[("cat", 1)], [], [], [("cat", 1)]]
    assert cells(tailfold.apply(style.function("gap"), column, "cat")) == [1, None, 26, 1]
    assert list(tailfold.link(column)) == [(0, 3, 1)]


@pytest.mark.parametrize("dtype", [object, "str", "string", "category"])
def test_the_unique_values_of_a_series(dtype):
    assert tailfold.distance(pd.Series(WORDS, dtype=dtype).unique(), "cat") == DISTANCES[:3]


@pytest.mark.parametrize(
    "column",
    [
        pl.Series([None, None]),
        pl.Series([None, None], dtype=pl.Float64),
        pl.Series([None, None], dtype=pl.Categorical),
        pa.nulls(2),
        pa.array([None, None], pa.string()).dictionary_encode(),
        pd.Series([NAN, NAN]),
        np.array([NAN, NAN]),
    ],
)
def test_a_column_of_nulls_may_have_any_type(column):
    assert cells(tailfold.distance(column, ["a", "b"])) == [None, None]
    assert cells(tailfold.cluster(column)) == [None, None]
    assert len(tailfold.link(column)) == 0


@pytest.mark.parametrize("null", [None, NAN, pd.NA])
def test_a_missing_cell_alone_gives_none(null):
    assert (tailfold.distance(null, "a"), tailfold.similarity("a", null)) == (None, None)


@pytest.mark.parametrize("cell", [0, 1.5, False, True, b"a", ["a"], np.array(["a", "b"])])
def test_a_cell_of_another_type_is_named(cell):
    with pytest.raises(TypeError, match=f"row 1 .*{type(cell).__name__}"):
        tailfold.distance(["a", cell], "a")


@pytest.mark.parametrize(
    "column", [{"a"}, {"a": 1}, iter(["a"]), b"a", np.array([["a"]]), np.array("a"), pa.array([1]).dictionary_encode()]
)
def test_what_is_not_a_column_of_strings_is_refused(column):
    with pytest.raises(TypeError):
        tailfold.distance(column, "a")


def test_a_dictionary_may_be_a_set_or_an_iterator():
    assert tailfold.closest("cat", {"chat", "horse"}) == tailfold.closest("cat", iter(["chat"])) == [("chat", 1)]


@pytest.mark.parametrize("key", [2, -1])
def test_a_key_outside_its_dictionary_is_refused(key):
    keys = pa.Array.from_buffers(pa.int32(), 2, [None, pa.py_buffer(struct.pack("2i", 0, key))])
    with pytest.raises(ValueError, match="row 1"):
        tailfold.distance(pa.DictionaryArray.from_arrays(keys, ["a", "b"], safe=False), "a")


def test_series_with_different_indexes_warn_and_pair_by_position(style):
    left = pd.Series(["a", "bb"])
    for measure, expected in [
        (tailfold.distance, [2, 2]),
        (tailfold.similarity, [0, 0]),
        (lambda *sides: tailfold.apply(style.function("gap"), *sides), [-1, 1]),
    ]:
        with pytest.warns(RuntimeWarning, match="paired by position") as caught:
            assert measure(left, left[::-1]).tolist() == expected
        assert [warning.filename for warning in caught] == [__file__]
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            assert measure(left, left[::-1].array).tolist() == expected
            assert measure(left, left.copy()).notna().all()


def test_closest_looks_two_edits_away_unless_told_otherwise():
    assert tailfold.closest("abc", ["abcdef"]) == []
    assert tailfold.closest("abc", ["abcdef"], max=None) == [("abcdef", 3)]
