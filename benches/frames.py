"""frames.py PAIRS.parquet: times `tailfold.distance` on Arrow columns beside RapidFuzz, and pandas with jellyfish."""

import sys
import time
from collections.abc import Callable
from typing import Any

import jellyfish
import pyarrow.parquet
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cpdist

import tailfold

# jellyfish gets so many rows, and its time is scaled up.
SAMPLE = 100_000


def timed(job: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = job()
    return time.perf_counter() - start, result


table = pyarrow.parquet.read_table(sys.argv[1])
columns = [table[name].fill_null("") for name in ("question1", "question2")]
lists = [column.to_pylist() for column in columns]
jobs = {
    "tailfold, one thread": lambda: tailfold.distance(*columns, threads=1),
    "tailfold, all cores": lambda: tailfold.distance(*columns),
    "cpdist on lists, one thread": lambda: cpdist(*lists, scorer=Levenshtein.distance, workers=1),
}
seconds = dict.fromkeys(jobs, float("inf"))
answers = {}
for _ in range(5):
    for name, job in jobs.items():
        taken, answers[name] = timed(job)
        seconds[name] = min(seconds[name], taken)
ours, *others = answers.values()
if ours != others[0] or ours.to_pylist() != others[1].tolist():
    sys.exit("the distances differ")

frame = table.slice(0, SAMPLE).to_pandas().fillna("")
taken, _ = timed(lambda: frame.apply(lambda row: jellyfish.levenshtein_distance(row.question1, row.question2), axis=1))
seconds["pandas with jellyfish, scaled"] = taken * len(table) / len(frame)
for name, taken in seconds.items():
    print(f"{name:<30} {taken:8.3f} s {taken / seconds['tailfold, one thread']:7.2f}x")
