"""From a scenario and keyword arguments to keys, as the command goes from a file and flags."""

from __future__ import annotations

import datetime
import difflib
import json
import math
import numbers
import os
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from typing import Any, TypeAlias, TypedDict

from . import _native, _tables
from ._errors import InputError

Path: TypeAlias = str | os.PathLike[str]
Scenario: TypeAlias = Mapping[str, Any] | Path | None
Progress: TypeAlias = Callable[[int, int | None, str], object]


class Options(TypedDict, total=False):
    """The keyword arguments that every command takes. They go over the scenario, and `None` is ignored.

    trace: A path, an open file, a data frame, a dict of columns, or a tuple of arrival times and sizes.
    time, size: The trace's columns: a name or a number from 1; `size` may be a sum such as "0.1*a + b".
    latency: Instead of `size`, the column or sum that holds latencies, from which sizes are recovered.
    stamp: "start" or "end": what the time column marks.
    where: Keep only such rows: {"host": "web1"}, {"host": ["a", "b"]}, "host=web1" or a list of those.
    time_unit, date_order, decimal: How its times and numbers are spelled.
    strict: Refuse rows with a missing size instead of skipping them.
    load: The work arriving per unit time, in cores kept busy at speed 1, or a share of all cores as "70%".
    rate: The jobs arriving per unit time.
    cores: The cores of each server, which share its queue and its clock.
    speed, speeds: One speed; or the speed with 1, 2, … jobs present, the last also with more.
    processor: A table of frequencies and power: a path, an open file, a data frame or a dict of columns.
    profile: Instead, an LLM server's profile, in the same forms or as a list of the `row`s of fits.
    prompt, output, ttft: Its log's columns of tokens, and for `fit`, of times to the first token.
    scheduler: Such as "srpt" or "fcfs".
    limit: Seek least energy within limits, such as {"p99": 0.5}.
    slo: Like `limit`, but leave room so that they hold on other traffic too (`optimize.confidence` = 0.95).
    seed: The seed of every random stream.
    set: Any other keys, such as {"arrivals.rate": 1.2}.
    threads: How many to use; by default one for each core. No result depends on it.
    progress: Called now and then with how many are done, of how many (or None), and of what.
    """

    trace: Any
    time: str | int | None
    size: str | int | None
    latency: str | int | None
    stamp: str | None
    where: Mapping[str, Any] | str | Iterable[str] | None
    time_unit: str | None
    date_order: str | None
    decimal: str | None
    strict: bool | None
    load: float | str | None
    rate: float | None
    cores: int | None
    speed: float | str | None
    speeds: Iterable[float | str] | None
    processor: Any
    profile: Any
    prompt: str | int | None
    output: str | int | None
    ttft: str | int | None
    scheduler: str | None
    limit: Mapping[str, float | str | datetime.timedelta] | None
    slo: Mapping[str, float | str | datetime.timedelta] | None
    seed: int | None
    set: Mapping[str, Any] | None
    threads: int | None
    progress: Progress | None


_KEYS = {
    "trace": "trace.file",
    "time": "trace.time",
    "size": "trace.size",
    "latency": "trace.latency",
    "stamp": "trace.stamp",
    "time_unit": "trace.time_unit",
    "date_order": "trace.date_order",
    "decimal": "trace.decimal",
    "strict": "trace.strict",
    "cores": "servers.cores",
    "speed": "speed.value",
    "speeds": "speed.levels",
    "processor": "power.table",
    "profile": "inference.profile",
    "prompt": "trace.prompt",
    "output": "trace.output",
    "ttft": "trace.ttft",
    "scheduler": "scheduler",
    "limit": "optimize.limit",
    "seed": "run.seed",
}
_CONFIDENCE = "optimize.confidence"
_SLO_CONFIDENCE = 0.95
_MOST_THREADS = 1024
_MOST_VALUES = 1_000_000


