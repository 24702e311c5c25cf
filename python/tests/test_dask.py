import os
import pickle
import shutil
import signal
import time

import dask.bag
import dask.dataframe
import pandas as pd
import pytest
from conftest import HEAD
from distributed import Client, LocalCluster

import tailfold

FRAME = pd.DataFrame({"a": ["chat", None, "café", "kitten"] * 100, "b": ["act", "x", "", "sitting"] * 100})


@pytest.fixture(scope="module")
def client():
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster,
        Client(cluster) as client,
    ):
        yield client


def test_series_give_the_local_results(client, style, path):
    shutil.rmtree(path.parent)
    lazy, gap = dask.dataframe.from_pandas(FRAME, npartitions=5), style.function("my:gap")
    for measure in [tailfold.distance, lambda left, right: tailfold.apply(gap, left, right)]:
        result = measure(lazy.a, lazy.b)
        assert isinstance(result, dask.dataframe.Series)
        pd.testing.assert_series_equal(result.compute(), measure(FRAME.a, FRAME.b))
    assert tailfold.distance("chat", lazy.a, max=2).sum().compute() == 0


@pytest.mark.parametrize(
    "expression",
    [
        "if ($n lt 3) then 0 else $n div 3",
        "$a[$n gt 4]",
        "if ($n lt 3) then $n else $a",
        "if ($n lt 3) then () else $n = 4",
        "if ($n lt 6) then $n else 100000000000000000000",
        "if ($a = '1') then error() else $n",
        "()",
    ],
)
def test_the_dtype_follows_from_all_partitions(expression):
    function = tailfold.Stylesheet(f"""{HEAD}<xsl:function name="my:f"><xsl:param name="a"/><xsl:param name="b"/>
        <xsl:sequence select="let $n := string-length($a) return {expression}"/></xsl:function></xsl:stylesheet>""")
    function = function.function("f")
    words = pd.Series(["a" * length for length in range(1, 7)], index=list("uvwxyz"))
    expected = tailfold.apply(function, words, "b")
    for count in [1, 3]:
        result = tailfold.apply(function, dask.dataframe.from_pandas(words, npartitions=count), "b")
        pd.testing.assert_series_equal(result.compute(scheduler="sync"), expected, check_index_type=False)
        assert result.partitions[0].compute(scheduler="sync").dtype == expected.dtype


def test_partitions_are_paired_by_position_or_refused(style):
    def lazy(series, count):
        return dask.dataframe.from_pandas(series, npartitions=count)

    left, right = FRAME.a[:6], FRAME.b[:6].set_axis(range(3, 9))
    for measure in [tailfold.distance, lambda left, right: tailfold.apply(style.function("gap"), left, right)]:
        pd.testing.assert_series_equal(
            measure(lazy(left, 2), lazy(right, 2)).compute(scheduler="sync"), measure(left, right)
        )
        for other in [lazy(right[:3], 1), lazy(right, 3)]:
            with pytest.raises(ValueError, match="numbers of partitions"):
                measure(lazy(left, 2), other)
        with pytest.raises(ValueError, match="different lengths"):
            measure(lazy(left, 2), lazy(right[:4], 2)).compute(scheduler="sync")


def test_a_bag_is_transformed_with_one_compilation_for_each_worker(client, style):
    def compilations():
        return tailfold._xslt._restored.cache_info().misses

    before = client.run(compilations)
    bag = dask.bag.from_sequence([f"<e{number}/>" for number in range(40)], npartitions=20)
    assert style.transform(bag, {"n": 4}).compute() == [f"e{number} 10" for number in range(40)]
    assert max(count - before[worker] for worker, count in client.run(compilations).items()) == 1


def test_a_worker_is_killed_in_the_middle_of_a_job(client, style, tmp_path):
    def stall_once(part):
        if part.index[0] == 200 and not (tmp_path / "stalled").exists():
            (tmp_path / "draft").write_text(str(os.getpid()))
            (tmp_path / "draft").rename(tmp_path / "stalled")
            time.sleep(120)
        return part

    lazy, gap = dask.dataframe.from_pandas(FRAME, npartitions=8), style.function("my:gap")
    lazy = lazy.map_partitions(stall_once, meta=lazy._meta)
    workers = set(client.run(os.getpid).values())
    job = client.compute(tailfold.distance(lazy.a, lazy.b) + tailfold.apply(gap, lazy.a, lazy.b))
    while not (tmp_path / "stalled").exists() and not job.done():
        time.sleep(0.05)
    victim = int((tmp_path / "stalled").read_text())
    assert victim in workers
    os.kill(victim, signal.SIGKILL)
    expected = tailfold.distance(FRAME.a, FRAME.b) + tailfold.apply(gap, FRAME.a, FRAME.b)
    pd.testing.assert_series_equal(job.result(timeout=100), expected)


PEOPLE = pd.DataFrame({"name": ["Ann Le", None, "Bob Ray", "Jon Smith", "Ann Lee"] * 6, "town": ["a", "b", "c"] * 10})
REGISTER = pd.DataFrame({"name": ["John Smith", "Ann Lee", "Anne Lee"] * 2, "town": ["a", "b"] * 3})


@pytest.mark.parametrize("scheduler", ["threads", "processes", "distributed"])
def test_links_count_their_positions_across_partitions(client, scheduler):
    lazy = dask.dataframe.from_pandas(PEOPLE, npartitions=7)
    # This leaves partitions of unknown lengths, one of them empty.
    lazy = lazy.map_partitions(lambda part: part.query("index < 3 or index > 11"))
    eager = PEOPLE.query("index < 3 or index > 11")

    def links(left):
        yield tailfold.link(left.name, REGISTER.name)
        yield tailfold.link(left.name, REGISTER.name, one_to_one=True)
        yield tailfold.link(left, REGISTER, block="town", limit=1)
        yield tailfold.link({"name": left.name}, REGISTER, 0.5, metric="token-set")

    found = dask.compute(*links(lazy), scheduler=client if scheduler == "distributed" else scheduler, num_workers=2)
    for frame, expected in zip(found, links(eager), strict=True):
        assert len(expected) > 0
        pd.testing.assert_frame_equal(frame, expected.to_pandas())


def test_linking_is_lazy_and_indexes_the_right_side_once(monkeypatch):
    read, built, register = [], [], tailfold._core.Register
    monkeypatch.setattr(tailfold._core, "Register", lambda *parts: built.append(1) or register(*parts))
    names = dask.dataframe.from_pandas(PEOPLE.name, npartitions=5)
    matches = tailfold.link(names.map_partitions(lambda part: read.append(1) or part, meta=names._meta), ["Ann Lee"])
    assert (len(read), len(built)) == (0, 0)
    assert len(matches.compute(scheduler="threads")) == 12
    assert (len(read), len(built)) == (5, 1)


def test_the_copies_of_a_right_side_in_one_process_share_their_index():
    pickled = pickle.dumps(tailfold._link._Register([["a"]], 1, 0.85, None, None, {}, 1))
    assert pickle.loads(pickled) is pickle.loads(pickled)
