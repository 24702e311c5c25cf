"""Usage: peer.py LEFT RIGHT METRIC THRESHOLD

Links the column `all` of two CSV files with RapidFuzz, on one thread, and prints the numbers of the records that match.
"""

import csv
import sys

from rapidfuzz import fuzz
from rapidfuzz.distance import OSA, Indel, JaroWinkler, Levenshtein
from rapidfuzz.process import Matcher

# Each scorer, and its value for equal strings.
SCORERS = {
    "levenshtein": (Levenshtein.normalized_similarity, 1),
    "osa": (OSA.normalized_similarity, 1),
    "indel": (Indel.normalized_similarity, 1),
    "jaro-winkler": (JaroWinkler.similarity, 1),
    "token-sort": (fuzz.token_sort_ratio, 100),
    "token-set": (fuzz.token_set_ratio, 100),
}


def column(path):
    with open(path, encoding="utf-8", newline="") as file:
        return [row["all"] for row in csv.DictReader(file)]


left, right = map(column, sys.argv[1:3])
scorer, scale = SCORERS[sys.argv[3]]
# Its rounding would lose some of the pairs that are exactly at the threshold.
cut_off = (float(sys.argv[4]) - 1e-9) * scale
bounds, positions, _ = Matcher(right, scorer=scorer).within(left, score_cutoff=cut_off, workers=1)

print("left,right")
for number, (first, end) in enumerate(zip(bounds, bounds[1:], strict=False), 1):
    for position in positions[first:end]:
        print(number, position + 1, sep=",")
