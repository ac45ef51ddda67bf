"""A job's results cached in parts, such as one a scenario, so that a change redoes only its own."""

import os
import zipfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from corridor.base.files import replacing, write_text
from corridor.base.fingerprints import text_fingerprint
from corridor.config.fields import Section
from corridor.jobs import receipts
from corridor.jobs.receipts import FORCED_VARIABLE

# By name: a table as CSV text, or an array of anything but unsigned bytes.
CacheEntry = dict[str, Any]


class ResultCache:
    """An entry is found again only if the job's code, input files and other settings are the same.

    Outside the workflow those are not known, so nothing is kept.
    """

    def __init__(
        self,
        settings: Section | None = None,
        *,
        keys_hold_the_data: bool = False,
        is_national: bool = False,
        ignoring: str = "",
    ) -> None:
        """With `keys_hold_the_data`, an entry depends on no input but what its key spells out.

        No entry depends on the input named in `ignoring`.
        """
        self._job, self._used = receipts.running_job(), set[Path]()
        self._basis = [settings and settings.model_dump_json(exclude={"scenarios", "plans"})]
        self._counties = {}
        if self._job:
            inputs = {} if keys_hold_the_data else dict(self._job.inputs)
            inputs = {name: mark for name, mark in inputs.items() if Path(name).name != ignoring}
            # County data bear on a national result only if it is limited to some counties.
            for name in [
                name for name in inputs if is_national and Path(name).parent.name == "counties"
            ]:
                self._counties[name] = inputs.pop(name)
            self._basis += [self._job.code, str(inputs)]

    def of(self, key: Iterable[str | Section | None], make: Callable[[], CacheEntry]) -> CacheEntry:
        if self._job is None:
            return make()
        key = list(key)
        if any(getattr(part, "counties", None) is not None for part in key):
            key.append(str(self._counties))
        words = [part.model_dump_json() if isinstance(part, Section) else part for part in key]
        path = self._job.cache / f"{text_fingerprint(str([*self._basis, *words]))}.npz"
        self._used.add(path)
        damage = (OSError, ValueError, EOFError, zipfile.BadZipFile)
        if FORCED_VARIABLE not in os.environ:
            with suppress(*damage), np.load(path) as stored:
                return {part: _unpacked(array) for part, array in stored.items()}
        entry = make()
        with replacing(path) as temporary:
            np.savez(temporary, allow_pickle=False, **{p: _packed(v) for p, v in entry.items()})
        return entry

    def files(
        self, key: Iterable[str | Section | None], paths: Sequence[Path], write: Callable[[], None]
    ) -> None:
        """Puts back the files that `write` made for this key, or else calls it."""

        fresh: CacheEntry = {}

        def written() -> CacheEntry:
            write()
            fresh.update({path.name: np.fromfile(path, np.int8) for path in paths})
            return fresh

        entry = self.of(key, written)
        for path in () if fresh else paths:
            with replacing(path) as temporary:
                temporary.write_bytes(entry[path.name].tobytes())

    def forget_the_rest(self) -> None:
        for path in set(self._job.cache.glob("*") if self._job else ()) - self._used:
            path.unlink()


def write_joined(path: Path, entries: Iterable[Mapping[str, Any]]) -> None:
    """Each entry's table of that file's name, under one header."""
    first, *rest = (entry[path.stem] for entry in entries if path.stem in entry)
    header = first.partition("\n")[0] + "\n"
    if not all(text.startswith(header) for text in rest):
        raise ValueError(f"The parts of {path.name} differ in their columns.")
    write_text(path, "".join([first, *(text.removeprefix(header) for text in rest)]))


def _packed(value: Any) -> Any:
    return np.frombuffer(value.encode(), np.uint8) if isinstance(value, str) else value


def _unpacked(array: Any) -> Any:
    return array.tobytes().decode() if array.dtype == np.uint8 else array
