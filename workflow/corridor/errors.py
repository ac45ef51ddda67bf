"""Faults that a user can mend. They are shown as a message, never as a traceback."""

import json
import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path

FAULTS_VARIABLE = "CORRIDOR_FAULTS"


class CorridorError(Exception):
    exit_code = 1


class InputError(CorridorError):
    """Bad config or data. The message names the file, the place and the remedy."""

    exit_code = 2

    @classmethod
    def listing(cls, subject: str, faults: list[str], most: int = 50) -> "InputError":
        """One error for every fault, so that they can be mended in one go."""
        count = "1 fault" if len(faults) == 1 else f"{len(faults)} faults"
        lines = [f"  - {fault}" for fault in faults[:most]]
        if len(faults) > most:
            lines.append(f"  ... and {len(faults) - most} more.")
        return cls("\n".join([f"{count} in the {subject}:", *lines]))


class CheckError(CorridorError):
    """The numbers came out, but cannot be trusted."""

    exit_code = 3


def report_fault(error: CorridorError) -> None:
    """Prints it, and leaves it where `corridor run` will look, if that started this process."""
    print(f"Error: {error}", file=sys.stderr)
    if folder := os.environ.get(FAULTS_VARIABLE):
        with suppress(OSError):
            fault = json.dumps({"exit_code": error.exit_code, "message": str(error)})
            unfinished = Path(folder) / f"{os.getpid()}.part"
            unfinished.write_text(fault, encoding="utf-8")
            unfinished.rename(unfinished.with_suffix(".json"))


def suggestion(name: object, known: Iterable[str]) -> str:
    """The remedy for an unknown name."""
    names = sorted(known)
    if close := get_close_matches(str(name), names, n=1):
        return f"Did you mean '{close[0]}'?"
    return f"Use one of: {', '.join(names)}."
