"""Every metric of the command against RapidFuzz."""

import csv
import io
import random
import subprocess
import sys

import pytest
from rapidfuzz import fuzz
from rapidfuzz.distance import OSA, Indel, JaroWinkler, Levenshtein

DISTANCES = {"levenshtein": Levenshtein, "osa": OSA, "indel": Indel}
SIMILARITIES = {
    **{name: peer.normalized_similarity for name, peer in DISTANCES.items()},
    "jaro-winkler": JaroWinkler.similarity,
    "token-sort": lambda left, right: fuzz.token_sort_ratio(left, right) / 100,
    "token-set": lambda left, right: fuzz.token_set_ratio(left, right) / 100,
}
ALPHABETS = ["ab ", "abcdefghijklmnopqrstuvwxyz   ", "aAé東😀ｚ \t\x1f\u2003"]


def pairs():
    chance = random.Random(1)
    for _ in range(3000):
        alphabet = chance.choice(ALPHABETS)
        left, right = (chance.choices(alphabet, k=chance.choice([0, 1, 2, 3, 6, 12, 40, 70, 140, 300])) for _ in "lr")
        if chance.random() < 0.6:
            right = left.copy()
            for _ in range(chance.randrange(8)):
                start = chance.randrange(len(right) + 1)
                swapped = right[start : start + 2][::-1]
                right[start : start + 2] = chance.choice([swapped, chance.choices(alphabet, k=chance.randrange(4))])
        yield "".join(left), "".join(right)


def annotate(folder, *options):
    """Each pair with its new cell."""
    with open(folder / "pairs.csv", "w", encoding="utf-8", newline="") as file:
        csv.writer(file, quoting=csv.QUOTE_ALL).writerows([("left", "right"), *pairs()])
    command = [sys.executable, "-m", "tailfold", "annotate", folder / "pairs.csv", *options]
    output = subprocess.run(command, capture_output=True, check=True).stdout.decode()
    return zip(pairs(), [row[2] for row in csv.reader(io.StringIO(output, newline=""))][1:], strict=True)


@pytest.mark.parametrize("metric", SIMILARITIES)
def test_similarities_are_those_of_rapidfuzz(tmp_path, metric):
    for pair, cell in annotate(tmp_path, "--metric", metric, "--measure", "similarity"):
        assert float(cell) == pytest.approx(SIMILARITIES[metric](*pair), abs=0.0000501), pair


@pytest.mark.parametrize("metric", DISTANCES)
@pytest.mark.parametrize("most", [3, 1000])
def test_distances_are_those_of_rapidfuzz(tmp_path, metric, most):
    for pair, cell in annotate(tmp_path, "--metric", metric, "--max", str(most)):
        distance = DISTANCES[metric].distance(*pair)
        assert cell == (str(distance) if distance <= most else ""), pair
