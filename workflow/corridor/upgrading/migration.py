"""`corridor migrate`: leaves a project holding only what its user changed."""

import shutil
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from corridor.base.errors import CorridorError
from corridor.base.files import replacing, write_text
from corridor.base.template import manual_files, starter_files
from corridor.config.project import CONFIG_FILES, is_the_package, require_project
from corridor.config.schema import FORMAT_VERSION
from corridor.config.yaml_text import yaml_text
from corridor.ingest.files.folder import shipped_tables
from corridor.loading.load import checked
from corridor.loading.project_layers import Layers
from corridor.upgrading import format1

CONFIG, RULES = Path("config"), "workflow/rules/"
_HEADING = "# What this project changes. `corridor config` shows every setting in force.\n"


def edited_rules(project: Path = Path()) -> list[str]:
    """A sentence for each copy of a format 1 rule file whose edits no longer have an effect."""
    if (project / RULES / "stages.smk").exists():
        return []  # A checkout, whose rules are the package's.
    return [
        f"{name}: your edits no longer have an effect, as the rules now come from the package. "
        "docs/operations.md says how to change a rule."
        for name in format1.shipped_files(RULES)
        if (project / name).exists() and not _is_unedited(name, project / name)
    ]


def migrate() -> Iterator[str]:
    """Yields what it did. The project runs the same after each step, so it is safe to stop."""
    require_project(CONFIG)
    if is_the_package(CONFIG):
        yield "This folder holds corridor's own defaults, so there is nothing to migrate."
        return
    layers = Layers(CONFIG)
    config, backup = checked(layers), _Backup()
    unheeded = [*layers.retired, *edited_rules()]
    if layers.format < FORMAT_VERSION:
        yield _reduce_config(layers.own, config.data.skip, backup)
    yield from _replace_snakefile(backup)
    # Another project may share a data folder that is elsewhere, and still need the copies.
    copies = [
        name for name in format1.shipped_files("data/") if Path(name).name in shipped_tables()
    ]
    copies = [n for n in [*copies, "environment.yml"] if _is_unedited(n, Path(n))]
    copies += [name for name in format1.shipped_files(RULES) if Path(name).exists()]
    for name in copies:
        backup.take(Path(name))
    if copies:
        yield f"Removed {len(copies)} copies of rules and tables that now come from the package."
    if refreshed := _refresh_manual(backup):
        yield f"Brought {refreshed} pages of the manual up to date."
    yield from (f"Warning: {line}" for line in unheeded)
    if backup.folder.exists():
        yield f"Every file that was changed or removed is in {backup.folder}, comments and all."
    else:
        yield "This project is up to date."


class _Backup:
    def __init__(self) -> None:
        self.folder = Path(f"backups/{datetime.now(UTC):%Y%m%dT%H%M%S.%fZ}")

    def take(self, path: Path) -> None:
        (self.folder / path).parent.mkdir(parents=True, exist_ok=True)
        shutil.move(path, self.folder / path)

    def replace(self, path: Path, content: bytes) -> None:
        if path.exists():
            (self.folder / path).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(path, self.folder / path)
        with replacing(path) as temporary:
            temporary.write_bytes(content)


def _reduce_config(own: dict[str, Any], skip: list[str], backup: _Backup) -> str:
    own = own | ({"data": own.get("data", {}) | {"skip": skip}} if skip else {})
    staging, before = Path(".config-migrating"), checked(Layers(CONFIG))
    shutil.rmtree(staging, ignore_errors=True)
    shutil.copytree(CONFIG, staging)
    left = dict(own)
    for name, sections in reversed(CONFIG_FILES.items()):
        held = {key: left.pop(key) for key in sections if key in left}
        held = held if sections else {"format_version": FORMAT_VERSION} | left
        (staging / name).unlink(missing_ok=True)
        if held:
            write_text(staging / name, _HEADING + yaml_text(held))
    if checked(Layers(staging)) != before:
        shutil.rmtree(staging)
        raise CorridorError("Migrating would change a setting, so nothing was changed.")
    # The folder as a whole: half of its files in each format would read as other settings.
    backup.take(CONFIG)
    staging.rename(CONFIG)
    kept = ", ".join(_keys(own)) or "none"
    return f"config/ now holds only your changes: {kept}. All else follows corridor's defaults."


def _keys(settings: dict[str, Any], prefix: str = "") -> Iterator[str]:
    for key, value in settings.items():
        if isinstance(value, dict) and not {"set", "source"} & value.keys():
            yield from _keys(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}" + " (removed)" * (value is None)


def _replace_snakefile(backup: _Backup) -> Iterator[str]:
    """Rules that the user added at its end are kept."""
    path = Path("Snakefile")
    lines = path.read_bytes().splitlines(keepends=True) if path.exists() else []
    for end in range(len(lines) + 1):
        if format1.is_unedited("Snakefile", b"".join(lines[:end])):
            backup.replace(path, starter_files()[path].read_bytes() + b"".join(lines[end:]))
            yield "Snakefile now includes the package's rules" + (
                ", and then your own." if lines[end:] else "."
            )


def _refresh_manual(backup: _Backup) -> int:
    stale = {
        path: source
        for path, source in manual_files().items()
        if not path.exists() or path.read_bytes() != source.read_bytes()
    }
    for path, source in stale.items():
        backup.replace(path, source.read_bytes())
    return len(stale)


def _is_unedited(name: str, path: Path) -> bool:
    return path.is_file() and format1.is_unedited(name, path.read_bytes())
