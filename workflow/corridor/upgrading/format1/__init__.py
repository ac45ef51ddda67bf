"""What format 1 shipped, as data. Nothing here is ever updated.

A project of format 1 holds its own copy of every default, so its user's changes are known only
by comparison with these. A release of format 1 does not hold its model, so that is here too.
"""

import hashlib
import json
from functools import cache
from pathlib import Path
from typing import Any

import yaml

_FOLDER = Path(__file__).parent


@cache
def defaults() -> dict[str, Any]:
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return yaml.load((_FOLDER / "defaults.yaml").read_bytes(), loader)


@cache
def _files() -> dict[str, Any]:
    return json.loads((_FOLDER / "files.json").read_bytes())


def shipped_files(prefix: str = "") -> list[str]:
    """What `corridor init` wrote."""
    return [name for name in _files()["checksums"] if name.startswith(prefix)]


def is_unedited(name: str, content: bytes) -> bool:
    return _files()["checksums"].get(name) == digest(content)


def shipped_rows(name: str) -> set[str]:
    """The `row_mark` of each row of that table."""
    return set(_files()["rows"].get(name, "").split())


def row_mark(*key: object) -> str:
    return digest("|".join(map(str, key)).encode())[:10]


def digest(content: bytes) -> str:
    # Git on Windows changes the line endings of files that nobody has edited.
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:16]


def model_data(name: str) -> dict[str, Any] | None:
    path = _FOLDER / "models" / f"{name}.json"
    return json.loads(path.read_bytes()) if name.isidentifier() and path.exists() else None
