"""Hashes of content: of files, and of corridor's own code."""

import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
SHARED_CODE = ("base/files", "jobs")
_CODE_SUFFIXES = (".py", ".in", ".html", ".js", ".typ", ".txt")


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def text_fingerprint(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


def fingerprint(paths: Iterable[Path], root: Path = Path()) -> str:
    parts = []
    for path in paths:
        parts.append((path.relative_to(root) if path.is_relative_to(root) else path).as_posix())
        parts.append(content_of(path))
    return text_fingerprint("\n".join(parts))


def content_of(path: Path) -> str:
    """The checksum of a file, or one for a folder's visible files; '' if it cannot be read."""
    try:
        if path.is_dir():
            return fingerprint(sorted(p for p in path.rglob("[!.]*") if p.is_file()), path)
        found = path.stat()
        return _checksum_as_of(path.absolute(), (found.st_ctime_ns, found.st_ino, found.st_size))
    except OSError:
        return ""


@cache
def _checksum_as_of(path: Path, state: tuple[int, ...]) -> str:
    return checksum(path)


def code_fingerprint(*parts: str) -> str:
    """Of these packages or modules of corridor; with none, of all of it."""
    patterns = [glob for part in parts for glob in (f"{part}.py", f"{part}/**/*")] or ["**/*"]
    paths = {path for pattern in patterns for path in PACKAGE.glob(pattern)}
    return fingerprint(sorted(path for path in paths if path.suffix in _CODE_SUFFIXES), PACKAGE)


def model_parts(model: str) -> list[str]:
    """The parts that a model's results rest on. Single-file models share code, so go together."""
    models = PACKAGE / "models"
    own = [path.stem for path in models.glob("_*.py" if (models / model).is_dir() else "*.py")]
    reading = ("ingest/evidence", "ingest/selection/roles", "catalogue")
    return ["engine", "populations", *reading, *(f"models/{name}" for name in [model, *own])]
