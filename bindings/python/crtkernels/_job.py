"""Asks the library one question, gives it the columns that it wants, and copies its answer."""
from __future__ import annotations

import ctypes as c
from collections.abc import Hashable, Sequence
from typing import Any

from . import _abi
from ._abi import ColumnKind, ValueKind
from ._cells import Cells, Table, cells_of
from ._errors import CrtError

GROUP_COLUMN = "(table)"

# Python handles Ctrl-C only between these waits.
_SPELL_MILLISECONDS = 50


def ask(arguments: list[str], tables: Sequence[Table] = (), groups: Sequence[str] = ()) -> dict[str, Any]:
    """The tables stand one under another, and the groups, if any, name them. Scalars come back as lists of one."""
    jobs = _abi.jobs()
    keys = list(tables[0].keys()) if tables else []
    header = [str(key) for key in keys] + ([GROUP_COLUMN] if groups else [])
    lent: list[Cells] = []
    job = None
    try:
        job = jobs.start(_abi.strings(arguments), len(arguments), _abi.strings(header) if tables else None, len(header))
        if job is None:
            raise MemoryError("No thread could be started.")
        while "wanted" in (answer := _wait(jobs, job)):
            wanted = [keys[position] if position < len(keys) else None for position in answer["wanted"]]
            cells = [own for t, table in enumerate(tables) for own in _cells(table, wanted, groups[t:t + 1])]
            lent += cells
            jobs.give(job, (_abi.Column * len(cells))(*(own.column() for own in cells)), len(tables))
    finally:
        if job is not None:
            jobs.end(job)
    if "cause" in answer:
        raise CrtError(answer["cause"][0], answer["message"][0])
    return answer


def _wait(jobs: _abi.Jobs, job: int) -> dict[str, Any]:
    while not (message := jobs.wait(job, _SPELL_MILLISECONDS)):
        pass
    return {field.name.decode(): _copy(field, field.name == b"document") for field in _items(message.contents)}


def _cells(table: Table, wanted: list[Hashable], group: Sequence[str]) -> list[Cells]:
    absent = Cells(ColumnKind.UNREADABLE, words=["is absent. Give every table the same columns."])
    own = {key: cells_of(table[key]) if key in table.keys() else absent for key in wanted if key is not None}
    rows = max((cells.rows for cells in own.values()), default=0)
    return [Cells(ColumnKind.CONSTANT, rows, words=list(group)) if key is None else own[key] for key in wanted]


def _items(value: _abi.Value) -> Any:
    return (_abi.Value * value.length).from_address(value.items)


def _copy(value: _abi.Value, as_json: bool) -> Any:
    if value.kind == ValueKind.NULL:
        return None
    if value.kind == ValueKind.OBJECT:
        return {item.name.decode(): _copy(item, as_json) for item in _items(value)}
    if value.kind == ValueKind.ARRAY:
        return [_copy(item, as_json) for item in _items(value)]
    return _vector(value)[0] if as_json else _vector(value)


def _vector(value: _abi.Value) -> list[Any]:
    """A missing number is NaN, and anything else that is missing is None."""
    if value.kind == ValueKind.STRINGS:
        texts = c.cast(value.items, c.POINTER(c.c_char_p))[:value.length]
        return [None if text is None else text.decode() for text in texts]
    numbers: list[float] = c.cast(value.items, c.POINTER(c.c_double))[:value.length]
    if value.kind == ValueKind.NUMBERS:
        return numbers
    convert = bool if value.kind == ValueKind.FLAGS else int
    return [convert(number) if number == number else None for number in numbers]
