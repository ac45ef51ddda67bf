"""Whether a stored release is still as it was published."""

from collections.abc import Iterator
from pathlib import Path

from corridor.base.errors import InputError
from corridor.base.fingerprints import checksum
from corridor.base.progress import warn
from corridor.release.layout import MANIFEST, find_release, manifest_of
from corridor.upgrading.releases import opens_when_damaged

_MOST_NAMED = 3


def whole_release(name: str | Path) -> Path:
    """By its folder, its id, or 'latest'."""
    release = find_release(name)
    if damage := damage_to(release):
        if not opens_when_damaged(manifest_of(release)):
            raise InputError(damage)
        warn(damage)
    return release


def damage_to(release: Path) -> str:
    """In a sentence, if there is any."""
    return _in_words(release, _changed_files(release, {}, since=0))


def damaged_releases(results: Path) -> Iterator[str]:
    """Years of releases are checked each night, so only files touched since are read again."""
    sums: dict[tuple[int, int], str] = {}
    for release in sorted(results.glob("releases/[!.]*/")):
        manifest = release / MANIFEST
        published = manifest.stat().st_mtime_ns if manifest.exists() else 0
        if damage := _in_words(release, _changed_files(release, sums, published)):
            yield damage


def _changed_files(release: Path, sums: dict[tuple[int, int], str], since: int) -> list[str]:
    """`sums` is by device and inode, so a file that releases share is read once."""
    files = manifest_of(release).get("files")
    if not isinstance(files, dict):
        return [MANIFEST]
    changed = []
    for name, was in files.items():
        try:
            found = (release / name).stat()
            if found.st_ctime_ns <= since:
                continue
            key = found.st_dev, found.st_ino
            if key not in sums:
                sums[key] = checksum(release / name)
            if sums[key] != was:
                changed.append(name)
        except OSError:
            changed.append(name)
    return changed


def _in_words(release: Path, changed: list[str]) -> str:
    if not changed:
        return ""
    more = f" and {len(changed) - _MOST_NAMED} more" if len(changed) > _MOST_NAMED else ""
    return (
        f"The release {release} is damaged. Changed or lost since it was published: "
        f"{', '.join(changed[:_MOST_NAMED])}{more}. Restore it from a backup, or delete it."
    )
