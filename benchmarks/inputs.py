"""The seeded paths, words and tables that the workloads share."""

import os
import shutil
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq

from jvm import HERE, Array

Word = tuple[int, ...]
CACHE = Path(os.environ.get("BENCHMARK_INPUTS", HERE / "target/inputs"))
CHANNELS = ("x1", "x2", "x3", "x4")
LOCAL = {
    "spark.master": "local[2]",
    "spark.driver.host": "127.0.0.1",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
}
# For tables with a path in each row.
SPARK = {
    **LOCAL,
    "spark.sql.parquet.columnarReaderBatchSize": "128",
    "spark.sql.execution.arrow.maxRecordsPerBatch": "512",
}


def walks(paths: int, points: int, channels: int) -> Array:
    steps = np.random.default_rng(1).normal(size=(paths, points, channels))
    return np.asarray(steps.cumsum(axis=1) / np.sqrt(points))


def random_words(count: int, low: int, high: int) -> list[Word]:
    random = np.random.default_rng(2)
    return [
        tuple(random.integers(8, size=n).tolist()) for n in random.integers(low, high + 1, count)
    ]


def text(words: Sequence[Word]) -> str:
    return "; ".join(str(tuple(letter + 1 for letter in word)) for word in words)


def ts_fields(file: Path) -> list[list[str]]:
    lines = file.read_text().splitlines()
    return [x.strip().split(":") for x in lines if x.strip() and x[0] not in "#%@"]


def ts_paths(file: Path) -> list[Array]:
    """The series of a labelled .ts file without gaps or timestamps."""
    return [np.array([c.split(",") for c in x[:-1]], dtype=float).T for x in ts_fields(file)]


def ts_labels(file: Path) -> list[str]:
    return [fields[-1] for fields in ts_fields(file)]


def write_table(paths: Array, folder: Path, *, files: int = 8, **others: Array) -> None:
    """Parquet files, in row groups of about 4 MB, with any other columns given."""
    folder.mkdir()
    for i, ids in enumerate(np.split(np.arange(len(paths)), files)):
        column = pa.array(paths[ids].ravel())
        for size in reversed(paths.shape[1:]):
            column = pa.ListArray.from_arrays(np.arange(0, len(column) + 1, size), column)
        part = pa.table({"id": ids, "path": column, **{k: v[ids] for k, v in others.items()}})
        pq.write_table(
            part,
            folder / f"part-{i}.parquet",
            use_dictionary=False,
            row_group_size=max(1, 2**22 // paths[0].nbytes),
        )


def cached(name: str, write: Callable[[Path], None]) -> Path:
    """A folder that is filled the first time. Change its name when its contents change."""
    folder, unfinished = CACHE / name, CACHE / f"{name}.unfinished"
    if not folder.exists():
        shutil.rmtree(unfinished, ignore_errors=True)
        unfinished.mkdir(parents=True)
        write(unfinished)
        unfinished.rename(folder)
    return folder


def long_table(series: int, rows: int, form: str = "parquet") -> Path:
    """``walks(series, rows, 4)`` as eight Parquet or CSV files, with a row for each point.

    The columns are ``id`` and ``t``, whole numbers from 0, and the CHANNELS. The rows are in time
    order, with the series interleaved.
    """

    def write(folder: Path) -> None:
        paths = walks(series, rows, len(CHANNELS))
        for i, times in enumerate(np.array_split(np.arange(rows), 8)):
            keys = {"id": np.tile(np.arange(series), len(times)), "t": times.repeat(series)}
            values = {name: paths[:, times, c].T.ravel() for c, name in enumerate(CHANNELS)}
            part, file = pa.table({**keys, **values}), folder / f"part-{i}.{form}"
            if form == "csv":
                pyarrow.csv.write_csv(part, file)
            else:
                pq.write_table(part, file, use_dictionary=list(keys))

    return cached(f"long-{series}x{rows}-{form}", write)
