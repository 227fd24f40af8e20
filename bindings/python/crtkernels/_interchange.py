"""Reads a column of the dataframe interchange protocol."""
from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ._buffers import Categories, Chunk, Unreadable, bits_at, concatenated, converted, numbers_at

# The protocol's kinds of value, ways to mark a missing one, and devices.
_UNSIGNED, _BOOLEAN, _STRING, _CATEGORICAL = 1, 20, 21, 23
_BY_SENTINEL, _BY_BITS, _BY_BYTES = 2, 3, 4
_CPU = 1

# A whole number's format in Arrow and in the array module, by its bits.
_INTEGERS = {8: ("c", "b"), 16: ("s", "h"), 32: ("i", "i"), 64: ("l", "q")}


def values_of(column: Any) -> Sequence[Any]:
    return concatenated(_values(chunk) for chunk in column.get_chunks() if chunk.size() > 0)


def _values(column: Any) -> Sequence[Any]:
    kind, bits, form, order = column.dtype
    if order == (">" if sys.byteorder == "little" else "<"):
        raise Unreadable("is in another machine's byte order")

    # These own the memory, so they are kept until it has been copied.
    buffers = column.get_buffers()
    addresses = [_address(buffers["data"])]
    if kind == _STRING:
        form, addresses = "u" if buffers["offsets"][1][1] == 32 else "U", [_address(buffers["offsets"]), *addresses]
    elif kind == _BOOLEAN:
        form = "b" if bits == 1 else "C"
    elif kind == _CATEGORICAL:
        code_kind, bits = buffers["data"][1][:2]
        form = _INTEGERS[bits][0].upper() if code_kind == _UNSIGNED else _INTEGERS[bits][0]
    chunk = Chunk(form, column.offset, column.size(), addresses)
    values = replace(chunk, present=_present(column, chunk, bits, buffers["validity"])).values()
    if kind != _CATEGORICAL:
        return converted(values, bool) if kind == _BOOLEAN else values
    levels = column.describe_categorical["categories"]
    return Categories(values if levels is None else converted(values, values_of(levels).__getitem__))


def _present(column: Any, chunk: Chunk, bits: int, mask: Any) -> list[bool] | None:
    way, missing = column.describe_null
    marks: Sequence[Any]
    if way == _BY_SENTINEL:
        code = _INTEGERS[bits][1]
        marks = chunk.numbers(code if missing < 0 else code.upper())
    elif way == _BY_BITS and mask is not None:
        marks = bits_at(_address(mask), chunk.start, chunk.count)
    elif way == _BY_BYTES and mask is not None:
        marks = numbers_at(_address(mask), "B", chunk.start, chunk.count)
    else:
        return None
    return [mark != missing for mark in marks]


def _address(described: Any) -> int:
    buffer = described[0]
    if buffer.__dlpack_device__()[0] != _CPU:
        raise Unreadable("is not in the computer's main memory")
    return int(buffer.ptr)
