"""Points results/latest at a release, whatever a copy or a file system has made of the link."""

import errno
import shutil
import stat
from pathlib import Path

from corridor.base.fingerprints import content_of
from corridor.base.progress import say
from corridor.release.layout import latest_id

_NO_LINKS = (errno.EPERM, errno.EOPNOTSUPP, errno.ENOSYS, errno.EINVAL)


def point_latest_at(release: Path) -> None:
    results = release.parent.parent
    latest, new, old = results / "latest", results / ".latest", results / ".latest-copy"
    _remove(new)
    _remove(old)
    try:
        new.symlink_to(release.relative_to(results), target_is_directory=True)
    except OSError as error:
        if error.errno not in _NO_LINKS:
            raise
        shutil.copytree(release, new)
    if _is_folder(latest):
        latest.rename(_place_for(latest, old))
    elif _is_folder(new):
        latest.unlink(missing_ok=True)
    new.replace(latest)
    _remove(old)


def _place_for(latest: Path, scrap: Path) -> Path:
    """A folder in the link's place is thrown away only if it copies a release that is kept."""
    results, name = latest.parent, Path(latest_id(latest.parent) or "").name
    twin = results / "releases" / name
    if name and not twin.exists():
        return twin
    if name and content_of(latest) == content_of(twin):
        return scrap
    kept = results / f"latest-as-found-{content_of(latest)[:8]}"
    say(f"{latest} was a folder with files of its own. It is kept as {kept}.")
    return scrap if kept.exists() else kept


def _is_folder(path: Path) -> bool:
    return path.is_dir() and not path.is_symlink()


def _remove(path: Path) -> None:
    if _is_folder(path):
        # A copy of a read-only release is read-only too.
        for folder in (path, *filter(_is_folder, path.rglob("*"))):
            folder.chmod(stat.S_IRWXU)
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)
