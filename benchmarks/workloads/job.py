"""The job against the SQL query that it stands for, each in a process of its own."""

import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median

import numpy as np
import pyarrow.parquet as pq
import pysiglib

from inputs import CHANNELS, long_table, walks
from jvm import HERE, QUICK, Array
from timing import Result, Times, agree
from workloads.grouped import QUERY, ROWS, SERIES

Command = Callable[[Path, str, Path], list[str]]
RUNS = 1 if QUICK else 3
SETTINGS = "-Xmx4g -Dspark.master=local[2] -Dspark.sql.shuffle.partitions=8"


def features(table: Path, _form: str, output: Path) -> list[str]:
    columns = ["--id", "id", "--time", "t", "--channels", ",".join(CHANNELS)]
    files = ["--input", str(table), "--output", str(output), "--overwrite"]
    return ["features", *columns, "--words", "all(3)", *files]


def sql(table: Path, form: str, output: Path) -> list[str]:
    """With Spark's own reader, and a schema."""
    schema = ", ".join(["id long", "t long", *(f"{name} double" for name in CHANNELS)])
    return [
        "sql",
        f"CREATE TEMP VIEW readings ({schema}) USING {form} OPTIONS (path '{table}', header true);"
        f" INSERT OVERWRITE DIRECTORY '{output}' USING parquet {QUERY}",
    ]


def launch(arguments: list[str]) -> float:
    start = time.perf_counter()
    command = ["env", f"SIGCOEFF_JAVA_OPTS={SETTINGS}", str(HERE.parent / "sigcoeff"), *arguments]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def written(output: Path) -> Array:
    table = pq.read_table(output)
    order = np.argsort(np.asarray(table["id"]).astype(int))
    columns = [np.vstack(column.to_pylist()) for column in table.drop_columns("id").columns]
    return np.asarray(np.hstack(columns)[order])


def clock(command: Command, form: str, expected: Array) -> Times:
    """Seconds on the large table, less those on a tiny one, which are Spark's start."""
    large, tiny = long_table(SERIES, ROWS, form), long_table(2, 8, form)
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "features"
        start = median(launch(command(tiny, form, output)) for _ in range(RUNS))
        times = [launch(command(large, form, output)) - start for _ in range(RUNS)]
        agree(written(output), expected)
    return times


def run() -> Iterator[Result]:
    expected = pysiglib.sig(walks(SERIES, ROWS, len(CHANNELS)), 3)
    # The launcher's first start may build, and archive Spark's classes.
    launch(["--help"])
    for form, name, target in (("parquet", "Parquet", 0.77), ("csv", "CSV", 0.9)):
        ours, theirs = clock(features, form, expected), clock(sql, form, expected)
        yield Result(f"job, from {name}", "the SQL query", ours, theirs, target)
