"""Usage: peer.py DICTIONARY COUNT MAX

Looks up COUNT of codespell's misspellings with RapidFuzz. Prints the processor time in seconds, and then a line for
each misspelling: itself and its matches, nearest first, with tabs between them.
"""

import sys
import time
from importlib.resources import files
from pathlib import Path

from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import Matcher

words = Path(sys.argv[1]).read_text("utf-8").splitlines()
count, cut_off = map(int, sys.argv[2:])
corrections = (files("codespell_lib") / "data" / "dictionary.txt").read_text("utf-8").splitlines()
queries = [line.split("->")[0] for line in corrections[:: len(corrections) // count][:count]]

start = time.process_time()
bounds, positions, distances = Matcher(words, scorer=Levenshtein.distance).within(
    queries, score_cutoff=cut_off, workers=1
)
print(time.process_time() - start)

for query, first, end in zip(queries, bounds, bounds[1:], strict=False):
    matches = sorted(zip(distances[first:end], positions[first:end], strict=False))
    print(query, *(f"{words[position]} {distance}" for distance, position in matches), sep="\t")
