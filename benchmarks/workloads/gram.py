"""The kernel of each of 256 paths with each of 256 others, by every solver."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pysiglib

from jvm import QUICK, Array, by_width, measure
from timing import Result, agree, clock

PATHS = 256
# The peer is fastest in small batches, whose grids stay in the cache.
BATCH = 8


def small_walks(count: int) -> Array:
    return np.asarray(np.random.default_rng(1).normal(size=(count, 65, 4)).cumsum(axis=1) / 16)


def run() -> Iterator[Result]:
    paths = small_walks(2 * PATHS)
    xs, ys = paths[:PATHS].copy(), paths[PATHS:].copy()
    gram = partial(pysiglib.sig_kernel_gram, xs, ys, max_batch=BATCH)
    slow = 1 if QUICK else 3
    rows: list[tuple[str, dict[str, str], str, Callable[[], Array], int, float]] = [
        (
            "gram",
            {"tolerance": "1e-8"},
            "pySigLib's polynomial solver, order 5",
            partial(gram, method="polynomial", order=5),
            slow,
            by_width(avx2=3, avx512=6),
        ),
        (
            "gram, grid",
            {"dyadic_order": "1"},
            "pySigLib `sig_kernel_gram`",
            partial(gram, dyadic_order=1),
            slow,
            3,
        ),
        (
            "gram, grid, RBF",
            {"dyadic_order": "1", "static": "rbf"},
            "pySigLib `sig_kernel_gram`",
            partial(gram, dyadic_order=1, static_kernel=pysiglib.RBFKernel(2.0)),
            slow,
            3,
        ),
        (
            "gram, depth 5",
            {"depth": "5"},
            "pySigLib `sig` and a matrix product",
            lambda: 1 + pysiglib.sig(xs, 5) @ pysiglib.sig(ys, 5).T,
            21,
            1,
        ),
    ]
    for name, options, against, call, runs, target in rows:
        theirs, expected = clock(call, runs)
        ours, answer = measure("GramBenchmark", list(paths), options=options, samples=max(5, runs))
        # At order 5 the peer's own error is a few times the tolerance.
        agree(answer, expected, 1e-7 if "tolerance" in options else 1e-9)
        yield Result(name, against, ours, theirs, target)
