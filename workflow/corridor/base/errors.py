"""Faults that a user can mend. They are shown as a message, never as a traceback."""

import json
import os
import sys
import uuid
from collections.abc import Iterable
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path

_MOST_CHOICES = 30
FAULTS_VARIABLE = "CORRIDOR_FAULTS"
# Not its process id, which two nodes of a cluster can share.
_THIS_PROCESS = uuid.uuid4().hex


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


class SettingError(InputError):
    """A setting that does not match the data. Whoever holds the config adds its file and line."""

    def __init__(self, key: tuple[str, ...], problem: str) -> None:
        super().__init__(f"{'.'.join(key)}: {problem}")
        self.key, self.problem = key, problem


class CheckError(CorridorError):
    """The numbers came out, but cannot be trusted."""

    exit_code = 3


def report_fault(error: CorridorError) -> None:
    print(f"Error: {error}", file=sys.stderr)
    leave_fault(error)


def leave_fault(error: CorridorError, *, is_guess: bool = False) -> None:
    """Leaves it where the run that started this process will look, if one did."""
    if path := _fault_file():
        with suppress(OSError):
            fault = {"exit_code": error.exit_code, "message": str(error), "is_guess": is_guess}
            if isinstance(error, SettingError):
                fault["setting"] = [error.key, error.problem]
            path.parent.mkdir(parents=True, exist_ok=True)
            path.with_suffix(".part").write_text(json.dumps(fault), encoding="utf-8")
            path.with_suffix(".part").replace(path)


def withdraw_fault() -> None:
    if path := _fault_file():
        path.unlink(missing_ok=True)


def _fault_file() -> Path | None:
    folder = os.environ.get(FAULTS_VARIABLE)
    return Path(folder) / f"{_THIS_PROCESS}-{os.getpid()}.fault" if folder else None


class UnknownName(KeyError):
    """A KeyError that reads as its sentence."""

    def __str__(self) -> str:
        return str(self.args[0])


def suggestion(name: object, known: Iterable[str]) -> str:
    """The remedy for an unknown name."""
    names = sorted(known)
    if close := get_close_matches(str(name), names, n=1):
        return f"Did you mean '{close[0]}'?"
    return (
        f"Use one of: {', '.join(names[:_MOST_CHOICES])}{', ...' if names[_MOST_CHOICES:] else '.'}"
    )


def disk_fault(error: OSError) -> CorridorError:
    place = f"{error.filename}: " if error.filename else ""
    remedy = "Check the disk's space and permissions."
    return CorridorError(f"{place}{error.strerror or error}. {remedy}")
