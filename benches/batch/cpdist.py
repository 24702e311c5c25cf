"""Reads pairs as CSV. Prints the fewest seconds that RapidFuzz takes on one thread, then each distance."""

import csv
import io
import sys
import time

from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cpdist

csv.field_size_limit(2**31 - 1)
left, right = map(
    list, zip(*csv.reader(io.TextIOWrapper(sys.stdin.buffer, encoding="utf-8", newline="")), strict=False)
)
seconds = []
for _ in range(int(sys.argv[1])):
    start = time.perf_counter()
    distances = cpdist(left, right, scorer=Levenshtein.distance, workers=1)
    seconds.append(time.perf_counter() - start)
print(min(seconds), *distances.tolist())
