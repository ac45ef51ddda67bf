"""Faults that a user can mend. They are shown as a message, never as a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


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


def suggestion(name: object, known: Iterable[str]) -> str:
    """The remedy for an unknown name."""
    names = sorted(known)
    if close := get_close_matches(str(name), names, n=1):
        return f"Did you mean '{close[0]}'?"
    return f"Use one of: {', '.join(names)}."
