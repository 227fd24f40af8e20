"""Keyword arguments as NAME=VALUE for each value. The library knows which options there are."""
from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping

from ._cells import word_of


def arguments_of(verb: str, options: Mapping[str, object]) -> list[str]:
    given = {name: list(_words(value)) or [""] for name, value in options.items() if value is not None}
    return [verb, *(f"{name}={word}" for name, words in given.items() for word in words)]


def _words(value: object) -> Iterator[str]:
    if isinstance(value, os.PathLike):
        yield os.fsdecode(value)
    elif isinstance(value, Mapping):
        # set={"icc": [0.01, 0.05]} is --set icc=0.01,0.05.
        yield from (f"{_escaped(str(key))}={','.join(map(_escaped, _words(own)))}" for key, own in value.items())
    elif isinstance(value, Iterable) and not isinstance(value, (str, bytes)):
        yield from (word for item in value for word in _words(item))
    else:
        yield word_of(value)


def _escaped(text: str) -> str:
    return text.replace(",", "\\,")
