"""Which files Python opens while some code runs. A library that opens its own in C is not seen."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any


@dataclass(eq=False)
class Opened:
    """Absolute paths."""

    read: set[Path] = field(default_factory=set)
    written: set[Path] = field(default_factory=set)


_WATCHING: list[Opened] = []


@contextmanager
def watching_files() -> Iterator[Opened]:
    _listen()
    _WATCHING.append(opened := Opened())
    try:
        yield opened
    finally:
        _WATCHING.remove(opened)


@cache
def _listen() -> None:
    """Once, since Python cannot remove an audit hook."""
    sys.addaudithook(_note)


def _note(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "open":
        path, is_written = arguments[0], bool(arguments[2] & (os.O_WRONLY | os.O_RDWR))
    elif event == "os.rename":
        path, is_written = arguments[1], True
    else:
        return
    if not isinstance(path, int):
        for opened in _WATCHING:
            (opened.written if is_written else opened.read).add(Path(os.fsdecode(path)).absolute())
