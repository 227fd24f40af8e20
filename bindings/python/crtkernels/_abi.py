"""The declarations of bindings/r/src/crt_jobs.h, and the library that has them."""
from __future__ import annotations

import ctypes as c
import os
import shutil
import tempfile
from enum import IntEnum
from pathlib import Path
from typing import NamedTuple

JOBS_VERSION = 1


class ColumnKind(IntEnum):
    DOUBLES = 0
    INTEGERS = 1
    TEXT = 2
    CATEGORIES = 3
    DAYS = 4
    MINUTES = 5
    CONSTANT = 6
    UNREADABLE = 7


class ValueKind(IntEnum):
    NULL = 0
    NUMBERS = 1
    WHOLE_NUMBERS = 2
    FLAGS = 3
    STRINGS = 4
    ARRAY = 5
    OBJECT = 6


class Column(c.Structure):
    _fields_ = [
        ("kind", c.c_int32),
        ("rows", c.c_int32),
        ("first_code", c.c_int32),
        ("n_words", c.c_int32),
        ("values", c.c_void_p),
        ("words", c.POINTER(c.c_char_p)),
        ("labelled", c.c_void_p),
    ]


class Value(c.Structure):
    _fields_ = [("kind", c.c_int32), ("length", c.c_int32), ("name", c.c_char_p), ("items", c.c_void_p)]


class Jobs(c.Structure):
    """ctypes releases the GIL around each of these."""

    _fields_ = [
        ("start", c.CFUNCTYPE(c.c_void_p, c.POINTER(c.c_char_p), c.c_int32, c.POINTER(c.c_char_p), c.c_int32)),
        ("wait", c.CFUNCTYPE(c.POINTER(Value), c.c_void_p, c.c_int32)),
        ("give", c.CFUNCTYPE(None, c.c_void_p, c.POINTER(Column), c.c_int32)),
        ("end", c.CFUNCTYPE(None, c.c_void_p)),
    ]


class _Loaded(NamedTuple):
    process: int
    file: Path
    jobs: Jobs


_loaded: _Loaded | None = None


def jobs() -> Jobs:
    """The library's runtime does not survive a fork, so a forked child loads a copy with a runtime of its own."""
    global _loaded
    if _loaded is None:
        file = _widest_build()
        _loaded = _Loaded(os.getpid(), file, _load(file))
    elif _loaded.process != os.getpid():
        with tempfile.TemporaryDirectory(prefix="crtkernels") as folder:
            _loaded = _Loaded(os.getpid(), _loaded.file, _load(shutil.copy(_loaded.file, folder)))
    return _loaded.jobs


def strings(texts: list[str]) -> c.Array[c.c_char_p]:
    # A zero would end the text early, and so make two ids one.
    encoded = (text.replace("\0", "\\0").encode(errors="backslashreplace") for text in texts)
    return (c.c_char_p * len(texts))(*encoded)


def _widest_build() -> Path:
    """The build for any CPU says which of the wider ones this CPU can run."""
    folder = Path(__file__).with_name("lib")
    main = next(folder.glob("libcrt.*"), None)
    if main is None:
        raise OSError(f"There is no native library in {folder}. Install the package with pip, which builds it.")
    wide = main.with_stem({8: "libcrt-avx512", 4: "libcrt-avx2"}.get(c.CDLL(str(main)).crt_lanes(), main.stem))
    return wide if wide.exists() else main


def _load(file: Path) -> Jobs:
    functions = c.CDLL(str(file)).crt_job_functions
    functions.restype = c.c_void_p
    address = functions(JOBS_VERSION)
    if address is None:
        raise OSError(f"{file} was built for another version of the package.")
    return Jobs.from_address(address)
