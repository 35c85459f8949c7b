"""Queries in PySpark, where our side and theirs share one session."""

import os
import re
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame, SparkSession

from inputs import CHANNELS, LOCAL, long_table
from jvm import CONF, HERE, JAR, QUICK, Array
from timing import Times

# A function is called anew for each run, and that is timed too.
Query = DataFrame | Callable[[], DataFrame]
POINT = f"struct({', '.join(CHANNELS)})"
# On two cores the JIT needs many seconds to get through Spark's code, whatever the query.
WARM_SECONDS, RUNS = (0, 3) if QUICK else (15, 7)
# Spark's defaults, but for the number of shuffle partitions.
SETTINGS = {
    **LOCAL,
    "spark.sql.shuffle.partitions": "8",
    "spark.sql.extensions": "io.sigcoeff.spark.SigCoeffExtensions",
}
JVM = {
    "spark.driver.memory": "4g",
    "spark.driver.extraClassPath": str(JAR),
    "spark.driver.extraJavaOptions": f'"-Dlog4j2.configurationFile={CONF / "log4j2.properties"}"',
}


@contextmanager
def session(settings: Mapping[str, str] = SETTINGS) -> Iterator[SparkSession]:
    # The Python workers import these modules too.
    os.environ.update(
        PYSPARK_PYTHON=sys.executable, PYTHONPATH=str(HERE), SPARK_LOCAL_IP="127.0.0.1"
    )
    spark = SparkSession.builder.config(map={**JVM, **settings}).getOrCreate()
    try:
        yield spark
    finally:
        spark.stop()


def readings(spark: SparkSession, series: int, rows: int) -> DataFrame:
    """A long table, which SQL finds as ``readings``."""
    table = spark.read.parquet(str(long_table(series, rows)))
    table.createOrReplaceTempView("readings")
    return table


def seconds(query: Query) -> float:
    """To plan a query and compute all its columns."""
    start = time.perf_counter()
    frame = query if isinstance(query, DataFrame) else query()
    frame.write.format("noop").mode("overwrite").save()
    return time.perf_counter() - start


def clock_queries(*queries: Query, runs: int = RUNS) -> list[Times]:
    """The times of each query in a warm JVM. They take turns, to share noise."""
    warmed = 0.0
    while warmed <= WARM_SECONDS:
        warmed += sum(map(seconds, queries))
    rounds = [[seconds(query) for query in queries] for _ in range(runs)]
    return list(zip(*rounds, strict=True))


def clock_peer(query: DataFrame) -> Times:
    """Fewer runs, for a slow query that the check of its answer has warmed up."""
    return [seconds(query) for _ in range(1 if QUICK else 3)]


def fused(query: DataFrame) -> DataFrame:
    """Refuses a query that is left to Spark's own window operator, which may take hours."""
    plan = query._jdf.queryExecution().executedPlan().toString()
    if re.search(r"\bWindow \[", plan):
        sys.exit(f"this frame is not fused:\n{plan}")
    return query


def values(query: DataFrame, *keys: str) -> Array:
    """The array column ``v``, with its rows in the order of the keys."""
    table = query.toArrow().sort_by([(key, "ascending") for key in keys])
    return np.asarray(table["v"].combine_chunks().flatten()).reshape(len(table), -1)


def lists(rows: Array) -> Any:
    """An Arrow column with a list for each row."""
    return pa.ListArray.from_arrays(np.arange(0, rows.size + 1, rows.shape[1]), rows.ravel())


def in_time_order(group: Any) -> tuple[Any, Array]:
    """The times and the path of one series of a long table, from Arrow."""
    times = group["t"].to_numpy()
    order = np.argsort(times, kind="stable")
    return times[order], np.column_stack([group[name].to_numpy()[order] for name in CHANNELS])
