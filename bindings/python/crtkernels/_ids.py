"""The library spells each group, cluster and stratum as text. This gives them back as the caller's own values."""
from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ._job import ask
from ._tables import Table

_EXACT_TYPES: dict[str, Callable[[str], Any]] = {"int32": int, "int64": int, "float64": float}


def restore_ids(frames: Mapping[str, dict[str, list[Any]]], tables: Sequence[Table], **sources: object) -> None:
    """Each source is a field's column in the first of the tables that has it, or its values by their spelling.

    A file's ids stay text.
    """
    for field, source in sources.items():
        having = [frame for frame in frames.values() if field in frame]
        if source is not None and having:
            own = _by_spelling(source) if isinstance(source, Mapping) else _reader(tables, source)
            for frame in having:
                frame[field] = [own(word) for word in frame[field]]


def _by_spelling(known: Mapping[str, Any]) -> Callable[[str], Any]:
    return lambda word: known.get(word, word)


def _reader(tables: Sequence[Table], name: object) -> Callable[[str], Any]:
    for table in tables:
        # Arrays of integers and doubles are spelled without loss, which saves reading them again.
        dtype = str(getattr(table.column(table.names.index(name)), "dtype", "")) if name in table.names else ""
        if dtype in _EXACT_TYPES:
            return _EXACT_TYPES[dtype]
        found = ask("different_ids", {"column": name}, [table])["frames"]["cells"]
        if found["id"]:
            return _by_spelling(dict(zip(found["id"], _values_at(table.column(found["column"][0]), found["row"]))))
    return str


def _values_at(column: Any, rows: list[int]) -> list[Any]:
    """By position, and as Python's own types, except that numpy's dates would become numbers so."""
    if not hasattr(column, "take"):
        values = list(column)
        return [values[row] for row in rows]
    taken = column.take(rows)
    return list(taken if taken.dtype.kind in "Mm" else taken.tolist())
