"""Any kind of frame, as names and the columns at their positions."""
from __future__ import annotations

import sys
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, Protocol

from . import _interchange
from ._arrow import ArrowData, offers_arrow
from ._buffers import Unreadable


class Keyed(Protocol):
    """A pandas frame, or a mapping from names to arrays, series or lists."""

    def keys(self) -> Collection[Any]: ...

    def __getitem__(self, name: Any, /) -> Any: ...


class ArrowStream(Protocol):
    """A frame of polars, a table of pyarrow, and the like."""

    def __arrow_c_stream__(self) -> object: ...


class Interchanged(Protocol):
    """A frame that offers the dataframe interchange protocol."""

    def __dataframe__(self) -> object: ...


Frame = Keyed | ArrowStream | Interchanged


@dataclass(frozen=True)
class Table:
    names: list[Any]
    column: Callable[[int], Any]
    """Gives a sequence of Python's, numpy's or pandas's, or raises Unreadable."""


EMPTY = Table([], [].__getitem__)


def table_of(data: Any) -> Table | None:
    """None if it is not a frame. A pandas frame is read as itself, which copies less than its protocols would."""
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(data, pandas.DataFrame) or isinstance(data, Mapping):
        return _keyed(data)
    if offers_arrow(data) and not (pandas and isinstance(data, pandas.Series)):
        arrow = ArrowData(data)
        return None if (names := arrow.names()) is None else Table(names, arrow.column)
    if hasattr(type(data), "__dataframe__"):
        frame = data.__dataframe__()
        return Table(list(frame.column_names()), lambda position: _interchanged(frame, position))
    return _keyed(data) if hasattr(data, "keys") else None


def _keyed(data: Any) -> Table:
    names = list(data.keys())
    return Table(names, lambda position: _without_arrow(data[names[position]]))


def _without_arrow(column: Any) -> Any:
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(column, (pandas.Series, pandas.Index, pandas.api.extensions.ExtensionArray)):
        is_dictionary = hasattr(getattr(column.dtype, "pyarrow_dtype", None), "index_type")
        return ArrowData(getattr(column, "array", column).__arrow_array__()).values() if is_dictionary else column
    return ArrowData(column).values() if offers_arrow(column) and getattr(column, "ndim", 1) == 1 else column


def _interchanged(frame: Any, position: int) -> Any:
    try:
        return _interchange.values_of(frame.get_column(position))
    except (NotImplementedError, ValueError, TypeError, RuntimeError) as failure:
        raise Unreadable(f"is of a type that its frame cannot hand over ({failure})") from failure
