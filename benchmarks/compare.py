"""The workloads, each timed on both sides. docs/benchmarks.md describes them."""

import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from statistics import median, quantiles
from typing import Any

import iisignature
import numpy as np
import pyarrow as pa
import pysiglib
import sigcoeff
import torch
from pyspark.sql import SparkSession

from cold import cliff, cold
from growth import growth
from inputs import SPARK, Word, random_words, text, walks, write_table
from jvm import SAMPLES, Array, measure

Times = Sequence[float]
COEFFICIENTS = "oneArray"


@dataclass
class Result:
    workload: str
    against: str
    ours: Times
    theirs: Times
    target: float

    def __str__(self) -> str:
        ratio = median(self.theirs) / median(self.ours)
        verdict = "" if ratio >= self.target else " (short)"
        cells = [self.workload, self.against, spread(self.ours), spread(self.theirs)]
        cells += [times_as(ratio) + verdict, times_as(min(self.theirs) / min(self.ours))]
        return f"| {' | '.join(cells)} | {self.target:,g}x |"


def times_as(ratio: float) -> str:
    return f"{ratio:,.0f}x" if ratio >= 100 else f"{ratio:.2f}x"


def spread(times: Times) -> str:
    low, middle, high = quantiles(times, method="inclusive")
    return f"{1e3 * middle:,.1f} ms ±{50 * (high - low) / middle:.0f}%"


def clock(call: Callable[[], Any], runs: int = SAMPLES) -> tuple[Times, Array]:
    """Seconds for each of some calls, after one that warms up and gives the answer."""
    answer, times = call(), []
    for _ in range(runs):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return times, np.asarray(answer, dtype=np.float64)


def agree(ours: Array, theirs: Array, tolerance: float = 1e-9) -> None:
    """Each output's error must be small beside that output's largest value."""
    error = np.abs(ours.reshape(theirs.shape) - theirs).max(axis=0) / np.abs(theirs).max(axis=0)
    if not np.all(error <= tolerance):
        sys.exit(f"the answers differ by {np.max(error):.1e}, past {tolerance:.0e}")


