"""Time and memory of the table query at ten times the rows, the points and the words."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from inputs import SPARK, random_words, text, walks, write_table
from jvm import output, write_workload

SIZES = [(2048, 257, 64), (20480, 257, 64), (2048, 2561, 64), (2048, 257, 640)]


def growth() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as scratch:
        folders = [Path(scratch, str(i)) for i in range(len(SIZES))]
        for folder, (rows, points, words) in zip(folders, SIZES, strict=True):
            folder.mkdir()
            write_table(walks(rows, points, 8), folder / "table")
            write_workload(folder, (), text(random_words(words, 4, 8)), SPARK)
        # The first two warm the JVM up.
        lines = output("benchmarks.Growth", folders[1], folders[3], *folders)[2:]
    results = [[float(value) for value in line.split()] for line in lines]
    yield "| rows | points | words | time | ratio | peak live heap |"
    yield "| --: | --: | --: | --: | --: | --: |"
    for (rows, points, words), (seconds, peak) in zip(SIZES, results, strict=True):
        yield (
            f"| {rows:,} | {points:,} | {words} | {seconds:.2f} s"
            f" | {seconds / results[0][0]:.1f}x | {peak / 2**20:.0f} MB |"
        )
