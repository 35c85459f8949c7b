"""Whole signatures."""

from collections.abc import Iterator

import iisignature
import pysiglib

from inputs import walks
from jvm import COEFFICIENTS, by_width, measure
from timing import Result, agree, clock


def run() -> Iterator[Result]:
    paths = walks(1024, 257, 4)
    ours, answer = measure(COEFFICIENTS, list(paths), "all(5)")
    theirs, expected = clock(lambda: iisignature.sig(paths, 5))
    agree(answer, expected)
    yield Result("dense", "iisignature", ours, theirs, 3)
    theirs, expected = clock(lambda: pysiglib.sig(paths, 5))
    agree(answer, expected[:, -1364:])
    yield Result("dense", "pySigLib `sig`", ours, theirs, by_width(avx2=2.5, avx512=5))
