"""What the Snakefile needs: checked config, and fingerprints that make reruns follow content.

Snakemake does not notice an edit to imported code, or new data with an old timestamp. It does
notice a change in a rule's `params`, so each rule carries fingerprints there.
"""

import hashlib
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from corridor.config.fields import Section
from corridor.config.load import load_config
from corridor.config.schema import Config, DataSettings
from corridor.errors import CorridorError
from corridor.files import write_text
from corridor.ingest.folder import CORRECTIONS, data_files

PACKAGE = Path(__file__).parent
_SETTINGS = Path(".snakemake/corridor")


@contextmanager
def stopping_on_faults() -> Iterator[None]:
    try:
        yield
    except CorridorError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(error.exit_code)


def checked_config(overlays: Sequence[str], overrides: Mapping[str, Any]) -> Config:
    with stopping_on_faults():
        return load_config(Path("config"), [Path(path) for path in overlays], overrides)


def settings_file(section: Section) -> str:
    """Saves a job's slice of the config under the hash of its content."""
    text = section.model_dump_json(indent=2)
    path = _SETTINGS / f"{hashlib.sha256(text.encode()).hexdigest()[:16]}.json"
    if not path.exists():
        write_text(path, text)
    return path.as_posix()


def fingerprint(paths: Iterable[Path], root: Path = Path()) -> str:
    digest = hashlib.sha256()
    for path in paths:
        name = path.relative_to(root) if path.is_relative_to(root) else path
        digest.update(name.as_posix().encode(errors="replace"))
        # A file that cannot be read is left for the job to report.
        with suppress(OSError), path.open("rb") as file:
            digest.update(hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()[:16]


def data_fingerprint(settings: DataSettings) -> str:
    folder = Path(settings.folder)
    with stopping_on_faults():
        return fingerprint([*data_files(folder), folder / CORRECTIONS])


def model_code(model: str, *parts: str) -> str:
    """Of these parts, the engine and a model. Single-file models share code, so go together."""
    models = PACKAGE / "models"
    alone = (models / model).is_dir()
    own = [path.stem for path in sorted(models.glob("_*.py" if alone else "*.py"))]
    return code_fingerprint("engine", *parts, *(f"models/{name}" for name in [model, *own]))


def code_fingerprint(*parts: str) -> str:
    """Of these packages or modules of corridor, and of the helpers that every job uses."""
    names = (*parts, "files", "jobs")
    paths = [
        path for n in names for glob in (f"{n}.py", f"{n}/**/*") for path in PACKAGE.glob(glob)
    ]
    return fingerprint(
        sorted(path for path in paths if path.suffix in (".py", ".in", ".html", ".js", ".typ")),
        PACKAGE,
    )
