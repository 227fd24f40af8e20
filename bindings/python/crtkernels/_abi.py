"""The declarations of bindings/r/src/crt_jobs.h, and the library that has them."""
from __future__ import annotations

import ctypes as c
import re
from enum import IntEnum
from functools import cache
from pathlib import Path

JOBS_VERSION = 3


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


class Header(c.Structure):
    _fields_ = [("name", c.c_char_p), ("columns", c.POINTER(c.c_char_p)), ("n_columns", c.c_int32)]


class Value(c.Structure):
    _fields_ = [("kind", c.c_int32), ("length", c.c_int32), ("name", c.c_char_p), ("items", c.c_void_p)]


class Jobs(c.Structure):
    """ctypes releases the GIL around each of these."""

    _fields_ = [
        ("start", c.CFUNCTYPE(c.c_void_p, c.POINTER(c.c_char_p), c.c_int32, c.POINTER(Header), c.c_int32)),
        ("wait", c.CFUNCTYPE(c.POINTER(Value), c.c_void_p, c.c_int32)),
        ("give", c.CFUNCTYPE(None, c.c_void_p, c.POINTER(Column), c.c_int32)),
        ("end", c.CFUNCTYPE(None, c.c_void_p)),
    ]


def jobs() -> Jobs:
    """The library's functions for this process. It raises an error where they have no room to run."""
    address = _library().crt_job_functions(JOBS_VERSION)
    if address is None:
        reason = _library().crt_last_error().decode(errors="replace")
        if reason.startswith("There is not enough memory"):
            raise MemoryError(reason)
        raise OSError(reason or "The native library is of another version. Install the package again.")
    return Jobs.from_address(address)


def strings(texts: list[str]) -> c.Array[c.c_char_p]:
    return (c.c_char_p * len(texts))(*map(_encoded, texts))


def _encoded(text: str) -> bytes:
    """Different texts give different bytes. Those that Python could not decode when it read them are given back."""
    try:
        encoded = text.encode(errors="surrogateescape")
    except UnicodeEncodeError:
        encoded = text.encode(errors="surrogatepass")

    # A zero would end the text early, so it is written C0 80. A C0 that could be mistaken for that is written C0 81.
    return re.sub(rb"\xc0(?=[\x80\x81])", b"\xc0\x81", encoded).replace(b"\0", b"\xc0\x80")


@cache
def _library() -> c.CDLL:
    folder = Path(__file__).with_name("lib")
    file = next(folder.glob("libcrt.*"), None)
    if file is None:
        raise OSError(f"There is no native library in {folder}. Install the package with pip, which builds it.")
    library = c.CDLL(str(file))
    library.crt_job_functions.restype = c.c_void_p
    library.crt_last_error.restype = c.c_char_p
    return library
