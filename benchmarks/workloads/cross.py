"""The kernel of each of 150 paths with each of 150 others, as a cross join of two small tables."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pysiglib

from inputs import cached, write_table
from jvm import QUICK, by_width
from queries import clock_queries, session, values
from timing import Result, agree, clock
from workloads.gram import BATCH, small_walks

PATHS = 150
QUERY = "SELECT x.id AS i, y.id AS j, sig_kernel(x.path, y.path) AS k FROM xs x CROSS JOIN ys y"


def run() -> Iterator[Result]:
    xs, ys = (half.copy() for half in np.split(small_walks(2 * PATHS), 2))

    def write(folder: Path) -> None:
        write_table(xs, folder / "xs", files=1)
        write_table(ys, folder / "ys", files=1)

    folder = cached("cross", write)
    with session() as spark:
        for name in "xs", "ys":
            spark.read.parquet(str(folder / name)).createOrReplaceTempView(name)
        answer = values(spark.sql(QUERY).selectExpr("i", "j", "array(k) AS v"), "i", "j")
        ours = clock_queries(lambda: spark.sql(QUERY))[0]
    theirs, expected = clock(
        lambda: pysiglib.sig_kernel_gram(
            xs, ys, method="polynomial", order=5, max_batch=BATCH, n_jobs=2
        ),
        1 if QUICK else 5,
    )
    # At order 5 the peer's own error is a few times the tolerance.
    agree(answer, expected, 1e-7)
    against = "pySigLib's polynomial solver, order 5, on two threads"
    yield Result("cross", against, ours, theirs, by_width(avx2=2, avx512=3))
