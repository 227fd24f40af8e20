"""Columns in the library's terms. numpy and pandas are used only on their own objects, so neither is required."""
from __future__ import annotations

import datetime as dt
import math
import numbers
import sys
from array import array
from collections.abc import Collection, Iterable, Mapping, Set
from dataclasses import dataclass, field
from typing import Any

from . import _abi
from ._abi import ColumnKind
from ._buffers import Categories, Unreadable
from ._tables import Table

# Past this, different ids could be one double.
_LARGEST_EXACT = 2**53
_EPOCH = dt.datetime(1970, 1, 1)


@dataclass
class Cells:
    kind: ColumnKind
    rows: int = 0
    values: Any = None
    """A contiguous array of numpy's or of the standard library's."""
    words: list[str] = field(default_factory=list)

    def column(self) -> _abi.Column:
        if self.values is None:
            address = None
        else:
            address = self.values.buffer_info()[0] if isinstance(self.values, array) else self.values.ctypes.data
        words = _abi.strings(self.words) if self.words else None
        return _abi.Column(self.kind, self.rows, 0, len(self.words), address, words, None)


def cells_of(table: Table, position: int) -> Cells:
    try:
        return _of_column(table.column(position))
    except Unreadable as fault:
        return Cells(ColumnKind.UNREADABLE, words=[f"{fault}. Give one number, word or date for each row."])


def _of_column(column: Any) -> Cells:
    if isinstance(column, Categories):
        return _of_words(column, ColumnKind.CATEGORIES)
    if isinstance(column, array) and column.typecode == "d":
        return Cells(ColumnKind.DOUBLES, len(column), column)
    is_sequence = isinstance(column, Collection) and not isinstance(column, (str, bytes, Mapping, Set))
    if not is_sequence or getattr(column, "ndim", 1) != 1:
        raise Unreadable("is not one sequence of values")
    pandas, numpy = sys.modules.get("pandas"), sys.modules.get("numpy")
    if pandas and isinstance(column, (pandas.Series, pandas.Index, pandas.api.extensions.ExtensionArray)):
        return _of_series(pandas, numpy, column if isinstance(column, pandas.Series) else pandas.Series(column))
    if numpy and isinstance(column, numpy.ndarray):
        return _of_array(numpy, column)
    return _of_objects(list(column))


def _of_series(pandas: Any, numpy: Any, series: Any) -> Cells:
    if isinstance(series.dtype, pandas.CategoricalDtype):
        codes = numpy.ascontiguousarray(series.cat.codes, numpy.int32)
        return Cells(ColumnKind.CATEGORIES, len(codes), codes, [word_of(level) for level in series.cat.categories])
    if isinstance(series.dtype, pandas.DatetimeTZDtype):
        series = series.dt.tz_localize(None)
    if isinstance(series.dtype, numpy.dtype):
        return _of_array(numpy, series.to_numpy())
    return _of_objects(series.to_numpy(dtype=object, na_value=None).tolist())


def _of_array(numpy: Any, values: Any) -> Cells:
    def cells(kind: ColumnKind, converted: Any, dtype: Any, *words: str) -> Cells:
        return Cells(kind, len(values), numpy.require(converted, dtype, ["C", "A"]), list(words))

    kind = values.dtype.kind
    if numpy.ma.is_masked(values):
        return _of_objects([None if hidden else value for value, hidden in zip(values.data, values.mask)])
    if kind == "b":
        return cells(ColumnKind.CATEGORIES, values, numpy.int32, "False", "True")
    if kind == "M":
        return cells(ColumnKind.DAYS, (values - numpy.datetime64(0, "D")) / numpy.timedelta64(1, "D"), numpy.float64)
    if kind == "m":
        return cells(ColumnKind.MINUTES, values / numpy.timedelta64(1, "m"), numpy.float64)
    largest = max(int(values.max(initial=0)), -int(values.min(initial=0))) if kind in "iu" else math.inf
    if largest < 2**31:
        return cells(ColumnKind.INTEGERS, values, numpy.int32)
    if kind == "f" or largest < _LARGEST_EXACT:
        return cells(ColumnKind.DOUBLES, values, numpy.float64)
    return _of_objects(values.tolist())


def _of_objects(values: list[Any]) -> Cells:
    """Numbers if all are, and otherwise the text that a file would hold."""
    kinds = set(map(type, values)) - {type(None)}
    if any(issubclass(kind, Iterable) and not issubclass(kind, (str, bytes)) or kind is complex for kind in kinds):
        raise Unreadable("holds collections or complex numbers")
    if bool not in kinds and all(issubclass(kind, numbers.Real) for kind in kinds):
        doubles = array("d", [math.nan if value is None else value for value in values])
        if kinds <= {float} or not any(abs(number) >= _LARGEST_EXACT for number in set(doubles)):
            return Cells(ColumnKind.DOUBLES, len(values), doubles)
    for time, column_kind in [(dt.timedelta, ColumnKind.MINUTES), (dt.date, ColumnKind.DAYS)]:
        if any(issubclass(kind, time) for kind in kinds) and all(isinstance(v, time) or _is_missing(v) for v in values):
            return Cells(column_kind, len(values), array("d", map(_time_as_number, values)))
    return _of_words(values, ColumnKind.TEXT)


def _time_as_number(time: Any) -> float:
    """Minutes, or days as the clock showed them."""
    if _is_missing(time):
        return math.nan
    if isinstance(time, dt.timedelta):
        return time.total_seconds() / 60
    clock = time.replace(tzinfo=None) if isinstance(time, dt.datetime) else dt.datetime.combine(time, dt.time())
    return (clock - _EPOCH) / dt.timedelta(days=1)


def _of_words(values: list[Any], kind: ColumnKind) -> Cells:
    words: dict[str, int] = {}

    def code_of(value: Any) -> int:
        return -1 if _is_missing(value) else words.setdefault(word_of(value), len(words))

    # Text is spelled once for each different value. Other values may be equal and yet be spelled apart, as 1 and True.
    is_text = set(map(type, values)) <= {str, type(None)}
    coded = {value: code_of(value) for value in dict.fromkeys(values)}.__getitem__ if is_text else code_of
    codes = array("i", map(coded, values))
    return Cells(kind, len(values), codes, list(words))


def _is_missing(value: Any) -> bool:
    """NaN and NaT differ from themselves, and pandas' NA will not say."""
    return value is None or type(value).__name__ == "NAType" or bool(value != value)


def word_of(value: object) -> str:
    """A value as the library spells it, so that 1 and 1.0 are one id."""
    if isinstance(value, bytes):
        return value.decode(errors="surrogateescape")
    if isinstance(value, float) and value.is_integer() and abs(value) < _LARGEST_EXACT:
        return str(int(value))
    return str(value)
