"""A path, its halves, its quarters and its eighths: more levels should add little."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pysiglib

from inputs import SPARK, cached, walks, write_table
from jvm import Array
from queries import SETTINGS, clock_peer, clock_queries, lists, session, values
from timing import Result, agree

ROWS, SEGMENTS, CHANNELS, DEPTH, LEVELS = 4_096, 1_024, 4, 5, 4
# The check takes one row in so many.
STRIDE = 64


def windows(paths: Array) -> Array:
    """Computes the finest windows and joins them, as we do, which is pySigLib's fastest way."""
    size = SEGMENTS >> (LEVELS - 1)
    level = [
        pysiglib.sig(paths[:, first : first + size + 1].copy(), DEPTH)
        for first in range(0, SEGMENTS, size)
    ]
    every = level
    while len(level) > 1:
        halves = zip(level[::2], level[1::2], strict=True)
        level = [pysiglib.sig_combine(one, other, CHANNELS, DEPTH) for one, other in halves]
        every = level + every
    return np.hstack(every)


def by_pysiglib(batches: Iterable[Any]) -> Iterator[Any]:
    for batch in batches:
        paths = batch["path"].flatten().flatten().to_numpy().reshape(len(batch), -1, CHANNELS)
        yield pa.record_batch({"id": batch["id"], "v": lists(windows(paths))})


def run() -> Iterator[Result]:
    paths = walks(ROWS, SEGMENTS + 1, CHANNELS)
    folder = cached("dyadic", lambda folder: write_table(paths, folder / "table"))
    with session({**SETTINGS, **SPARK}) as spark:
        table = spark.read.parquet(str(folder / "table"))
        ours = table.selectExpr("id", f"sig_dyadic(path, 'all({DEPTH})', {LEVELS}) AS v")
        whole = table.selectExpr("id", f"sig_coeffs(path, 'all({DEPTH})') AS v")
        theirs = table.mapInArrow(by_pysiglib, "id long, v array<double>")
        some = f"id % {STRIDE} = 0"
        answer = values(ours.where(some).selectExpr("id", "flatten(v) AS v"), "id")
        agree(answer, values(theirs.where(some), "id"))
        our_times, whole_times = clock_queries(ours, whole)
        their_times = clock_peer(theirs)
    yield Result("dyadic", "`sig_coeffs` of the whole path", our_times, whole_times)
    yield Result("dyadic", "`mapInArrow` over pySigLib", our_times, their_times)
