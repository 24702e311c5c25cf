"""The measures of the command and of the functions against jiwer and RapidFuzz, and its Parquet against PyArrow."""

import json
import random
import subprocess
import sys
from xml.etree import ElementTree

import jiwer
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from rapidfuzz.distance import Levenshtein

import tailfold

WORDS = ["the", "a", "cat", "cart", "Cat", "naïve", "東京", "😀", "R&D", "<b>", "sat", "on"]


def sentences(seed):
    chance = random.Random(seed)
    for _ in range(700):
        left = chance.choices(WORDS, k=chance.choice([0, 1, 2, 5, 8, 16, 32, 160]))
        right = [word if chance.random() < 0.7 else chance.choice(WORDS) for word in left if chance.random() < 0.9]
        yield " ".join(left), " ".join(right + chance.choices(WORDS, k=chance.randrange(2)))


def annotate(folder, pairs, measure, *options):
    """Each pair's value, and the summary."""
    root = ElementTree.Element("pairs")
    for strings in pairs:
        pair = ElementTree.SubElement(root, "pair")
        for string in strings:
            ElementTree.SubElement(pair, "text").text = string
    summary = folder / "summary.json"
    command = [sys.executable, "-m", "tailfold", "annotate", "-", "--measure", measure, "--summary", summary, *options]
    output = subprocess.run(command, input=ElementTree.tostring(root), capture_output=True, check=True).stdout
    return [float(pair.get(measure)) for pair in ElementTree.fromstring(output)], json.loads(summary.read_text())


@pytest.mark.parametrize(("unit", "peer"), [("word", jiwer.wer), ("char", jiwer.cer)])
def test_error_rates_are_those_of_jiwer(tmp_path, unit, peer):
    pairs = list(sentences(1))
    rates, summary = annotate(tmp_path, pairs, "error-rate", "--unit", unit)
    assert rates == [round(peer(left, right), 4) for left, right in pairs]
    assert summary["error_rate"] == round(peer(*map(list, zip(*pairs, strict=True))), 4)


@pytest.mark.parametrize("weights", [(1, 1, 1), (1, 1, 2), (2, 3, 4), (5, 1, 9), (0, 2, 1)])
@pytest.mark.parametrize(("unit", "split"), [("word", str.split), ("char", str)])
def test_similarities_are_those_of_rapidfuzz(tmp_path, weights, unit, split):
    pairs = list(sentences(2))
    found, _ = annotate(tmp_path, pairs, "similarity", "--unit", unit, "--weights", ",".join(map(str, weights)))
    expected = [Levenshtein.normalized_similarity(*map(split, pair), weights=weights) for pair in pairs]
    assert found == [round(similarity, 4) for similarity in expected]


def test_the_functions_take_units_and_prepare_text():
    left, right = map(list, zip(*sentences(3), strict=True))
    expected = [Levenshtein.distance(a.split(), b.split()) for a, b in zip(left, right, strict=True)]
    assert tailfold.distance(left, right, unit="word") == expected
    assert tailfold.distance(" café  noir", "cafe noir", ignore_accents=True, normalize_space=True) == 0
    assert tailfold.diff("to be", "to see", unit="word") == [("keep", "to", "to"), ("modify", "be", "see")]
    assert tailfold.closest("Dvorak", ["Dvořák"], max=0, ignore_accents=True) == [("Dvořák", 0)]
    assert tailfold.cluster(["a red car", "a red bicycle"], 0.4, unit="word") == [1, 1]
    with pytest.raises(ValueError, match="char, grapheme, word"):
        tailfold.distance("a", "b", unit="line")


def test_a_parquet_file_gets_its_clusters(tmp_path):
    table = pa.table({"name": [None, "", "Jon Smith", "Ann Lee", "John Smith"], "age": range(5)})
    pq.write_table(table, tmp_path / "people.parquet", row_group_size=2)
    command = [sys.executable, "-m", "tailfold", "cluster", tmp_path / "people.parquet", "--on", "name"]
    written = pq.read_table(pa.BufferReader(subprocess.check_output(command)))
    assert written == table.append_column("cluster", [[None, None, 1, 2, 1]])
