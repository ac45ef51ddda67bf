"""What the Snakefile needs: checked config, and fingerprints that make reruns follow content.

Snakemake does not notice an edit to imported code, or new data with an old timestamp. It does
notice a change in a rule's `params`, so each rule carries fingerprints there.
"""

import os
import shlex
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from corridor.config.fields import Section
from corridor.config.load import load_config
from corridor.config.schema import Config, DataSettings
from corridor.errors import CorridorError, report_fault
from corridor.files import write_text
from corridor.fingerprints import PACKAGE, code_fingerprint, fingerprint, text_fingerprint
from corridor.ingest.folder import CORRECTIONS, LITERATURE, data_files
from corridor.release.layout import latest_id

_SETTINGS = Path(".snakemake/corridor")


@contextmanager
def _stopping_on_faults() -> Iterator[None]:
    try:
        yield
    except CorridorError as error:
        report_fault(error)
        sys.exit(error.exit_code)


def checked_config(overlays: Sequence[str], overrides: Mapping[str, Any]) -> Config:
    with _stopping_on_faults():
        return load_config(Path("config"), [Path(path) for path in overlays], overrides)


def shell_prefix() -> str:
    """Makes `corridor` this environment's own, even if it is not activated or its path is odd."""
    function = f'corridor() {{ {shlex.quote(sys.executable)} -m corridor "$@"; }}; '
    return "set -euo pipefail; " + function.replace("{", "{{").replace("}", "}}")


def threads_per_job(cores: int | None) -> int:
    """Each job uses one. It claims more when --cores exceeds the machine, to wait its turn."""
    if "SLURM_JOB_ID" in os.environ:
        return 1
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, (cores or 1) // (usable or 1))


def settings_file(section: Section) -> str:
    """Saves a job's slice of the config under the hash of its content."""
    text = section.model_dump_json(indent=2)
    path = _SETTINGS / f"{text_fingerprint(text)}.json"
    if not path.exists():
        write_text(path, text)
    return path.as_posix()


def data_fingerprint(settings: DataSettings) -> str:
    folder = Path(settings.folder)
    with _stopping_on_faults():
        return fingerprint([*data_files(folder, settings.skip), folder / CORRECTIONS])


def literature_fingerprint(settings: DataSettings) -> str:
    return fingerprint([Path(settings.folder) / LITERATURE])


def code(*parts: str) -> str:
    """These parts, and the helpers that every job uses."""
    return code_fingerprint(*parts, "files", "jobs")


def model_code(model: str, *parts: str) -> str:
    """These parts, the engine and a model. Single-file models share code, so go together."""
    models = PACKAGE / "models"
    own = [path.stem for path in models.glob("_*.py" if (models / model).is_dir() else "*.py")]
    return code("engine", "ingest/evidence", *parts, *(f"models/{name}" for name in [model, *own]))


def forget_lost_release(marker: Path) -> None:
    """Releases are not Snakemake's outputs, so that it can never delete one. This stands in."""
    if marker.exists() and latest_id(marker.parent) is None:
        marker.unlink()
