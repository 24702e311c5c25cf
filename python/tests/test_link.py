"""`similarity` and `link`, against RapidFuzz on all pairs."""

import pickle
import random
import signal
import threading
from datetime import date
from decimal import Decimal

import dask.dataframe
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from rapidfuzz import fuzz
from rapidfuzz.distance import OSA, Indel, JaroWinkler, Levenshtein

import tailfold
from tailfold import Match

PEERS = {
    "levenshtein": Levenshtein.normalized_similarity,
    "osa": OSA.normalized_similarity,
    "indel": Indel.normalized_similarity,
    "jaro-winkler": JaroWinkler.similarity,
    "token-sort": lambda left, right: fuzz.token_sort_ratio(left, right) / 100,
    "token-set": lambda left, right: fuzz.token_set_ratio(left, right) / 100,
}
WORDS = ["ann", "anne", "nan", "lee", "leigh", "ele", "smith", "smyth", "zoë", "東京", "😀"]
LEFT, RIGHT = ["Jon Smith", None, "", "Ann Lee"], ["", "Anne Lee", None, "John Smith", "Ann Lee"]
FOUND = [Match(0, 3, 0.9), Match(3, 4, 1.0), Match(3, 1, 0.875)]


def names(seed, count):
    chance = random.Random(seed)
    texts = (" ".join(chance.choices(WORDS, k=chance.choice([0, 1, 2, 2, 2, 3]))) for _ in range(count))
    return [None if chance.random() < 0.05 else text for text in texts]


def people(seed, count):
    towns = random.Random(seed).choices(["Leeds", "York", "", None], [5, 5, 1, 1], k=count)
    return {"name": names(seed, count), "town": towns, "street": names(seed + 100, count)}


def all_pairs(left, right, fields, block, metric, least, limit, one_to_one):
    """Similarities are rounded, so that equal means tie."""
    is_one_list, right, links = right is None, right or left, []
    for i in range(len(left["name"])):
        row = []
        for j in range(i + 1 if is_one_list else 0, len(right["name"])):
            values = [PEERS[metric](left[it][i], right[it][j]) for it in fields if left[it][i] and right[it][j]]
            if values and (block is None or (left[block][i] and left[block][i] == right[block][j])):
                row.append((i, j, round(sum(values) / len(values), 10)))
        links += sorted((link for link in row if link[2] >= least), key=lambda link: -link[2])[:limit]
    if not one_to_one:
        return links
    taken, kept = set(), []
    for link in sorted(links, key=lambda link: -link[2]):
        records = {(True, link[0]), (is_one_list, link[1])}
        if not records & taken:
            taken |= records
            kept.append(link)
    return sorted(kept)


@pytest.mark.parametrize("metric", PEERS)
def test_similarities_are_those_of_rapidfuzz(metric):
    left, right = names(1, 600), names(2, 600)
    expected = [None if None in pair else PEERS[metric](*pair) for pair in zip(left, right, strict=True)]
    assert tailfold.similarity(left, right, metric) == pytest.approx(expected)
    assert [tailfold.similarity(*pair, metric) for pair in zip(left, right, strict=True)] == pytest.approx(expected)


def test_similarity_takes_the_options_and_keeps_the_kind_of_column():
    assert tailfold.similarity("cart", "CAST", weights=(1, 1, 2), ignore_case=True) == 0.75
    assert tailfold.similarity(["ab", "cd"], "ax", max=1) == [0.5, None]
    assert tailfold.similarity(pa.array(["ab", None]), "ab") == pa.array([1.0, None])
    assert tailfold.similarity(pl.Series([None, "ab"]), "ab").dtype == pl.Float64
    series = pd.Series(["ab", None, "ax"], index=list("xyz"))
    expected = pd.Series([1, None, 0.5], index=series.index, dtype="Float64", name="similarity")
    pd.testing.assert_series_equal(tailfold.similarity(series, "ab"), expected)
    lazy = tailfold.similarity(dask.dataframe.from_pandas(series, npartitions=2), "ab")
    pd.testing.assert_series_equal(lazy.compute(scheduler="sync"), expected, check_index_type=False)


