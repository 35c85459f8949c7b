"""What the JIT makes of our code at each vector width. OTHER_JAVA_HOME adds a second JDK."""

import os
import re
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from inputs import random_words, text, walks
from jvm import HERE, JAVA, most_lanes, output, vm_flags, write_workload

BATCH = 32
JOB = "features --input examples/ticks.csv --id symbol --time time --channels price,volume"


def jvms() -> Iterator[tuple[str, str, int]]:
    """Each JDK's command and version, with each number of lanes that it offers here."""
    other = os.environ.get("OTHER_JAVA_HOME")
    for java in [JAVA, *([str(Path(other, "bin", "java"))] if other else [])]:
        widest = most_lanes(java)
        version = re.findall(r"(?m)^(?:openjdk|java) (\d+)", vm_flags(java))[0]
        yield from ((java, version, lanes) for lanes in (2, 4, 8) if lanes <= widest)


def width(lanes: int) -> list[str]:
    return [f"-XX:MaxVectorSize={8 * lanes}"]


def job_seconds() -> float:
    start = time.perf_counter()
    command = [str(HERE.parent / "sigcoeff"), *JOB.split(), "--words", "(price,volume)"]
    subprocess.run(command, cwd=HERE.parent, check=True, capture_output=True)
    return time.perf_counter() - start


def cold() -> Iterator[str]:
    yield "| words | JDK | lanes | planning | 32 paths | 2,048 paths | compiling | warm, 2,048 |"
    yield "|" + " --: |" * 8
    for words in 64, 10_000:
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            write_workload(folder, list(walks(BATCH, 257, 8)), text(random_words(words, 4, 8)), {})
            for java, version, lanes in jvms():
                lines = output("benchmarks.ColdStart", folder, flags=width(lanes), java=java)
                *first, warm = map(float, lines)
                times = " | ".join(f"{seconds:.2f} s" for seconds in (*first, warm * 2048 / BATCH))
                yield f"| {words:,} | {version} | {lanes} | {times} |"
    yield f"\nThe job on examples/ticks.csv: {min(job_seconds() for _ in range(3)):.1f} s"


def cliff() -> Iterator[str]:
    for java, version, lanes in jvms():
        tried, *boxing = output("internal.cpu.schedule.Boxing", flags=width(lanes), java=java)
        yield f"JDK {version}, {lanes} lanes: {len(boxing)} of {tried} large routines allocate"
        yield from boxing
