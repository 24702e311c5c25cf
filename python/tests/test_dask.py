import os
import shutil
import signal
import time

import dask.bag
import dask.dataframe
import pandas as pd
import pytest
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
