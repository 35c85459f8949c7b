"""What the features that sig.select finds are worth on unseen rows, with its default settings."""

import argparse
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pyspark.sql import SparkSession
from pyspark.sql import functions as F
from sklearn.ensemble import ExtraTreesClassifier, HistGradientBoostingRegressor
from sklearn.linear_model import RidgeClassifierCV
from sklearn.metrics import r2_score, root_mean_squared_error
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import public_data
import spark_sigcoeff as sig
from jvm import Array
from public_data import Problem
from queries import SETTINGS, session
from spark_sigcoeff.ml import SignatureSelector

UEA = ("JapaneseVowels", "NATOPS", "RacketSports", "Epilepsy", "ERing")
WINDOWS = ((10, 30, 100), (3, 6, 12, 24))
AHEAD = 24
PLAIN: dict[str, Any] = {"basepoint": True, "add_time": True}


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row("---", *["--:"] * (len(cells) - 1))


def select(spark: SparkSession, problem: Problem, seed: int) -> sig.FeatureSet:
    table = spark.createDataFrame(problem.train)
    options: dict[str, Any] = {"seed": seed, "progress": False, **problem.options}
    return sig.select(table, "y", "id", "t", problem.channels, **options)


def backfill(spark: SparkSession, table: pd.DataFrame, found: sig.FeatureSet) -> Array:
    rows: Any = sig.rolling(spark.createDataFrame(table), found, "id", "t").toPandas()
    return np.asarray(rows.sort_values(["id", "t"])[found.names])


def rolling_statistics(
    table: pd.DataFrame, channels: list[str], lengths: Sequence[int], with_age: bool
) -> Array:
    """Each channel's value, and its mean, deviation, least and greatest over some windows."""
    filled = table.groupby("id")[channels].ffill()
    windows = [filled.groupby(table.id).rolling(rows, min_periods=1) for rows in lengths]
    statistics = [window.agg(["mean", "std", "min", "max"]) for window in windows]
    return np.column_stack([filled, *statistics, *([table.t] if with_age else [])])


def boosted(problem: Problem, known: Array, unseen: Array, measure: Callable[..., float]) -> float:
    model = HistGradientBoostingRegressor(
        max_iter=150,
        learning_rate=0.05,
        max_leaf_nodes=15,
        min_samples_leaf=100,
        max_features=0.3,
        early_stopping=False,
        random_state=0,
    )
    train, test = problem.train.y, problem.test.y
    model.fit(known[train.notna()], train.dropna())
    return measure(test.dropna(), model.predict(unseen[test.notna()]))


def rows(spark: SparkSession, data: Path, seeds: int) -> None:
    heading("boosting on", "found", "each seed", "outputs", "its own score", "rolling statistics")
    for name, problem, measure, best, digits in (
        ("C-MAPSS FD001, RMSE", public_data.cmapss(data), root_mean_squared_error, min, 1),
        ("pollution, R²", public_data.pollution(data), r2_score, max, 3),
    ):
        tables = problem.train, problem.test
        sets = [select(spark, problem, seed) for seed in range(seeds)]
        ours = [
            boosted(problem, backfill(spark, tables[0], f), backfill(spark, tables[1], f), measure)
            for f in sets
        ]
        has_age = problem.train.t.dtype == int
        peers = []
        for lengths in WINDOWS:
            known, unseen = (
                rolling_statistics(table, problem.channels, lengths, has_age) for table in tables
            )
            peers.append(boosted(problem, known, unseen, measure))
        row(
            name,
            f"{np.mean(ours):.{digits}f}",
            ", ".join(f"{score:.{digits}f}" for score in ours),
            f"{np.mean([len(found.names) for found in sets]):.0f}",
            f"{np.mean([found.score for found in sets]):.2f}",
            f"{best(peers):.{digits}f}",
        )


def accuracies(features: Array, train: Sequence[str], test: Sequence[str]) -> list[float]:
    """Of extra trees and of ridge. The rows of the training series come first."""
    known, unseen = features[: len(train)], features[len(train) :]
    return [
        100 * make_pipeline(StandardScaler(), model).fit(known, train).score(unseen, test)
        for model in (
            ExtraTreesClassifier(200, random_state=0),
            RidgeClassifierCV(np.logspace(-3, 3, 10)),
        )
    ]


