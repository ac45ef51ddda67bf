"""Where a file speaks of a protected group, and which of its rows that may be about."""

from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any

from corridor.base.errors import InputError
from corridor.base.files import read_user_text
from corridor.ingest.checks.protected_groups import is_local
from corridor.ingest.files.folder import mapping_of
from corridor.ingest.files.formats import grids_in
from corridor.ingest.layouts.reading import Line, Reading
from corridor.ingest.text.protected import speaks_of_protected
from corridor.ingest.text.unknown_words import is_number
from corridor.populations.declaration import national_only


def file_speaks(path: Path) -> bool:
    """In any cell or sheet's name. One that cannot be read is judged by what can be."""
    for attempt in (_any_cell_speaks, lambda path: speaks_of_protected(read_user_text(path))):
        with suppress(InputError, OSError):
            return attempt(path)
    return False


def _any_cell_speaks(path: Path) -> bool:
    for grid in grids_in(path):
        lines = (" | ".join(cells) for _, cells in grid.source())
        if speaks_of_protected(grid.sheet) or any(map(speaks_of_protected, lines)):
            return True
        if not grid.sheet:
            break
    return False


def name_or_mapping_speaks(path: Path, name: str) -> bool:
    texts = [_own_name(name)]
    with suppress(InputError, OSError):
        texts += [read_user_text(beside)] if (beside := mapping_of(path)) else []
    return any(map(speaks_of_protected, texts))


def _own_name(file: str) -> str:
    """With its folders under incoming/, but not those that hold the project."""
    return file.rpartition("incoming/")[2] if "incoming/" in file else PurePosixPath(file).name


class Mentions:
    """In one sheet."""

    def __init__(self, reading: Reading, file: str) -> None:
        self._reading, self._name = reading, _own_name(file)
        self._lines = [line.text for line in reading.around if speaks_of_protected(line.text)]
        cells = {text for own in reading.beside.values() for pair in own for text in pair}
        self.is_around = bool(self._lines) or any(map(speaks_of_protected, cells))
        # A title may then be about those rows, and not about the others.
        self._has_their_rows = any(map(speaks_of_protected, reading.other_series)) or any(
            cells["population"] in national_only() for _, cells in reading.rows
        )

    def in_its_name(self) -> list[Line]:
        """A file's name is not read, but this one may say whom its rows are of."""
        is_telling = speaks_of_protected(self._name) and not self._has_their_rows
        return [Line(0, self._name)] if is_telling else []

    def about(self, number: int, row: dict[str, Any]) -> str:
        """The words by which a row for a place, and for some other group, may be of one of them."""
        if not is_local(row) or row["population"] in national_only():
            return ""
        texts = [
            row["source"],
            row["area"],
            row["note"],
            self._reading.grid.as_typed.get(number, ""),
        ]
        for heading, cell in self._reading.beside.get(number, ()):
            is_another_figure = is_number(cell) and cell != "1"
            texts += [] if is_another_figure or not cell else [f"{heading}: {cell}"]
        texts += [doubt.text for doubt in row["doubts"]]
        texts += [] if self._has_their_rows else [*self._lines, self._name]
        return next(filter(speaks_of_protected, texts), "")
