"""The library spells each group, cluster and stratum as text. This gives them back as the caller's own values."""
from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ._arguments import arguments_of
from ._cells import Table
from ._job import ask

_EXACT_TYPES: dict[str, Callable[[str], Any]] = {"int32": int, "int64": int, "float64": float}


def restore_ids(frames: Mapping[str, dict[str, list[Any]]], tables: Sequence[Table], **sources: object) -> None:
    """Each source is a field's column in the table, or its values by their spelling. A file's ids stay text."""
    for field, source in sources.items():
        if source is not None and tables:
            own = _reader(tables[0], source)
            for frame in frames.values():
                if field in frame:
                    frame[field] = [own(word) for word in frame[field]]


def _reader(table: Table, source: object) -> Callable[[str], Any]:
    """Arrays of integers and doubles are spelled without loss, which saves reading them again."""
    if isinstance(source, str) and source in table.keys():
        dtype = str(getattr(table[source], "dtype", ""))
        if dtype in _EXACT_TYPES:
            return _EXACT_TYPES[dtype]
    known = source if isinstance(source, Mapping) else _by_spelling(table, source)
    return lambda word: known.get(word, word)


def _by_spelling(table: Table, name: object) -> dict[str, Any]:
    found = ask(arguments_of("different_ids", {"column": name}), [table])["frames"]["cells"]
    if not found["id"]:
        return {}
    column = table[list(table.keys())[found["column"][0]]]
    return dict(zip(found["id"], _values_at(column, found["row"])))


def _values_at(column: Any, rows: list[int]) -> list[Any]:
    """By position, and as Python's own types, except that numpy's dates would become numbers so."""
    if not hasattr(column, "take"):
        values = list(column)
        return [values[row] for row in rows]
    taken = column.take(rows)
    return list(taken if taken.dtype.kind in "Mm" else taken.tolist())
