"""What the commands return."""

from __future__ import annotations

import copy
import json
import pathlib
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from . import _native
from ._options import Path
from ._records import Estimate, Record, cells, dress

if TYPE_CHECKING:
    import pandas

_Result = TypeVar("_Result", bound="Result")


class Result:
    """What a command found. Each field of the command's `--json` output is an attribute.

    It prints as the command does, and shows its plots in a notebook.
    """

    warnings: list[str]

    # The fields that the JSON leaves out when they are empty.
    _empty: ClassVar[Mapping[str, Any]] = {}

    def __init__(self, data: dict[str, Any], text: str, html: tuple[str, str] | None) -> None:
        self._data, self._text, self._html = data, text, html
        self._fields: Record = dress({**self._empty, **data})
        self._answer: _native.Answer | None = None
        self._threads = 0

    @classmethod
    def _of(cls: type[_Result], answer: _native.Answer, threads: int | None) -> _Result:
        result = cls(json.loads(answer.json()), answer.text(), None)
        result._answer, result._threads = answer, threads or 0
        return result

    def to_dict(self) -> dict[str, Any]:
        """The command's `--json` output."""
        return copy.deepcopy(self._data)

    def to_frame(self) -> pandas.DataFrame:
        """The figures as a pandas data frame."""
        try:
            import pandas
        except ImportError as cause:
            raise ImportError("to_frame() needs pandas: pip install pandas") from cause
        return pandas.DataFrame([cells(row) for row in self._rows()], columns=self._fields.get("columns"))

    def to_html(self, path: Path | None = None) -> str:
        """The page of plots that `--report` writes. It is also saved to `path`, if that is given."""
        document, _ = self._page()
        if path is not None:
            pathlib.Path(path).write_bytes(document.encode())
        return document

    def _rows(self) -> Iterable[Mapping[str, Any]]:
        raise NotImplementedError

    def _page(self) -> tuple[str, str]:
        if self._html is None:
            assert self._answer is not None
            self._html = self._answer.report(_native.Runner(self._threads, None))
        return self._html

    def _repr_html_(self) -> str:
        _, fragment = self._page()
        return fragment

    def __repr__(self) -> str:
        return self._text.rstrip("\n")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and self._data == other._data

    def __reduce__(self) -> tuple[Any, ...]:
        # Pickling must be quick, so it does not start the further runs that some plots take.
        html = self._answer.quick_report() if self._answer and not self._html else self._html
        return type(self), (self._data, self._text, html)

    def __dir__(self) -> Iterable[str]:
        return [*super().__dir__(), *self._fields.names()]

    # Hidden from type checkers, which would otherwise accept any misspelt attribute.
    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name.startswith("_"):
                raise AttributeError(name)
            if name in self._fields.names():
                return getattr(self._fields, name)
            why = next((warning for warning in self.warnings if f"`{name}`" in warning), None)
            raise AttributeError(
                why or f"this result has no {name!r}; it has {', '.join(self._fields.names())}"
            )


class Outcome(Result):
    """The result of `solve` or `simulate`. A metric that does not apply, or is not finite, is absent.

    Its data frame has one row, so that those of several results can be concatenated.
    """

    method: str
    scenario: Record
    metrics: Record
    occupancy: list[float]
    levels: list[float]
    speeds: list[Record]
    by_size: list[Record]
    run: Record | None
    trace: Record | None
    processor: Record | None
    profile: list[Record] | None

    cost: Estimate
    jobs: Estimate
    tasks: Estimate
    orbit: Estimate
    work: Estimate
    response: Estimate
    slowdown: Estimate
    p50: Estimate
    p90: Estimate
    p95: Estimate
    p99: Estimate
    p999: Estimate
    power: Estimate
    energy_per_job: Estimate
    speed: Estimate
    idle: Estimate
    busy_period: Estimate
    jobs_variance: Estimate
    speed_variance: Estimate
    largest_job_time: Estimate
    largest_job_size: Estimate
    speed_changes: Estimate
    ttft: Estimate
    ttft_p50: Estimate
    ttft_p90: Estimate
    ttft_p95: Estimate
    ttft_p99: Estimate
    tpot: Estimate
    tpot_p50: Estimate
    tpot_p90: Estimate
    tpot_p95: Estimate
    tpot_p99: Estimate
    energy_per_token: Estimate

    _empty: ClassVar[Mapping[str, Any]] = {
        **{name: [] for name in ("occupancy", "levels", "speeds")},
        **dict.fromkeys(("run", "trace", "processor", "profile")),
    }

    def _rows(self) -> Iterable[Mapping[str, Any]]:
        by_size = {
            f"response_at_{repr(each.size).removesuffix('.0')}": each.response for each in self.by_size
        }
        return [{"method": self.method, **self.metrics, **by_size}]


