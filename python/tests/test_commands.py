"""Each function against the command and against theory, and the ways of giving keys."""

import csv
import datetime
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import speedq
from support import MM1, command, command_json

REQUESTS = {"trace": "examples/requests.csv", "load": 0.4, "processor": "examples/v100.csv"}
REQUEST_FLAGS = "--trace examples/requests.csv --load 0.4 --processor examples/v100.csv"


@pytest.mark.parametrize(
    ("line", "scenario", "arguments"),
    [
        ("solve --set arrivals.rate=1.2", "two-levels", {"set": {"arrivals.rate": 1.2}}),
        ("solve --method approx", "two-levels", {"method": "approx"}),
        ("solve --load 0.8 --scheduler ps", "coupled", {"load": 0.8, "scheduler": "ps"}),
        ("simulate --seed 7 --set run.jobs=50000", "cluster", {"seed": 7, "set": {"run": {"jobs": 50_000}}}),
        (f"simulate {REQUEST_FLAGS}", None, REQUESTS),
        ("optimize", "retrial", {}),
        (
            f"optimize {REQUEST_FLAGS} --limit p99=600ms --set optimize.levels=2",
            None,
            {**REQUESTS, "limit": {"p99": datetime.timedelta(seconds=0.6)}, "set": {"optimize.levels": 2}},
        ),
        ("validate --set run.jobs=100000", "retrial", {"set": {"run.jobs": 1e5}}),
        ("validate --random 2 --set run.jobs=100000", None, {"random": 2, "set": {"run.jobs": 1e5}}),
        (f"inspect {REQUEST_FLAGS}", None, REQUESTS),
    ],
)
def test_same_output_as_the_command(line: str, scenario: str | None, arguments: dict[str, Any]) -> None:
    path = scenario and Path(f"examples/{scenario}.toml")
    result = getattr(speedq, line.split()[0])(path, threads=3, **arguments)
    line = f"{line} {path or ''} --threads 1"
    assert result.to_dict() == command_json(line)
    assert f"{result}\n" == command(line).stdout


def test_mm1_has_its_textbook_figures() -> None:
    exact = speedq.solve(MM1)
    assert exact.response == pytest.approx(2)
    assert exact.occupancy[:3] == pytest.approx([0.5, 0.25, 0.125])
    simulated = speedq.simulate(MM1)
    assert 0 < simulated.response.error <= 0.02
    assert simulated.response == pytest.approx(2, abs=3 * simulated.response.error)


@pytest.mark.parametrize(
    "scenario",
    [
        {"arrivals": {"rate": 0.5}, "speed": {"levels": (1, 2)}},
        {"arrivals.rate": np.float32(0.5), "speed": {"levels": np.array([1, 2])}, "run.seed": None},
        {"arrivals.rate": np.array(0.5), "speed.levels": range(1, 3), "sizes.tasks": np.False_},
    ],
)
def test_keys_may_be_nested_dotted_or_numpy(scenario: dict[str, Any]) -> None:
    expected = command_json("solve --set arrivals.rate=0.5 --set speed.levels=1,2")
    assert speedq.solve(scenario).to_dict() == expected


def test_a_result_runs_again() -> None:
    best = speedq.optimize({"arrivals.rate": 0.7, "optimize.levels": 2})
    assert speedq.optimize(best.scenario).best == best.best
    assert speedq.solve(best.scenario, set=best.best).cost == pytest.approx(best.cost)


def test_logs_are_written_but_never_over_an_input() -> None:
    Path("trace.csv").write_text("time,size\n0,3\n1,1\n")
    speedq.simulate(
        trace="trace.csv", load=None, set={"speed.value": 2, "trace.load": 0.5}, jobs_out="jobs.csv"
    )
    with Path("jobs.csv").open() as file:
        assert [float(row["departure"]) for row in csv.DictReader(file)] == [0.1875, 1.0625]
    with pytest.raises(speedq.InputError, match="will not be overwritten"):
        speedq.simulate(trace="trace.csv", load=0.5, jobs_out=Path("trace.csv").absolute())


@pytest.mark.parametrize(
    ("line", "call", "exception"),
    [
        ("solve --load 1.5", lambda: speedq.solve(load=1.5), speedq.NoAnswerError),
        ("solve examples/cluster.toml", lambda: speedq.solve("examples/cluster.toml"), speedq.NoAnswerError),
        ("solve --set arrivals.rat=1", lambda: speedq.solve({"arrivals.rat": 1}), speedq.InputError),
        ("solve --load nan", lambda: speedq.solve(load=float("nan")), speedq.InputError),
        ("solve typo.toml", lambda: speedq.solve("typo.toml"), speedq.InputError),
        ("simulate --trace gone.csv", lambda: speedq.simulate(trace="gone.csv"), speedq.InputError),
        ("example gone", lambda: speedq.example("gone"), speedq.InputError),
    ],
)
def test_exceptions_have_the_commands_messages(
    line: str, call: Callable[[], object], exception: type[speedq.SpeedqError]
) -> None:
    Path("typo.toml").write_text("[arrivals]\nrate = -1\n")
    with pytest.raises(exception) as raised:
        call()
    ran = command(line)
    assert ran.stderr == f"error: {raised.value}\n"
    assert ran.returncode == (2 if exception is speedq.InputError else 3)


@pytest.mark.parametrize(
    ("arguments", "exception", "message"),
    [
        ({"sheduler": "ps"}, TypeError, "did you mean 'scheduler'"),
        ({"limit": "p99=1"}, TypeError, "must be a dict"),
        ({"set": ["arrivals.rate=1"]}, TypeError, "must be a dict"),
        ({"set": {"speed.levels": {1, 2}}}, TypeError, "cannot be a set"),
        ({"set": {"run": {"seed": 1}, "run.seed": 2}}, ValueError, "given twice"),
        ({"seed": 1, "set": {"run.seed": 2}}, ValueError, "given twice"),
        ({"threads": 0}, ValueError, "from 1 to 1024"),
        ({"method": "exactly"}, ValueError, "exactly"),
    ],
)
def test_misuse_is_refused(arguments: dict[str, Any], exception: type[Exception], message: str) -> None:
    with pytest.raises(exception, match=message):
        speedq.solve(MM1, **arguments)


def test_each_warning_comes_once_and_points_at_the_caller() -> None:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = speedq.simulate(trace=([0, 1, 2], [5, None, 5]))
    assert [str(warning.message) for warning in caught] == result.warnings
    assert len(caught) >= 2
    assert {(warning.category, warning.filename) for warning in caught} == {(speedq.SpeedqWarning, __file__)}


def test_two_cores_give_erlangs_delay() -> None:
    # In M/M/2 at load 1 a job waits with probability 1/3, and then for a mean time of 1.
    exact = speedq.solve(rate=2, speed=2, cores=2, scheduler="FIFO")
    assert exact.response.value == pytest.approx((1 + 1 / 3) / 2)
    assert exact.p50.value < exact.p90.value < exact.p95.value


def test_a_delayed_rule_serves_a_job_at_the_first_speed() -> None:
    jobs = ([0, 0], [1, 1])
    late = speedq.simulate(trace=jobs, cores=2, scheduler="ps", speeds=[1, 4], set={"speed.delay": 0.5})
    assert late.response.value == pytest.approx(0.5 + 0.5 / 4)
