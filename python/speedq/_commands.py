"""The commands that answer one scenario."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from . import _native, _tables
from ._errors import InputError, warn
from ._options import Options, Path, Request, Scenario, count
from ._results import Fit, Inspection, Optimum, Outcome, Result, Validation

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._spread import Executor

_Result = TypeVar("_Result", bound=Result)
_MOST_RANDOM = 10_000


def optimize(scenario: Scenario = None, **options: Unpack[Options]) -> Optimum:
    """Finds the best speeds, and what they save against the baselines.

    `scenario` is a path, or a dict of nested or dotted keys. `Options` lists the keyword arguments, such as
    `trace`, `size`, `load`, `processor`, `slo`, `limit` and `set`.
    """
    return _answer(Optimum, Request(scenario, options), _native.Problem.optimize)


def solve(scenario: Scenario = None, *, method: str = "auto", **options: Unpack[Options]) -> Outcome:
    """Computes the exact steady state, or a paper's approximation if `method` is "approx" or "heavy-traffic".

    `scenario` is a path, or a dict of nested or dotted keys. `Options` lists the other keyword arguments.
    """
    return _answer(Outcome, Request(scenario, options), lambda problem, runner: problem.solve(runner, method))


def simulate(
    scenario: Scenario = None,
    *,
    executor: Executor | None = None,
    jobs_out: Path | None = None,
    metrics_out: Path | None = None,
    queue_out: Path | None = None,
    interval: float | None = None,
    **options: Unpack[Options],
) -> Outcome:
    """Simulates a model, with confidence intervals, or replays a trace.

    `scenario` is a path, or a dict of nested or dotted keys. `Options` lists the other keyword arguments.

    executor: A `concurrent.futures` executor or a Dask client, to run a model's replications. The result is
        the same as without.
    jobs_out: A CSV file to write, with a row for each job.
    metrics_out: One with speed, job count and work at instants that are `interval` apart.
    queue_out: One with the remaining size of each job present, at each event.
    """
    request, logs = Request(scenario, options), [jobs_out, metrics_out, queue_out]
    if interval is not None and metrics_out is None:
        raise InputError("`interval` needs `metrics_out`")
    if executor is None:
        return _answer(Outcome, request, lambda problem, runner: problem.simulate(runner, logs, interval))
    if any(log is not None for log in logs):
        raise InputError("logs cannot be written by a simulation that runs on an executor")
    return _answer(Outcome, request, lambda problem, _: _replicate(problem, executor, request))


def fit(
    scenario: Scenario = None,
    *,
    frequency: float,
    power_log: Any = None,
    watts: float | None = None,
    out: Path | None = None,
    **options: Unpack[Options],
) -> Fit:
    """Finds an LLM server's profile at one clock, from the log of a benchmark, which is the `trace`.

    `scenario` is a path, or a dict of nested or dotted keys. `Options` lists the other keyword arguments.

    frequency: The clock that the card was locked at, in MHz.
    power_log: A log of its power during the run: a path, an open file, a data frame or a dict of columns.
    watts: Instead of a log, its mean power while it works.
    out: A profile to add the row to, or to replace its row in.
    """
    request = Request(scenario, options)
    is_path = power_log is None or isinstance(power_log, str | os.PathLike)
    samples = None if is_path else _tables.table(power_log, "power_log")
    conditions = (frequency, watts, power_log if is_path else None)
    loaded = _native.Problem.benchmark(request.runner, request.settings, request.inputs, conditions, samples)
    return _answer(Fit, request, lambda problem, runner: problem.fit(runner, out), loaded)


def validate(
    scenario: Scenario = None, *, method: str = "auto", random: int | None = None, **options: Unpack[Options]
) -> Validation:
    """Checks the solver against the simulator: on a scenario, `random` drawn ones, or the built-in suite.

    `scenario` is a path, or a dict of nested or dotted keys. `Options` lists the other keyword arguments.
    """
    request = Request(scenario, options)
    if random is None:
        return _answer(Validation, request, lambda problem, runner: problem.validate(runner, method))
    cases = count("random", random, _MOST_RANDOM)
    return _answer(Validation, request, lambda problem, runner: problem.validate_random(runner, cases))


def inspect(scenario: Scenario = None, **options: Unpack[Options]) -> Inspection:
    """Shows what was read from a `trace`, a `processor` or a `profile`. `Options` lists the arguments."""
    return _answer(Inspection, Request(scenario, options), _native.Problem.inspect)


def example(name: str) -> str:
    """The text of a bundled example, such as "requests.csv", "v100.csv" or "two-levels.toml"."""
    return _native.example(name)


def _answer(
    kind: type[_Result],
    request: Request,
    command: Callable[[_native.Problem, _native.Runner], _native.Answer],
    loaded: _native.Problem | None = None,
) -> _Result:
    problem = loaded or _native.Problem(request.runner, request.settings, request.inputs)
    # These come first: they may explain an error, or be a reason to stop a long run.
    about_files = problem.warnings()
    warn(about_files, depth=2)
    result = kind._of(command(problem, request.runner), request.threads)
    warn((warning for warning in result.warnings if warning not in about_files), depth=2)
    return result


def _replicate(problem: _native.Problem, executor: Executor, request: Request) -> _native.Answer:
    # Imported late, like every costly module, so that the command starts quickly.
    from ._spread import Workers

    plan, done = problem.plan(request.runner), 0
    workers = Workers(executor, problem, request.threads)
    while pending := plan.pending():
        records: dict[int, bytes] = {}
        with workers.running(pending) as finished:
            for index, record in finished:
                records[index] = record
                if request.progress:
                    request.progress(done + len(records), done + len(pending), "replications")
        plan.absorb([records[index] for index in range(len(pending))])
        done += len(pending)
    return plan.finish()
