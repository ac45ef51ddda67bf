"""The last check before publishing: no file of a release may place a protected group."""

import csv
import html
import json
import re
import zipfile
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import pandas as pd

from corridor.base.errors import InputError
from corridor.base.fingerprints import PACKAGE
from corridor.base.template import template_folder
from corridor.catalogue.areas import areas
from corridor.ingest.checks.protected_groups import is_ours, published_again
from corridor.ingest.evidence import Evidence
from corridor.ingest.files.folder import is_withheld
from corridor.ingest.text.names import folded, kenyan_areas
from corridor.ingest.text.protected import speaks_of_protected
from corridor.populations.declaration import national_only
from corridor.release.layout import MANIFEST, manifest_of, release_ids

_TEXT = (".csv", ".json", ".yaml", ".yml", ".html", ".md", ".txt", ".svg")
_OFFICE = (".xlsx", ".docx", ".pptx")
# These hold what users wrote. Every other page and brief is made from them and from the tables.
_OF_INPUTS = (MANIFEST, "run.json", "data_report.json", "observations.csv", "inputs/**/*")
_FILES_NAMED = 5


def check_before_publishing(release: Path, withheld: Collection[str]) -> None:
    """`withheld` are the texts that the readers kept back."""
    files = [path for path in sorted(release.rglob("*")) if path.is_file()]
    if found := list(dict.fromkeys(_holding(release, files, withheld))):
        raise InputError(
            f"Nothing was published, because text in {_some(found)} could place a group that is "
            "never shown below the nation. No log may quote it. Look for a place beside the "
            "group's name, or a withheld source, in the config, data/literature.csv and the names "
            "of budgets, and take it out. `corridor check` quotes what it finds there."
        )


def old_releases_holding(results: Path, withheld: Collection[str]) -> Iterator[str]:
    """A warning for each. A release is never changed, so only its owner can withdraw it."""
    for name in release_ids(results):
        release = results / "releases" / name
        files = [path for glob in _OF_INPUTS for path in release.glob(glob) if path.is_file()]
        if found := list(dict.fromkeys(_holding(release, files, withheld))):
            yield (
                f"The release {name} holds text that could place a protected group, in "
                f"{_some(found)}. Do not share it. Once a newer one is published, remove "
                f"{release.as_posix()}, and recall any copies."
            )


def placing_texts(content: Any, withheld: Collection[str] = ()) -> Iterator[str]:
    """In settings, or in a table's lines: each text that names both such a group and a place, or
    that holds one of `withheld`."""
    if isinstance(content, dict):
        content = [*content, *content.values()]
    if isinstance(content, list | tuple):
        yield from (text for part in content for text in placing_texts(part, withheld))
    elif isinstance(content, str) and (
        _has_any(content, withheld) or (_places(content) and not _is_shipped(content))
    ):
        yield content


def _holding(release: Path, files: list[Path], withheld: Collection[str]) -> Iterator[str]:
    of_inputs = {path for glob in _OF_INPUTS for path in release.glob(glob)}
    for path in files:
        name = path.relative_to(release).as_posix()
        is_searched = path.suffix == ".csv" or path in of_inputs
        text = _text_of(path) if is_searched or withheld else ""
        is_placing = is_searched and any(placing_texts(_records(path, text)))
        if is_placing or _places(name) or _has_any(f"{name}\n{text}", withheld):
            yield name
    if _has_free_text(release / "observations.csv"):
        yield "observations.csv"
    if any(map(speaks_of_protected, manifest_of(release).get("inputs", ()))):
        yield MANIFEST


def _text_of(path: Path) -> str:
    with suppress(OSError, zipfile.BadZipFile):
        if path.suffix in _OFFICE:
            with zipfile.ZipFile(path) as archive:
                parts = [archive.read(name) for name in archive.namelist() if name.endswith(".xml")]
            return b"\n".join(parts).decode(errors="replace")
        return path.read_bytes().decode(errors="replace") if path.suffix in _TEXT else ""
    return ""


def _records(path: Path, text: str) -> Any:
    if path.suffix == ".json":
        with suppress(ValueError):
            return json.loads(text)
    if path.suffix == ".csv" and "inputs" not in path.parts[-3:]:
        # Without their numbers, a long table has few lines that differ.
        return list(set(text.encode().translate(None, b"0123456789.-").decode().splitlines()))
    # A mapping's lines make sense only together.
    return [text] if "mappings" in path.parts[-4:] else text.splitlines()


@lru_cache(maxsize=65536)
def _places(text: str) -> bool:
    return speaks_of_protected(text) and bool(_a_place().search(folded(text)))


@cache
def _a_place() -> re.Pattern[str]:
    names = {*kenyan_areas(), *(folded(area) for area in areas())}
    return re.compile(rf"\b(?:{'|'.join(map(re.escape, sorted(names)))})\b")


def _has_any(text: str, withheld: Collection[str]) -> bool:
    return any(
        spelling in text and not _is_shipped(own)
        for own in withheld
        for spelling in {own, html.escape(own), json.dumps(own)[1:-1]}
    )


def _has_free_text(path: Path) -> bool:
    """Whether a user's row that speaks of such a group has text that is not on the safe list."""
    try:
        rows = Evidence.read(path).table
        rows = rows[~rows["file"].isin([*filter(is_ours, set(rows["file"]))])]
    except (OSError, ValueError, KeyError, csv.Error, pd.errors.ParserError):
        return False
    labels, theirs = ["source", "area"], rows["population"].isin(national_only())
    if not theirs.any() and not any(map(speaks_of_protected, {*rows["source"], *rows["note"]})):
        return False
    safe = published_again(rows)
    is_named = not all(map(is_withheld, rows.loc[theirs, "file"]))
    return is_named or len(safe) < len(rows) or not safe[labels].equals(rows[labels])


def _is_shipped(text: str) -> bool:
    """The package's own sentences and tables speak of these groups, and have been read for this."""
    return folded(text) in _package_text()


@cache
def _package_text() -> str:
    paths = [*PACKAGE.rglob("*"), *(template_folder() / "config").glob("*.yaml")]
    paths += (template_folder() / "data").glob("*.csv")
    texts = (p.read_text("utf-8", "replace") for p in paths if p.suffix in (*_TEXT, ".py", ".typ"))
    return "\n".join(map(folded.__wrapped__, texts))


def _some(names: list[str]) -> str:
    more = f" and {len(names) - _FILES_NAMED} more" if names[_FILES_NAMED:] else ""
    shown = ("a file's own name" if _places(name) else name for name in names[:_FILES_NAMED])
    return ", ".join(shown) + more