def sparse() -> Iterator[Result]:
    paths, words = walks(2048, 257, 8), random_words(64, 4, 8)
    theirs, expected = clock(lambda: pysiglib.sig_coef(paths, words))
    ours, answer = measure(COEFFICIENTS, list(paths), text(words))
    agree(answer, expected)
    yield Result("sparse", "pySigLib `sig_coef`", ours, theirs, 4)

    work = 2048 * 256 * sum(len(word) * (len(word) + 1) // 2 for word in words)
    limit = [seconds * work / 2**20 for seconds in measure("PeakBenchmark")[0]]
    yield Result("sparse", "the core's multiply-add rate", ours, limit, 0.65)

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


def paper() -> Iterator[Result]:
    paths, word = np.random.default_rng(1).uniform(size=(64, 151, 12)), tuple(range(12))

    def peer(count: int, **options: Any) -> list[float]:
        return [
            float(sigcoeff.coeff(torch.tensor(path), word, parallel=False, **options))
            for path in paths[:count]
        ]

    # Its scalings and its normalising differ from the paper's, so the answers are compared without.
    # It subtracts 4,096 kernels of size 1 to get values near 1e-7, which leaves it few digits.
    plain = {"preset": "paper", "scaling_depth": "0", "normalise": "false"}
    answer = measure(COEFFICIENTS, list(paths[:8]), text([word]), plain)[1]
    agree(answer, np.array(peer(8, scaling_depth=0, normalise=False)), 1e-6)

    theirs = [seconds * 64 / 4 for seconds in clock(lambda: peer(4), runs=3)[0]]
    ours = measure(COEFFICIENTS, list(paths), text([word]), {"preset": "paper"})[0]
    yield Result("paper", "sigcoeff, per path", ours, theirs, 2000)


def dense() -> Iterator[Result]:
    paths = walks(1024, 257, 4)
    ours, answer = measure(COEFFICIENTS, list(paths), "all(5)")
    theirs, expected = clock(lambda: iisignature.sig(paths, 5))
    agree(answer, expected)
    yield Result("dense", "iisignature", ours, theirs, 3)
    theirs, expected = clock(lambda: pysiglib.sig(paths, 5))
    agree(answer, expected[:, -1364:])
    yield Result("dense", "pySigLib `sig`", ours, theirs, 1.2)


def long() -> Iterator[Result]:
    paths, words = walks(1, 1_000_000, 8), random_words(8, 6, 6)
    theirs, expected = clock(lambda: pysiglib.sig_coef(paths, words))
    ours, answer = measure(COEFFICIENTS, list(paths), text(words))
    agree(answer, expected)
    yield Result("long", "pySigLib `sig_coef`", ours, theirs, 2)


def kernel() -> Iterator[Result]:
    paths = walks(512, 129, 4)
    xs, ys = paths[:256].copy(), paths[256:].copy()
    theirs, expected = clock(lambda: pysiglib.sig_kernel(xs, ys, dyadic_order=1))
    ours, answer = measure("KernelBenchmark", list(paths), options={"dyadic_order": "1"})
    agree(answer, expected)
    yield Result("kernel", "pySigLib `sig_kernel`", ours, theirs, 2)


def map_in_arrow(table: Path, words: list[Word]) -> tuple[Times, Array]:
    def compute(batches: Iterator[Any]) -> Iterator[Any]:
        for batch in batches:
            paths = batch["path"].flatten().flatten().to_numpy().reshape(len(batch), -1, 8).copy()
            values = pysiglib.sig_coef(paths, words).ravel()
            offsets = np.arange(0, len(values) + 1, len(words))
            column = pa.ListArray.from_arrays(offsets, pa.array(values))
            yield pa.record_batch({"id": batch["id"], "v": column})

    os.environ["PYSPARK_PYTHON"] = sys.executable
    spark = SparkSession.builder.config(map={**SPARK, "spark.driver.memory": "4g"}).getOrCreate()
    try:
        rows = spark.read.parquet(str(table)).mapInArrow(compute, "id long, v array<double>")
        answer = np.array([row.v for row in sorted(rows.collect())])
        return clock(rows.write.format("noop").mode("overwrite").save, runs=5)[0], answer
    finally:
        spark.stop()


def table() -> Iterator[Result]:
    words = random_words(64, 4, 8)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_table(walks(20480, 257, 8), folder / "table")
        ours, answer = measure("coefficients$", (), text(words), SPARK, folder=folder)
        scan = measure("scan$", (), text(words), SPARK, folder=folder)[0]
        theirs, expected = map_in_arrow(folder / "table", words)
    agree(answer, expected)
    yield Result("table", "`mapInArrow` over pySigLib", ours, theirs, 3)
    yield Result("table", "scanning the column", ours, scan, 0.5)


def main(chosen: Sequence[str]) -> None:
    workloads = {run.__name__: run for run in (sparse, paper, dense, long, kernel, table)}
    tables = {run.__name__: run for run in (cold, cliff, growth)}
    names = [*workloads, *tables]
    if not set(chosen) <= set(names):
        sys.exit(f"the workloads are {', '.join(names)}")
    chosen = chosen or names
    os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
    torch.set_num_threads(1)
    peers = ("pysiglib", "iisignature", "sigcoeff", "pyspark")
    print(", ".join(f"{peer} {version(peer)}" for peer in peers))
    if set(chosen) & set(workloads):
        print("\n| workload | against | ours | theirs | ratio | of the fastest | target |")
        print("| --- | --- | --: | --: | --: | --: | --: |")
    for name in filter(chosen.__contains__, workloads):
        for result in workloads[name]():
            print(result, flush=True)
    for name in filter(chosen.__contains__, tables):
        print()
        for line in tables[name]():
            print(line, flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
