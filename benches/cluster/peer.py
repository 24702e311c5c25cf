"""The clustering rule at 0.1 on RapidFuzz. Prints the processor time, then the cluster of each line of a file."""

import sys
import time

from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import extract

with open(sys.argv[1], encoding="utf-8") as file:
    urls = file.read().splitlines()

start = time.process_time()
leaders, sizes, numbers = [], [], []
for url in urls:
    # A near leader is at most a ninth longer.
    found = extract(url, leaders, scorer=Levenshtein.distance, score_cutoff=len(url) // 9, limit=None)
    near = [
        (-sizes[number], len(leader), number)
        for leader, distance, number in found
        if 10 * distance <= max(len(url), len(leader))
    ]
    number = min(near)[2] if near else len(leaders)
    if not near:
        leaders.append(url)
        sizes.append(0)
    sizes[number] += 1
    numbers.append(number)
print(time.process_time() - start, *numbers)
