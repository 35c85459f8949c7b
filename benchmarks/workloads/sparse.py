"""Few deep words on many paths."""

from collections.abc import Iterator

import numpy as np
import pysiglib

from inputs import random_words, text, walks
from jvm import COEFFICIENTS, measure
from timing import Result, agree, clock


def run() -> Iterator[Result]:
    paths, words = walks(2048, 257, 8), random_words(64, 4, 8)
    theirs, expected = clock(lambda: pysiglib.sig_coef(paths, words))
    ours, answer = measure(COEFFICIENTS, list(paths), text(words))
    agree(answer, expected)
    yield Result("sparse", "pySigLib `sig_coef`", ours, theirs, 4)

    work = 2048 * 256 * sum(len(word) * (len(word) + 1) // 2 for word in words)
    limit = [seconds * work / 2**20 for seconds in measure("PeakBenchmark")[0]]
    yield Result("sparse", "the core's multiply-add rate", ours, limit, 0.7)

    nested, answer = measure("arraysOfPoints", list(paths), text(words))
    agree(answer, expected)
    yield Result("sparse, arrays of points", "pySigLib `sig_coef`", nested, theirs, 4)

    portable, answer = measure(COEFFICIENTS, list(paths), text(words), vector=False)
    agree(answer, expected)
    yield Result("sparse, portable", "pySigLib `sig_coef`", portable, theirs, 1)

    lengths = np.random.default_rng(3).permutation(np.linspace(16, 500, 2048).astype(int))
    ragged = [path[:n].copy() for path, n in zip(walks(2048, 500, 8), lengths, strict=True)]
    times, answer = measure(COEFFICIENTS, ragged, text(words))
    agree(answer, np.array([pysiglib.sig_coef(path, words) for path in ragged]))
    share = float(np.sum(lengths - 1)) / (2048 * 256)
    yield Result("ragged", "sparse, per segment", times, [t * share for t in ours], 0.8)