class Request:
    """A call's arguments, as the native module takes them. `varied` are the names that a sweep varies."""

    def __init__(self, scenario: Scenario, options: Options, varied: Collection[str] = ()) -> None:
        _check_names(options)
        named: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
        self.threads = count("threads", named.pop("threads"), _MOST_THREADS) if "threads" in named else None
        self.progress: Progress | None = named.pop("progress", None)
        if not (self.progress is None or callable(self.progress)):
            raise TypeError(f"`progress` must be a function of (done, total, unit), not {self.progress!r}")
        self.runner = _native.Runner(self.threads or 0, self.progress)
        for name in ("limit", "slo"):
            if not isinstance(named.get(name, {}), Mapping):
                raise TypeError(f"`{name}` must be a dict such as {{'p99': 0.5}}, not {named[name]!r}")
        slo = named.pop("slo", {})
        if twice := slo.keys() & named.get("limit", {}).keys():
            raise InputError(f"`{twice.pop()}` is limited twice: by `limit` and by `slo`")
        if slo:
            named["limit"] = {**named.get("limit", {}), **slo}

        if isinstance(named.get("where"), Mapping):
            named["where"] = _conditions(named["where"])

        base, later = _settings(scenario), _dotted(named.pop("set", {}), "`set`")
        self._has_trace = base.has("trace.file") or not {"trace", "trace.file"}.isdisjoint(
            [*named, *later, *varied]
        )
        if not self._has_trace and not named.get("strict"):
            named.pop("strict", None)
        self.inputs = self._take_tables(named, varied)
        given = _dotted({self.key(name): value for name, value in named.items()}, "the arguments")
        if twice := given.keys() & later.keys():
            raise InputError(f"`{twice.pop()}` is given twice: by an argument and in `set`")
        if slo and not base.has(_CONFIDENCE):
            given[_CONFIDENCE] = _SLO_CONFIDENCE
        self.settings = base.overlaid(_native.Settings(json.dumps(given | later)))

    def key(self, name: str) -> str:
        """The key that an argument is short for. Any other name is a key already."""
        if name in ("load", "rate"):
            return f"trace.{name}" if self._has_trace else f"arrivals.{name}"
        if name == "where":
            return "trace.where" if self._has_trace else "power.where"
        return _KEYS.get(name, name)

    def _take_tables(self, named: dict[str, Any], varied: Collection[str]) -> _native.Inputs:
        held = {}
        for name in ("trace", "processor", "profile"):
            if not isinstance(named.get(name, ""), str | os.PathLike):
                if name in varied or _KEYS[name] in varied:
                    raise InputError(f"`{name}` cannot be both given as data and varied")
                # The key must still be set, to withdraw the keys that a trace or a table replaces.
                held[name], named[name] = named[name], "data in memory"
        trace = _tables.trace(held["trace"], named) if "trace" in held else None
        tables = (
            _tables.table(held[name], name) if name in held else None for name in ("processor", "profile")
        )
        return _native.Inputs(trace, *tables)


def count(name: str, value: Any, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not 1 <= int(value) <= most:
        raise InputError(f"`{name}` must be a whole number from 1 to {most}, not {value!r}")
    return int(value)


def plain(key: str, value: Any) -> Any:
    """A key's value as JSON can hold it."""
    match value:
        case None | bool() | str():
            return value
        case os.PathLike():
            return os.fsdecode(value)
        case datetime.timedelta():
            return value.total_seconds()
        case _ if getattr(getattr(value, "dtype", None), "kind", None) == "m":
            return plain(key, value.astype("timedelta64[ns]").astype("int64") / 1e9)
        case numbers.Integral():
            return int(value)
        case numbers.Real():
            # As text, NaN and infinity are refused by the key's own check, which says what it allows.
            return float(value) if math.isfinite(value) else str(value)
        case Mapping():
            return {str(name): plain(f"{key}.{name}", entry) for name, entry in value.items()}
        case _ if key in ("trace.file", "power.table", "inference.profile") and hasattr(value, "columns"):
            raise TypeError(f"`{key}` must be a path; give data as `trace=`, `processor=` or `profile=`")
        case _ if hasattr(value, "tolist"):
            return plain(key, value.tolist())
        # A set has no order that would be the same in the next run.
        case Iterable() if not isinstance(value, bytes | set | frozenset):
            return [plain(key, entry) for entry, _ in zip(value, range(_MOST_VALUES + 1), strict=False)]
    raise TypeError(f"`{key}` cannot be a {type(value).__name__}")


def _conditions(where: Mapping[str, Any]) -> list[str]:
    """A column may be given a list of values, any of which will do."""
    conditions = []
    for column, given in where.items():
        values = plain("where", given)
        for value in values if isinstance(values, list) else [values]:
            conditions.append(f"{column}={value}")
    return conditions


def _check_names(options: Options) -> None:
    for name in options.keys() - Options.__annotations__.keys():
        near = difflib.get_close_matches(name, Options.__annotations__, n=1)
        advice = f"did you mean {near[0]!r}?" if near else "give scenario keys as set={'arrivals.rate': 0.8}"
        raise TypeError(f"unexpected keyword argument {name!r}; {advice}")


def _settings(scenario: Scenario) -> _native.Settings:
    if isinstance(scenario, str | os.PathLike):
        return _native.Settings.read(scenario)
    keys = {} if scenario is None else _dotted(scenario, "the scenario, if not a path,")
    return _native.Settings(json.dumps(keys))


def _dotted(keys: Any, what: str) -> dict[str, Any]:
    def leaves(prefix: str, table: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
        for name, value in table.items():
            if isinstance(value, Mapping):
                yield from leaves(f"{prefix}{name}.", value)
            elif value is not None:
                yield f"{prefix}{name}", value

    if not isinstance(keys, Mapping):
        raise TypeError(f"{what} must be a dict of keys, not a {type(keys).__name__}")
    dotted = {}
    for key, value in leaves("", keys):
        if key in dotted:
            raise InputError(f"`{key}` is given twice")
        dotted[key] = plain(key, value)
    return dotted
