"""A Parquet table with a path in each row."""

import tempfile
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pysiglib
from pyspark.sql import DataFrame

from inputs import SPARK, Word, random_words, text, walks, write_table
from jvm import Array, measure
from queries import clock_peer, lists, session
from timing import Result, Times, agree


def by_pysiglib(table: DataFrame, words: list[Word]) -> DataFrame:
    def compute(batches: Iterable[Any]) -> Iterator[Any]:
        for batch in batches:
            paths = batch["path"].flatten().flatten().to_numpy().reshape(len(batch), -1, 8).copy()
            values = pysiglib.sig_coef(paths, words)
            yield pa.record_batch({"id": batch["id"], "v": lists(values)})

    return table.mapInArrow(compute, "id long, v array<double>")


def map_in_arrow(table: Path, words: list[Word]) -> tuple[Times, Array]:
    with session(SPARK) as spark:
        rows = by_pysiglib(spark.read.parquet(str(table)), words)
        answer = np.array([row.v for row in sorted(rows.collect())])
        return clock_peer(rows), answer


def run() -> Iterator[Result]:
    words = random_words(64, 4, 8)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_table(walks(20480, 257, 8), folder / "table")
        timed = partial(measure, words=text(words), options=SPARK, folder=folder, warm_seconds=20)
        ours, answer = timed("coefficients$")
        scan = timed("scan$")[0]
        theirs, expected = map_in_arrow(folder / "table", words)
    agree(answer, expected)
    yield Result("table", "`mapInArrow` over pySigLib", ours, theirs, 3)
    yield Result("table", "scanning the column", ours, scan, 0.6)
