"""Reads what offers Arrow's C stream or C array, as polars, pyarrow and DuckDB do. It needs none of them."""
from __future__ import annotations

import ctypes as c
import weakref
from bisect import bisect_right
from collections.abc import Sequence
from typing import Any

from ._buffers import Categories, Chunk, bits_at, concatenated, converted, like
from ._errors import CrtError


class _Schema(c.Structure):
    pass


class _Array(c.Structure):
    pass


_Schema._fields_ = [
    ("format", c.c_char_p),
    ("name", c.c_char_p),
    ("metadata", c.c_void_p),
    ("flags", c.c_int64),
    ("n_children", c.c_int64),
    ("children", c.POINTER(c.POINTER(_Schema))),
    ("dictionary", c.POINTER(_Schema)),
    ("release", c.CFUNCTYPE(None, c.c_void_p)),
    ("private_data", c.c_void_p),
]

_Array._fields_ = [
    ("length", c.c_int64),
    ("null_count", c.c_int64),
    ("offset", c.c_int64),
    ("n_buffers", c.c_int64),
    ("n_children", c.c_int64),
    ("buffers", c.POINTER(c.c_void_p)),
    ("children", c.POINTER(c.POINTER(_Array))),
    ("dictionary", c.POINTER(_Array)),
    ("release", c.CFUNCTYPE(None, c.c_void_p)),
    ("private_data", c.c_void_p),
]


class _Stream(c.Structure):
    _fields_ = [
        ("get_schema", c.CFUNCTYPE(c.c_int, c.c_void_p, c.c_void_p)),
        ("get_next", c.CFUNCTYPE(c.c_int, c.c_void_p, c.c_void_p)),
        ("get_last_error", c.CFUNCTYPE(c.c_char_p, c.c_void_p)),
        ("release", c.CFUNCTYPE(None, c.c_void_p)),
        ("private_data", c.c_void_p),
    ]


_address_in = c.PYFUNCTYPE(c.c_void_p, c.py_object, c.c_char_p)(("PyCapsule_GetPointer", c.pythonapi))


def offers_arrow(data: object) -> bool:
    return hasattr(type(data), "__arrow_c_stream__") or hasattr(type(data), "__arrow_c_array__")


class ArrowData:
    """A table or one column. A stream may be good for only one reading, so all its batches are taken at once."""

    def __init__(self, data: Any) -> None:
        # A capsule releases what it holds when it is collected.
        if hasattr(type(data), "__arrow_c_stream__"):
            self._capsules = [data.__arrow_c_stream__()]
            self._take_batches(_Stream.from_address(_address_in(self._capsules[0], b"arrow_array_stream")))
        else:
            self._capsules = list(data.__arrow_c_array__())
            self._schema = _Schema.from_address(_address_in(self._capsules[0], b"arrow_schema"))
            self._batches = [_Array.from_address(_address_in(self._capsules[1], b"arrow_array"))]

    def names(self) -> list[str] | None:
        """The table's columns, or None if it is not a table."""
        if self._schema.format != b"+s":
            return None
        fields = self._schema.children[:self._schema.n_children] if self._schema.n_children else []
        return [(field.contents.name or b"").decode(errors="surrogateescape") for field in fields]

    def values(self) -> Sequence[Any]:
        return concatenated(_values(self._schema, batch, 0, batch.length) for batch in self._batches)

    def column(self, position: int) -> Sequence[Any]:
        def of(batch: _Array) -> Sequence[Any]:
            field, child = self._schema.children[position].contents, batch.children[position].contents
            values = _values(field, child, batch.offset, batch.length)
            rows = _present(batch, batch.offset, batch.length)
            return values if rows is None else like(values, (own if has else None for own, has in zip(values, rows)))

        return concatenated(map(of, self._batches))

    def _take_batches(self, stream: _Stream) -> None:
        taken: list[_Schema | _Array] = []
        weakref.finalize(self, _release, taken)

        def take(function: Any, target: _Schema | _Array) -> bool:
            if function(c.addressof(stream), c.addressof(target)) != 0:
                reason = (stream.get_last_error(c.addressof(stream)) or b"").decode(errors="replace")
                raise CrtError("invalid-data", f"The data's Arrow stream failed: {reason}")
            taken.append(target)
            return bool(target.release)

        self._schema, self._batches = _Schema(), []
        take(stream.get_schema, self._schema)
        while take(stream.get_next, batch := _Array()):
            self._batches.append(batch)


def _release(taken: list[_Schema | _Array]) -> None:
    for own in taken:
        if own.release:
            own.release(c.addressof(own))


def _present(array: _Array, start: int, count: int) -> list[bool] | None:
    has_nulls = array.null_count != 0 and array.n_buffers > 0 and array.buffers[0]
    return bits_at(array.buffers[0], start, count) if has_nulls else None


def _values(schema: _Schema, array: _Array, skipped: int, count: int) -> Sequence[Any]:
    start = array.offset + skipped
    if schema.format == b"+r":
        ends, runs = (_whole(schema.children[part].contents, array.children[part].contents) for part in (0, 1))
        return like(runs, (runs[bisect_right(ends, row)] for row in range(start, start + count)))
    buffers = [array.buffers[number] or 0 for number in range(1, array.n_buffers)]
    values = Chunk(schema.format.decode(), start, count, buffers, _present(array, start, count)).values()
    if not schema.dictionary:
        return values
    return Categories(converted(values, _whole(schema.dictionary.contents, array.dictionary.contents).__getitem__))


def _whole(schema: _Schema, array: _Array) -> Sequence[Any]:
    return _values(schema, array, 0, array.length)
