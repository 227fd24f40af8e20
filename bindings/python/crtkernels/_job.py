"""Asks the library one question, gives it the columns that it wants, and copies its answer."""
from __future__ import annotations

import ctypes as c
from collections.abc import Mapping, Sequence
from typing import Any

from . import _abi
from ._abi import ColumnKind, ValueKind
from ._arguments import arguments_of
from ._cells import Cells, cells_of
from ._errors import CrtError
from ._tables import Table

GROUP_COLUMN = "(table)"

# Python handles Ctrl-C only between these waits.
_SPELL_MILLISECONDS = 50


def ask(
    verb: str, options: Mapping[str, object], tables: Sequence[Table] = (), groups: Sequence[str] = (),
) -> dict[str, Any]:
    """The tables stand one under another, and the groups, if any, name them. The option ``join`` may list tables."""
    inputs = [_Input("data", tables, groups)] if tables else []
    joins = options.get("join")
    if isinstance(joins, list):
        named = {f"table {place} of join": own for place, own in enumerate(joins, 1)}
        inputs += [_Input(name, [own]) for name, own in named.items() if isinstance(own, Table)]
        options = {**options, "join": [name if isinstance(own, Table) else own for name, own in named.items()]}
    return run(arguments_of(verb, options), inputs)


class _Input:
    def __init__(self, name: str, tables: Sequence[Table], groups: Sequence[str] = ()) -> None:
        self.name, self.tables, self.groups = name, tables, groups
        first = tables[0].names
        others = dict.fromkeys(key for table in tables if table.names != first for key in table.names)
        self.keys = first + [key for key in others if key not in first]

    def header(self) -> _abi.Header:
        names = [str(key) for key in self.keys] + ([GROUP_COLUMN] if self.groups else [])
        return _abi.Header(self.name.encode(), _abi.strings(names), len(names))

    def cells(self, wanted: list[int]) -> list[Cells]:
        """The wanted columns of each table in turn. The position after the last column stands for the table's group."""
        every: list[Cells] = []
        for t, table in enumerate(self.tables):
            own = {position: _cells(table, self.keys[position]) for position in wanted if position < len(self.keys)}
            rows = max((cells.rows for cells in own.values()), default=0)
            group = Cells(ColumnKind.CONSTANT, rows, words=list(self.groups[t:t + 1]))
            every += [own.get(position, group) for position in wanted]
        return every


def run(arguments: list[str], inputs: Sequence[_Input] = ()) -> dict[str, Any]:
    """Scalars come back as lists of one."""
    jobs = _abi.jobs()
    headers = (_abi.Header * len(inputs))(*(given.header() for given in inputs))
    lent: list[Cells] = []
    job = None
    try:
        job = jobs.start(_abi.strings(arguments), len(arguments), headers, len(inputs))
        if job is None:
            raise MemoryError("No thread could be started. Raise the limit on memory or on processes.")
        while "wanted" in (answer := _wait(jobs, job)):
            given = inputs[answer["input"][0]]
            cells = given.cells(answer["wanted"])
            lent += cells
            jobs.give(job, (_abi.Column * len(cells))(*(own.column() for own in cells)), len(given.tables))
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


def _cells(table: Table, key: object) -> Cells:
    if key in table.names:
        return cells_of(table, table.names.index(key))
    absent = Cells(ColumnKind.UNREADABLE, words=["is absent. Give every table the same columns."])
    return absent if table.names else Cells(ColumnKind.DOUBLES)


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
