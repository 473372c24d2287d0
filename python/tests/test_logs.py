"""Latencies, stamps and conditions as arguments, and Parquet as Polars writes it."""

import datetime
from pathlib import Path
from typing import Any

import polars as pl
import pytest
import speedq

# Stamped at the end. The first two share the core from 1 to 3, so their sizes are 1 and 3.
LOG = {"ts": [3.0, 4.0, 9.0], "host": ["a", "a", "b"], "took": [2.0, 4.0, 1.0]}


def read(**options: Any) -> Any:
    return speedq.inspect(**options).trace


@pytest.mark.parametrize("where", [{"host": "a"}, {"host": ["a", "c"]}, "host=a", ["host!=b"]])
def test_sizes_are_recovered_from_the_rows_that_are_asked_for(where: Any) -> None:
    trace = read(trace=LOG, latency="took", stamp="end", where=where)
    assert (trace["jobs"], trace["span"], trace["mean_size"]) == (2, 1, 2)


def test_the_second_of_two_arrays_may_be_latencies() -> None:
    assert read(trace=([0, 1], [4, 2]), latency=2)["mean_size"] == 2


def test_a_condition_without_a_trace_is_for_the_table() -> None:
    table = {"cluster": ["a", "a", "b", "b"], "MHz": [1, 2, 3, 4], "W": [1, 3, 5, 9]}
    with pytest.raises(speedq.InputError, match="cluster"):
        speedq.inspect(processor=table)
    found: Any = speedq.inspect(processor=table, where={"cluster": "b"}).processor
    assert list(found["power"]) == [5, 9]


def test_parquet_keeps_its_dates(tmp_path: Path) -> None:
    start = datetime.datetime(2025, 3, 1, 23, 59, 59)
    arrivals = [start + datetime.timedelta(seconds=time) for time in (0, 1.5, 4)]
    frame = pl.DataFrame({"arrival": arrivals, "service_ms": [2000, 500, 3500], "tags": [[1], [], [2, 3]]})
    frame.write_parquet(tmp_path / "log.parquet")
    trace = read(trace=tmp_path / "log.parquet")
    assert (trace["span"], trace["mean_size"]) == (4, 2)