def test_every_function_takes_a_metric():
    assert tailfold.distance(["recieve"], "receive", metric="osa") == [1]
    assert tailfold.diff("a", "b", max=1, metric="indel") is None
    assert tailfold.closest("recieve", ["believe", "receive"], limit=1, metric="osa") == [("receive", 1)]
    assert tailfold.diff("ab", "ba", metric="osa") == [("modify", "ab", "ba")]
    assert tailfold.closest("Lee Ann", ["Lee Anna", "Ann Lee"], metric="token-sort")[0].word == "Ann Lee"
    assert tailfold.closest("abc", ["a", ""]) == [("a", 2)]
    assert tailfold.cluster(["Ann Lee", None, "Bob", "Lee Ann"], 0, metric="token-sort", threads=2) == [1, None, 2, 1]


def test_options_without_a_meaning_are_refused():
    lazy = dask.dataframe.from_pandas(pd.Series(["a"]), npartitions=1)
    for left in ["a", ["a"], lazy]:
        with pytest.raises(ValueError, match="no distance"):
            tailfold.distance(left, "b", metric="jaro-winkler")
        with pytest.raises(ValueError, match="levenshtein, osa"):
            tailfold.similarity(left, "b", "cosine")
        with pytest.raises(ValueError, match="weights"):
            tailfold.link(left, ["b"], metric="osa", weights=(1, 1, 2))
        with pytest.raises(TypeError, match="ignorecase"):
            tailfold.link(left, ["b"], ignorecase=True)
    for name, value in [("min_similarity", 85), ("min_similarity", float("nan")), ("limit", -1), ("threads", 0)]:
        with pytest.raises(ValueError, match=name):
            tailfold.link(["a"], ["a"], **{name: value})


@pytest.mark.parametrize("metric", PEERS)
@pytest.mark.parametrize("seed", range(12))
def test_links_are_those_of_comparing_all_pairs(metric, seed):
    chance = random.Random(f"{metric} {seed}")
    left, right = people(seed, 90), people(seed + 50, 70) if seed % 3 else None
    on, block = chance.choice([["name"], ["name", "street"]]), chance.choice([None, "town"])
    least, limit, one_to_one = chance.choice([0, 0.5, 0.75, 0.85]), chance.choice([None, 1, 3]), chance.random() < 0.4
    options = dict(on=on, block=block, metric=metric, limit=limit, one_to_one=one_to_one, threads=1 + seed % 2)
    found = [(i, j, round(value, 10)) for i, j, value in tailfold.link(left, right, least, **options)]
    assert found and found == all_pairs(left, right, on, block, metric, least, limit, one_to_one)


@pytest.mark.parametrize(
    ("kind", "result"),
    [
        (list, list),
        (pa.array, pa.Array),
        (pd.array, list),
        (pd.Index, list),
        (lambda cells: pa.array(cells).dictionary_encode(), pa.Array),
        (pl.Series, pl.Series),
        (lambda cells: pl.Series(cells, dtype=pl.Categorical), pl.Series),
        (lambda cells: pd.Series(cells, index=range(10, 10 + len(cells))), pd.Series),
    ],
)
def test_matches_are_rows_and_columns(kind, result):
    matches = tailfold.link(kind(LEFT), kind(RIGHT))
    assert (len(matches), list(matches), matches[-1], matches[1:]) == (3, FOUND, FOUND[-1], FOUND[1:])
    assert pickle.loads(pickle.dumps(matches)) == matches
    for name in Match._fields:
        column, expected = getattr(matches, name), [getattr(match, name) for match in FOUND]
        assert isinstance(column, result) and pa.array(column).to_pylist() == expected


