"""Traces and processor tables in memory. Only their form changes here: the readers of files judge them.

NumPy, pandas, Polars and Arrow are recognised by what their objects can do, so none is required.
"""

from __future__ import annotations

import csv
import datetime
import io
import numbers
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from ._errors import InputError

# NumPy's letter for a kind of number with the bytes of 64-bit values, or else the cells as text.
Column: TypeAlias = tuple[str, bytes] | list[str]


def trace(data: Any, arguments: dict[str, Any]) -> bytes | list[tuple[str, Column]]:
    """A file's contents, or named columns. Updates the column arguments in `arguments` to match."""
    if hasattr(data, "read"):
        return _contents(data)
    if _is_bare_columns(data):
        columns = []
        for number, (role, values) in enumerate(zip(("time", "size"), data, strict=True), start=1):
            # A series keeps its name, which may hold its unit.
            columns.append((_name(getattr(values, "name", None)) or role, values))
            if role == "time" or "latency" not in arguments:
                arguments.setdefault(role, number)
    else:
        columns = _columns(data, "`trace`", ", or a tuple of arrival times and sizes")
    labels = [label for label, _ in columns]
    for name in ("time", "size", "latency", "prompt", "output", "ttft"):
        # In a frame whose columns are labelled 0, 1, 2, `size=1` means the label, as it does in pandas.
        if isinstance(arguments.get(name), numbers.Integral) and arguments[name] in labels:
            arguments[name] = labels.index(arguments[name]) + 1
    return [(_name(label), _column(label, values)) for label, values in columns]


def table(data: Any, argument: str) -> bytes:
    """A file's contents, or columns as CSV."""
    if hasattr(data, "read"):
        return _contents(data)
    if isinstance(data, list) and data and all(isinstance(row, Mapping) for row in data):
        data = {name: [row.get(name) for row in data] for name in {key: 0 for row in data for key in row}}
    columns = _columns(data, f"`{argument}`")
    cells = [_texts(label, values) for label, values in columns]
    if len({len(column) for column in cells}) > 1:
        raise InputError(f"the columns of `{argument}` differ in length")
    file = io.StringIO()
    csv.writer(file).writerows([[_name(label) for label, _ in columns], *zip(*cells, strict=True)])
    return file.getvalue().encode()


def _contents(file: Any) -> bytes:
    contents = file.read()
    return contents.encode() if isinstance(contents, str) else bytes(contents)


def _is_bare_columns(data: Any) -> bool:
    # Two plain lists in a list could as well be two jobs.
    is_arrays = isinstance(data, list) and all(hasattr(column, "shape") for column in data)
    return (isinstance(data, tuple) or is_arrays) and len(data) == 2


def _columns(data: Any, what: str, other_forms: str = "") -> list[tuple[Any, Any]]:
    if isinstance(data, Mapping):
        return list(data.items())
    if hasattr(data, "iloc"):
        frame = data.to_frame(data.name or "size") if data.ndim == 1 else data
        levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
        meaningful = [level for level in levels if level.name is not None or _holds_times(level)]
        index = [(level.name or "time", level) for level in meaningful if level.name not in frame.columns]
        # Last, so that the columns keep their numbers.
        return [*frame.items(), *index]
    if names := getattr(getattr(data, "dtype", None), "names", None):
        return [(name, data[name]) for name in names]
    if hasattr(data, "column_names") or hasattr(data, "get_columns"):
        return [(name, data[name]) for name in getattr(data, "column_names", None) or data.columns]
    if getattr(data, "ndim", None) == 2:
        if data.shape[1] > max(data.shape[0], 100):
            raise InputError(
                f"{what} needs a row for each entry, but its shape is {data.shape}; transpose it"
            )
        return [(None, column) for column in data.T]
    raise TypeError(
        f"{what} must be a path, an open file, a data frame, a dict of columns{other_forms}; "
        f"this {type(data).__name__} is none of them"
    )


def _holds_times(index: Any) -> bool:
    # Whole numbers are most likely what is left of the rows' numbers.
    return index.dtype.kind in "Mmf" or hasattr(index, "to_timestamp")


def _name(label: Any) -> str:
    return "" if label is None or isinstance(label, numbers.Integral) else str(label)


def _column(label: Any, values: Any) -> Column:
    if not hasattr(values, "__array__") or hasattr(values, "recordmask"):
        return _texts(label, values)
    try:
        import numpy
    except ImportError:
        return _texts(label, values)
    # A zoned column of pandas would otherwise become an array of objects.
    is_zoned = getattr(getattr(values, "dtype", None), "tz", None) is not None
    array = numpy.asarray(values, dtype=f"datetime64[{values.dtype.unit}]" if is_zoned else None)
    kind = array.dtype.kind
    if array.ndim != 1 and hasattr(values, "to_list"):
        # A frame's column of lists or structures, which need not be one that is read.
        return _texts(label, values.to_list())
    if array.ndim != 1:
        raise InputError(f"the column {label!r} must have one dimension, not {array.ndim}")
    if kind == "f":
        return kind, array.astype("float64").tobytes()
    if kind in "iu" and (array <= 2**63 - 1).all():
        return "i", array.astype("int64").tobytes()
    if kind in "Mm":
        nanoseconds = array.astype(f"{kind}8[ns]")
        # NumPy wraps around without a word beyond the year 2262.
        if numpy.array_equal(nanoseconds.astype(array.dtype), array, equal_nan=True):
            return kind, nanoseconds.tobytes()
    return _texts(label, array)


def _texts(label: Any, values: Any) -> list[str]:
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise TypeError(f"the column {label!r} must be a sequence, not a {type(values).__name__}")
    for unpack in ("tolist", "to_pylist"):
        # A masked entry becomes None here. NumPy would turn nanosecond times into bare integers.
        if hasattr(values, unpack) and getattr(getattr(values, "dtype", None), "kind", "") not in ("M", "m"):
            return [_text(value) for value in getattr(values, unpack)()]
    return [_text(value) for value in values]


def _text(value: Any) -> str:
    match value:
        case str():
            return value
        case None:
            return ""
        case bytes():
            return value.decode(errors="replace")
        case datetime.timedelta():
            return (
                f"{value // datetime.timedelta(microseconds=1) * 1000 + getattr(value, 'nanoseconds', 0)}ns"
            )
        case float():
            return float.__repr__(value)
    text = str(value)
    # The missing values of pandas and NumPy.
    return "" if text in ("<NA>", "NaT", "--") else text
