"""The query of grouped as the first of a new JVM, which is the only one that many jobs run."""

import multiprocessing
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor

from inputs import CHANNELS
from jvm import QUICK
from queries import clock_queries, readings, seconds, session
from timing import Result, Times
from workloads.grouped import QUERY, ROWS, SERIES

JVMS = 1 if QUICK else 3
# It reads the same columns and shuffles next to nothing, with no code of ours.
SUM = f"SELECT id, sum(t + {' + '.join(CHANNELS)}) FROM readings GROUP BY id"


def in_this_jvm(query: str, warm: bool) -> tuple[float, Times]:
    with session() as spark:
        readings(spark, SERIES, ROWS)
        first = seconds(lambda: spark.sql(query))
        return first, clock_queries(lambda: spark.sql(query))[0] if warm else []


def first_and_warm(query: str) -> tuple[Times, Times]:
    """The first run in each of some JVMs, and the warm runs in the last of them."""
    firsts = []
    for jvm in range(JVMS):
        # PySpark keeps one JVM for a process.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            first, warm = process.submit(in_this_jvm, query, jvm == JVMS - 1).result()
        firsts.append(first)
    return firsts, warm


def run() -> Iterator[Result]:
    yield Result("first, `grouped`", "the same, warm", *first_and_warm(QUERY), 0.5)
    yield Result("first, Spark's own `sum`", "the same, warm", *first_and_warm(SUM))