@pytest.mark.parametrize(("right", "expected"), [(RIGHT, FOUND), ([], [])])
def test_matches_become_data_frames(right, expected):
    matches = tailfold.link(LEFT, right)
    schema = pa.schema({"left": pa.int64(), "right": pa.int64(), "similarity": pa.float64()})
    table = pa.Table.from_pylist([match._asdict() for match in expected], schema)
    assert matches.to_arrow() == pa.table(matches.to_polars()) == pa.table(matches.to_pandas()) == table


@pytest.mark.parametrize("frame", [dict, pd.DataFrame, pl.DataFrame, pa.table])
def test_data_frames_of_any_library(frame):
    left = frame({"name": ["Ann Lee", "Ann Lee", "Ann Lee"], "zip": [2000, None, 3000]})
    right = frame({"id": ["a", "b"], "zip": ["3000", "2000"], "name": ["Ann Lee", "Anne Lee"]})
    assert tailfold.link(left, right, block="zip") == [(0, 1, 0.875), (2, 0, 1)]
    assert tailfold.link(left, right, 0.9) == [(0, 1, 0.9375), (1, 0, 1), (2, 0, 1)]
    other = {"who": ["Ann Lee"], "code": [3000]}
    assert tailfold.link(left, other, on={"name": "who"}, block={"zip": "code"}) == [(2, 0, 1)]
    with pytest.raises(ValueError, match="right side has no column 'name'; its columns are 'who', 'code'"):
        tailfold.link(left, other)


def test_column_labels_need_not_be_strings():
    frame = pd.DataFrame([["a", "x"], ["a", "y"], ["a", "x"]])
    assert tailfold.link(frame, on=0, block=frame.columns[1:]) == [(0, 2, 1)]


def test_wrong_records_are_refused():
    lazy = dask.dataframe.from_pandas(pd.Series(["a"]), npartitions=1)
    for error, mention, sides in [
        (ValueError, "2 and 1", [{"a": ["x", "y"], "b": ["x"]}]),
        (ValueError, "no field", [{}]),
        (TypeError, "each side", [{"a": ["x"]}, ["x"]]),
        (TypeError, "b'x'", [[b"x"], ["x"]]),
        (TypeError, "compute", [["a"], lazy]),
        (TypeError, "compute", [lazy]),
    ]:
        with pytest.raises(error, match=mention):
            tailfold.link(*sides)


@pytest.mark.parametrize(
    "search",
    [
        lambda strings: tailfold.link(strings, strings, 0, metric="jaro-winkler", limit=1, threads=2),
        lambda strings: tailfold.cluster(strings, 0.01, metric="jaro-winkler", threads=2),
    ],
)
def test_the_gil_is_free_and_ctrl_c_interrupts(search):
    chance = random.Random(0)
    strings = ["".join(chance.choices("abcd", k=40)) for _ in range(100_000)]
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        search(strings)


def test_dates_and_numbers_are_compared_as_they_are_written():
    days = pd.Series(pd.to_datetime(["1990-01-02", None, "1990-01-02 03:04:05"], format="ISO8601"))
    for left, right in [
        (days, ["1990-01-02", "NaT", "1990-01-02T03:04:05"]),
        (pa.array(days.dt.date[:2].tolist() + [date(2000, 1, 1)], from_pandas=True), ["1990-01-02", "", "2000-01-01"]),
        (days.dt.tz_localize("Etc/GMT-1"), ["1990-01-01T23:00:00", "NaT", "1990-01-02T02:04:05"]),
        ([True, pd.NA, Decimal("1.50")], ["true", "<NA>", "1.50"]),
        (pd.Series([2000, None, 1.5], dtype="float32").to_numpy(), ["2000", "nan", "1.5"]),
    ]:
        assert tailfold.link(left, right, 1) == [(0, 0, 1), (2, 2, 1)]


def test_one_list_has_one_name_for_a_column():
    people = {"name": ["a", "b"], "alias": ["c", "c"]}
    for names in [{"on": {"name": "alias"}}, {"on": "alias", "block": {"name": "alias"}}]:
        with pytest.raises(ValueError, match="twice"):
            tailfold.link(people, **names)
