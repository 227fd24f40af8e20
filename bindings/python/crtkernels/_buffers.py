"""Copies values out of Arrow's memory layout, which the dataframe interchange protocol shares."""
from __future__ import annotations

import ctypes as c
import datetime as dt
import re
import struct
import sys
from array import array
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Any
from zoneinfo import ZoneInfo

# From Arrow's formats to the array module's.
_NUMBERS = {"c": "b", "C": "B", "s": "h", "S": "H", "i": "i", "I": "I", "l": "q", "L": "Q", "f": "f", "g": "d"}
_TICKS_IN_SECOND = {"s": 1, "m": 10**3, "u": 10**6, "n": 10**9}
_EPOCH = dt.datetime(1970, 1, 1)
_LONGEST_INLINE_VIEW = 12


class Categories(list[Any]):
    """Each row's category. They are never taken for numbers."""


class Unreadable(Exception):
    """Its message ends the sentence "Column 'x' ..."."""


@dataclass(frozen=True)
class Chunk:
    """Some rows of a column. The buffers are addresses, in Arrow's order, but without the first, which marks nulls."""

    format: str
    start: int
    count: int
    buffers: Sequence[int]
    present: Sequence[bool] | None = None

    def values(self) -> Sequence[Any]:
        """A missing value is None. Whatever lies in its place is not looked at, since it may be anything."""
        form = self.format
        if form == "n" or self.count == 0:
            return [None] * self.count
        if form in _NUMBERS:
            return self._masked(self.numbers(_NUMBERS[form]))
        if form == "b":
            return self._masked(bits_at(self.buffers[0], self.start, self.count))
        if form in ("u", "U", "vu"):
            return converted(self._texts(), lambda text: text.decode(errors="surrogateescape"))
        if form in ("z", "Z", "vz"):
            return self._texts()
        if form == "e":
            return converted(self._records(2), lambda half: struct.unpack("e", half)[0])
        if form.startswith("w:"):
            return self._records(int(form[2:]))
        if form.startswith("d:"):
            return self._decimals(*map(int, form[2:].split(",")))
        if form[:2] in ("td", "ts", "tD", "tt"):
            return self._times()
        raise Unreadable("holds collections or intervals")

    def numbers(self, code: str) -> array[Any]:
        return numbers_at(self.buffers[0], code, self.start, self.count)

    def _masked(self, values: Sequence[Any]) -> Sequence[Any]:
        return values if self.present is None else [own if has else None for own, has in zip(values, self.present)]

    def _records(self, width: int) -> Sequence[Any]:
        data = _bytes_at(self.buffers[0] + self.start * width, self.count * width)
        return self._masked([data[row * width:(row + 1) * width] for row in range(self.count)])

    def _texts(self) -> Sequence[Any]:
        if self.format.startswith("v"):
            return converted(self._records(16), self._viewed)
        ends = numbers_at(self.buffers[0], "i" if self.format.islower() else "q", self.start, self.count + 1)
        first = ends[0]
        data = _bytes_at(self.buffers[1] + first, ends[-1] - first)
        return self._masked([data[start - first:end - first] for start, end in pairwise(ends)])

    def _viewed(self, view: bytes) -> bytes:
        length, _, buffer, offset = struct.unpack("4i", view)
        is_inline = length <= _LONGEST_INLINE_VIEW
        return view[4:4 + length] if is_inline else _bytes_at(self.buffers[1 + buffer] + offset, length)

    def _decimals(self, _precision: int, scale: int, bits: int = 128) -> Sequence[Any]:
        wholes = converted(self._records(bits // 8), lambda own: int.from_bytes(own, sys.byteorder, signed=True))
        return converted(wholes, lambda whole: whole / 10**scale if scale > 0 else whole * 10**-scale)

    def _times(self) -> Sequence[Any]:
        kind, unit = self.format[1], self.format[2]
        ticks = self._masked(self.numbers("i" if self.format in ("tdD", "tts", "ttm") else "q"))
        try:
            spans = converted(ticks, lambda count: _span(count, unit))
            if kind in "Dt":
                return spans
            if kind == "d":
                return converted(spans, lambda span: (_EPOCH + span).date())
            if not self.format[4:]:
                return converted(spans, lambda span: _EPOCH + span)
            zone = _zone(self.format[4:])
            return converted(spans, lambda span: (_EPOCH.replace(tzinfo=dt.UTC) + span).astimezone(zone))
        except OverflowError:
            raise Unreadable("holds a date outside the years 1 to 9999") from None


def numbers_at(address: int, code: str, start: int, count: int) -> array[Any]:
    width = array(code).itemsize
    return array(code, _bytes_at(address + start * width, count * width))


def bits_at(address: int, start: int, count: int) -> list[bool]:
    data = _bytes_at(address + start // 8, (start % 8 + count + 7) // 8)
    digits = f"{int.from_bytes(data, 'little'):0{8 * len(data)}b}"[::-1]
    return [digit == "1" for digit in digits[start % 8:start % 8 + count]]


def converted(values: Sequence[Any], convert: Callable[[Any], Any]) -> list[Any]:
    """Converts each different value once, and leaves None as it is."""
    known = {value: None if value is None else convert(value) for value in set(values)}
    return list(map(known.__getitem__, values))


def concatenated(chunks: Iterable[Sequence[Any]]) -> Sequence[Any]:
    """Arrays stay an array, and categories stay categories."""
    parts = [chunk for chunk in chunks if len(chunk) > 0]
    if len(parts) == 1:
        return parts[0]
    arrays = [part for part in parts if isinstance(part, array)]
    if arrays and len(arrays) == len(parts):
        return array(arrays[0].typecode, b"".join(arrays))
    return like(parts[0] if parts else [], chain.from_iterable(parts))


def like(original: Sequence[Any], values: Iterable[Any]) -> list[Any]:
    """The values, as categories if the original's were."""
    return Categories(values) if isinstance(original, Categories) else list(values)


def _bytes_at(address: int, size: int) -> bytes:
    return (c.c_char * size).from_address(address).raw if size > 0 else b""


def _span(count: int, unit: str) -> dt.timedelta:
    return dt.timedelta(count) if unit == "D" else dt.timedelta(microseconds=count * 10**6 // _TICKS_IN_SECOND[unit])


def _zone(name: str) -> dt.tzinfo:
    if offset := re.fullmatch(r"(?:UTC)?(?:([+-])(\d\d):?(\d\d))?", name):
        sign, hours, minutes = offset.groups("0")
        return dt.timezone(dt.timedelta(hours=int(hours), minutes=int(minutes)) * (-1 if sign == "-" else 1))
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError):
        raise Unreadable(f"is in the time zone '{name}', which this system does not know") from None
