"""A long table to one row of features for each series."""

from collections.abc import Iterator
from typing import Any

import pyarrow as pa
import pysiglib

from inputs import walks
from queries import (
    POINT,
    clock_peer,
    clock_queries,
    in_time_order,
    lists,
    readings,
    session,
    values,
)
from timing import Result, agree

SERIES, ROWS = 10_000, 1_000
QUERY = f"SELECT id, sig_coeffs(sig_path(t, {POINT}), 'all(3)') AS v FROM readings GROUP BY id"


def signature(group: Any) -> Any:
    path = in_time_order(group)[1]
    return pa.table({"id": group["id"][:1], "v": lists(pysiglib.sig(path, 3)[None])})


def run() -> Iterator[Result]:
    expected = pysiglib.sig(walks(SERIES, ROWS, 4), 3)
    with session() as spark:
        table = readings(spark, SERIES, ROWS)
        ours = spark.sql(QUERY)
        theirs = table.groupBy("id").applyInArrow(signature, "id long, v array<double>")
        agree(values(ours, "id"), expected)
        agree(values(theirs, "id"), expected)
        our_times, their_times = clock_queries(ours)[0], clock_peer(theirs)
    yield Result("grouped", "`applyInArrow` over pySigLib", our_times, their_times, 4)