class Optimum(Outcome):
    """The result of `optimize`. Its metrics are those of the best policy, whose keys are in `best`.

    Its data frame has a row for that policy, and one for each baseline.
    """

    best: Record
    objective: str
    limits: Record
    baselines: list[Record]
    scaling_helps: bool
    holdout: Record | None
    robustness: list[Record]
    lower_bound: float | None
    ranking: list[Record]
    search: Record
    cost_per_job: float | None
    assurance: Record | None
    headroom: float | None
    most_saving: float | None
    wider: Record | None
    near_miss: Record | None
    single_on_other_servers: Record | None

    _empty: ClassVar[Mapping[str, Any]] = {
        **Outcome._empty,
        "holdout": None,
        "lower_bound": None,
        "ranking": [],
        **dict.fromkeys(["cost_per_job", "assurance", "headroom", "most_saving", "wider", "near_miss"]),
        "single_on_other_servers": None,
    }

    @property
    def frequencies(self) -> list[float] | None:
        """The best levels, or the best single speed, in the unit of the processor table, if there is one."""
        speeds = self.best.get("speed.levels", self.best.get("speed.value"))
        if self.processor is None or speeds is None:
            return None
        frequency = dict(zip(self.processor.speeds, self.processor.frequencies, strict=True))
        return [frequency[speed] for speed in (speeds if isinstance(speeds, list) else [speeds])]

    @property
    def prompt_frequency(self) -> float | None:
        """An inference server's best clock for prompts in MHz, if it is better off with one."""
        speed = self.best.get("speed.prompt")
        if self.processor is None or speed is None:
            return None
        return float(self.processor.frequencies[self.processor.speeds.index(speed)])

    def _rows(self) -> Iterable[Mapping[str, Any]]:
        yield {
            "name": "best",
            "policy": dict(self.best),
            "meets_limits": True,
            "saving": None,
            **self.metrics,
        }
        for each in self.baselines:
            summary = {name: each.get(name) for name in ("name", "meets_limits", "saving")}
            yield {**summary, "policy": dict(each.policy), **each.metrics}


class Fit(Result):
    """The result of `fit`. Its data frame is the profile's one row, so that several make a `profile`."""

    method: str
    scenario: Record
    row: Record
    coefficients: list[Record]
    timed_jobs: int
    check: Record
    power_method: str
    replays: int
    trace: Record

    def _rows(self) -> Iterable[Mapping[str, Any]]:
        return [self.row]


class Validation(Result):
    """The result of `validate`. It is true if solver and simulator agree.

    Its data frame has a row for each figure that was compared.
    """

    method: str
    scenario: Record
    agrees: bool
    comparisons: int
    critical_gap: float
    largest_gap: float
    cases: list[Record]

    def __bool__(self) -> bool:
        return self.agrees

    def _rows(self) -> Iterable[Mapping[str, Any]]:
        for case in self.cases:
            yield from ({"case": case.name, "method": case.method, **each} for each in case.comparisons)


class Inspection(Result):
    """The result of `inspect`. Its data frame has a row for each speed of a table, else one for the trace."""

    method: str
    scenario: Record
    trace: Record | None
    processor: Record | None
    profile: list[Record] | None

    _empty: ClassVar[Mapping[str, Any]] = {"trace": None, "processor": None, "profile": None}

    def _rows(self) -> Iterable[Mapping[str, Any]]:
        if self.profile is not None:
            return self.profile
        if self.processor is None:
            return [self.trace or {}]
        table = self.processor
        return [
            {"frequency": frequency, "speed": speed, "power": power}
            for frequency, speed, power in zip(table.frequencies, table.speeds, table.power, strict=True)
        ]
