"""Reads each line of a file with the first strptime pattern that fits, of those in the answer on stdin.

usage: strptime.py python|c|duckdb FILE
"""

import ctypes
import json
import sys
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

import duckdb


class BrokenDownTime(ctypes.Structure):
    """C's `struct tm`, with room for the members that differ between systems."""

    _fields_ = (
        *((name, ctypes.c_int) for name in ("second", "minute", "hour", "day", "month", "year")),
        ("rest", ctypes.c_char * 64),
    )


def with_python(text: str, pattern: str) -> datetime | None:
    try:
        return datetime.strptime(text, pattern)
    except ValueError:
        return None


def with_c(text: str, pattern: str) -> datetime | None:
    strptime = ctypes.CDLL(None).strptime
    strptime.restype = ctypes.c_char_p
    time, encoded = BrokenDownTime(day=1), text.encode()
    if strptime(encoded, pattern.encode(), ctypes.byref(time)) != b"":
        return None
    return datetime(time.year + 1900, time.month + 1, time.day, time.hour, time.minute, time.second)


def with_duckdb(text: str, pattern: str) -> datetime | None:
    [(read,)] = duckdb.execute(f"select try_strptime(?, '{pattern}')", [text]).fetchall()
    return read if isinstance(read, datetime) else None


READERS: dict[str, Callable[[str, str], datetime | None]] = {
    "python": with_python,
    "c": with_c,
    "duckdb": with_duckdb,
}

reader = READERS[sys.argv[1]]
patterns = [emit for emit in json.load(sys.stdin)["emits"] if emit.startswith("%")]
for line in Path(sys.argv[2]).read_text(encoding="utf-8").splitlines():
    print(line, "is", next(filter(None, (reader(line, pattern) for pattern in patterns)), "unread"))
