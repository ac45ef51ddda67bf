"""What was done with one file, apart from the rows taken."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path

STILL_USED = "An earlier release used this file, so it is still used, but it needs a look."
_SERIES_NAMED = 12


def has_warnings(withheld_name: str) -> str:
    return f"{withheld_name} has warnings, which no log may hold. `corridor check` shows them."


@dataclass
class FileAccount:
    file: str
    sha256: str = ""
    layout: str = ""
    left: Counter[str] = field(default_factory=Counter)
    other_series: dict[str, None] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    is_passed_over: bool = False
    warnings: dict[str, None] = field(default_factory=dict)
    words: dict[str, str] = field(default_factory=dict)
    # The confirmations in its mapping that still apply.
    confirmed: list[str] = field(default_factory=list)
    # It speaks of a protected group, so none of its own text may be published.
    is_guarded: bool = False
    # An earlier release used it as it is, so what would now stop it is only warned of.
    is_excused: bool = False
    path: Path = field(default=Path(), repr=False)
    # In the account that is published of such a file: the whole one, for the terminal alone.
    private: "FileAccount | None" = field(default=None, repr=False)

    def excuse(self, fault: str, excused: Collection[str]) -> bool:
        """Turns the fault into a warning, if its checksum is among these."""
        if self.sha256 not in excused:
            return False
        self.is_excused = True
        (self.private or self).warnings[f"{STILL_USED} {fault}"] = None
        if self.private:
            self.warnings[has_warnings(self.file)] = None
        return True

    def lines(self) -> Iterator[str]:
        if self.private:
            yield f"It is {self.private.file}, which speaks of a protected group."
            yield from self.private.lines()
            return
        yield from self.notes
        yield from self.warnings
        yield from self.what_was_left()

    def what_was_left(self) -> Iterator[str]:
        if self.left:
            yield (
                "Left: " + "; ".join(f"{count} for {why}" for why, count in self.left.items()) + "."
            )
        if names := list(self.other_series):
            more = f"; and {len(names) - _SERIES_NAMED} more" if names[_SERIES_NAMED:] else ""
            yield f"No model takes: {'; '.join(names[:_SERIES_NAMED])}{more}."