def mini_rocket(paths: list[Array], training: int, seed: int) -> Array:
    """It needs series of one length, so short ones keep their last point."""
    from aeon.transformations.collection.convolution_based import MiniRocket

    longest = max(map(len, paths))
    cases = np.array([np.pad(p, [(0, longest - len(p)), (0, 0)], "edge").T for p in paths])
    return np.asarray(MiniRocket(random_state=seed).fit(cases[:training]).transform(cases))


def plain_words(spark: SparkSession, paths: list[Array], train: list[str]) -> Array:
    """What the search for plain words finds in the first paths, for all of them."""
    rows = [(path.tolist(), label) for path, label in zip(paths, train, strict=False)]
    table = spark.createDataFrame(rows, "path array<array<double>>, label string")
    model = SignatureSelector(options=PLAIN).fit(table)
    return np.asarray(sig.features(paths, model.words, **PLAIN))


def series(spark: SparkSession, data: Path, seeds: int) -> None:
    heading(
        "accuracy, %", "found, trees", "found, ridge", "plain words, trees", "MiniRocket, ridge"
    )
    table = []
    for name in UEA:
        (known, train), (unseen, test) = (public_data.uea(data, name, p) for p in ("train", "test"))
        problem = Problem(public_data.long_form(known, train), pd.DataFrame(), {})
        scores = [
            accuracies(sig.features(known + unseen, select(spark, problem, seed)), train, test)
            for seed in range(seeds)
        ]
        peer = accuracies(mini_rocket(known + unseen, len(known), 0), train, test)[1]
        plain = accuracies(plain_words(spark, known + unseen, train), train, test)[0]
        table.append([*np.mean(scores, axis=0), plain, peer])
        row(name, *(f"{score:.1f}" for score in table[-1]))
    row("mean", *(f"{score:.1f}" for score in np.mean(table, axis=0)))


def chance(spark: SparkSession, _: Path, __: int) -> None:
    finds = 0
    for seed in range(20):
        walk = np.random.default_rng(seed).normal(size=(4000, 2)).cumsum(axis=0)
        table = pd.DataFrame({"id": 0, "t": range(len(walk)), "a": walk[:, 0], "b": walk[:, 1]})
        try:
            select(spark, Problem(table.assign(y=-table.a.diff(-AHEAD)), table, {}), seed)
            finds += 1
        except ValueError as error:
            if "better than chance" not in str(error):
                raise
    print(f"\nOn random walks it found something in {finds} of 20 seeds.", flush=True)


def speed(spark: SparkSession, data: Path, _: int) -> None:
    """Against the search for plain words, with each row made a series of its last 30."""
    problem = public_data.cmapss(data)
    point = f"struct({', '.join(problem.channels)})"
    frame = "PARTITION BY id ORDER BY t ROWS 29 PRECEDING"
    windows = spark.createDataFrame(problem.train).select(
        F.expr(f"sig_path(t, {point}) OVER ({frame})").alias("path"), F.col("y").alias("label")
    )
    selector = SignatureSelector(options=PLAIN)
    heading("search of C-MAPSS FD001", "seconds")
    for name, search in (
        ("`sig.select`", lambda: select(spark, problem, 0)),
        ("plain words on windows", lambda: selector.fit(windows)),
    ):
        search()  # The first run warms the JVM up.
        start = time.perf_counter()
        search()
        row(name, f"{time.perf_counter() - start:.1f}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (rows, series, chance, speed)}
    parser = argparse.ArgumentParser(prog="benchmarks/search-accuracy", description=__doc__)
    parser.add_argument(
        "data",
        type=Path,
        help="a folder with pollution.csv, the files of FD001 under cmapss, and for each UEA set "
        "NAME_TRAIN.ts and NAME_TEST.ts, or else NAME_X_train.npy, NAME_y_train.npy and so on",
    )
    parser.add_argument("--only", nargs="+", choices=parts, default=parts, help="parts to run")
    parser.add_argument("--seeds", type=int, default=3, help="the searches of each data set")
    arguments = parser.parse_args()
    arrow = {"spark.sql.execution.arrow.pyspark.enabled": "true"}
    with session({**SETTINGS, **arrow}) as spark:
        for part in arguments.only:
            parts[part](spark, arguments.data, arguments.seeds)
