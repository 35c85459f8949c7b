"""Our side: runs the classes of this module in a JVM of their own."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
HERE = Path(__file__).resolve().parent
CONF = HERE.parent / "conf"
JAR = HERE.parent / "spark-sigcoeff-udf/target/spark-sigcoeff.jar"
COEFFICIENTS = "oneArray"
# Set by --quick: few runs, which serve for tuning but not for the docs.
QUICK = "BENCHMARK_QUICK" in os.environ
SAMPLES = 5 if QUICK else 21
JAVA = str(Path(os.environ["JAVA_HOME"], "bin", "java")) if "JAVA_HOME" in os.environ else "java"


def command(vector: bool = True) -> list[str]:
    """The java command, up to the name of a class."""
    lines = (CONF / "jvm.options").read_text().splitlines()
    options = [x for x in lines if not x.startswith("#") and (vector or "vector" not in x)]
    classpath = f"{HERE / 'target/classes'}:{(HERE / 'target/classpath').read_text()}"
    log = f"-Dlog4j2.configurationFile={CONF / 'log4j2.properties'}"
    return [JAVA, *options, "-Xms4g", "-Xmx4g", log, "-cp", classpath]


def vm_flags(java: str = JAVA) -> str:
    return subprocess.check_output([java, "-XX:+PrintFlagsFinal", "--version"], text=True)


def most_lanes(java: str = JAVA) -> int:
    """The doubles in the widest vector that a JVM uses here."""
    return int(re.findall(r"MaxVectorSize += (\d+)", vm_flags(java))[0]) // 8


def by_width(*, avx2: float, avx512: float) -> float:
    """A target that depends on the width of the vectors."""
    return avx512 if most_lanes() >= 8 else avx2


@contextmanager
def bundled_jar() -> Iterator[None]:
    """The Python package runs from its sources here, so it is lent the jar that was just built."""
    from spark_sigcoeff import _jar

    with tempfile.TemporaryDirectory() as jars:
        _jar.JARS = Path(jars)
        shutil.copyfile(JAR, _jar.JARS / "spark-sigcoeff-spark4.jar")
        yield


def write_workload(
    folder: Path, paths: Sequence[Array], words: str, options: Mapping[str, str]
) -> None:
    """In the form that the class Workload reads."""
    head = [len(paths), paths[0].shape[1] if len(paths) else 0]
    body = [np.concatenate([[len(path)], path.ravel()]) for path in paths]
    np.concatenate([head, *body]).astype("<f8").tofile(folder / "paths")
    (folder / "words").write_text(words)
    (folder / "options").write_text("".join(f"{k}={v}\n" for k, v in options.items()))


def output(main: str, *folders: Path, flags: Sequence[str] = (), java: str = JAVA) -> list[str]:
    """The lines that a class of this module prints."""
    run = [java, *flags, *command()[1:], f"io.sigcoeff.{main}", *map(str, folders)]
    return subprocess.check_output(run, text=True).splitlines()


def measure(
    benchmark: str,
    paths: Sequence[Array] = (),
    words: str = "",
    options: Mapping[str, str] | None = None,
    *,
    folder: Path | None = None,
    vector: bool = True,
    warm_seconds: int = 8,
    samples: int = SAMPLES,
) -> tuple[list[float], Array]:
    """Seconds for one call in each of JMH's measured iterations, and the call's answer."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = folder or Path(scratch)
        write_workload(folder, paths, words, options or {})
        report, answer = folder / "report.json", folder / "answer"
        warm_up = f"-wi 4 -w {warm_seconds * (125 if QUICK else 250)}ms"
        flags = f"-bm avgt -tu s -f 1 -foe true {warm_up} -i {samples} -r 250ms -v SILENT"
        subprocess.run(
            [
                *command(vector),
                # Or a fresh heap's page faults would be timed.
                "-XX:+AlwaysPreTouch",
                *("org.openjdk.jmh.Main", benchmark, *flags.split()),
                *("-p", f"folder={folder}", "-rf", "json", "-rff", str(report)),
            ],
            check=True,
            stdout=sys.stderr,
        )
        times = json.loads(report.read_text())[0]["primaryMetric"]["rawData"][0]
        return times, np.fromfile(answer, "<f8") if answer.exists() else np.empty(0)
