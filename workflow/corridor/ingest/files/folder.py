"""Which files are data: the project's own, and the tables that come with the package."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from corridor.base.errors import InputError, SettingError, suggestion
from corridor.base.fingerprints import content_of, fingerprint
from corridor.base.template import template_folder
from corridor.catalogue.areas import REGISTER
from corridor.config.schema import Config, DataSettings
from corridor.upgrading.copied_tables import is_unedited_copy, rows_it_speaks_for

# Reference for the priors, in a format of its own.
LITERATURE = "literature.csv"
CORRECTIONS = "corrections.csv"
PRICES = "prices.csv"
OTHER_COUNTRIES = "unaids_other_countries.csv"
BUDGETS, OPTIONS = "budgets", "options"
# These are always the package's own.
FIXED_TABLES = (REGISTER, OTHER_COUNTRIES)
# They hold no observations of Kenya.
SIDE_TABLES = (LITERATURE, PRICES, *FIXED_TABLES)
_DOWNLOADING = (".part", ".partial", ".crdownload", ".download", ".filepart", ".tmp")
_WITHHELD = "data/incoming/withheld-"
_MAPPINGS = (".yaml", ".yml")
_NOT_DATA = ("readme.md", "thumbs.db", "desktop.ini")


@dataclass(frozen=True)
class DataFile:
    # As results and messages give it: a shipped table is named as if it were in the project.
    name: str
    path: Path
    # The `row_mark` of each row that the user's edited copy of this table speaks for.
    overruled: frozenset[str] = frozenset()


def data_files(folder: Path, skip: Sequence[str] = ()) -> list[Path]:
    """The folder's own files, then everything under its incoming/."""
    found = [path for path in _own_files(folder) if path.as_posix() not in skip]
    if not found:
        raise InputError(f"{folder}: no data files are here. Check `data.folder` in the config.")
    return found


def shipped_tables() -> list[str]:
    paths = sorted((template_folder() / "data").glob("*.csv"))
    return [path.name for path in paths if path.name != CORRECTIONS]


def ships(file: str) -> bool:
    path = PurePosixPath(file)
    return path.name in shipped_tables() and "incoming" not in path.parts


def withheld_name(sha256: str) -> str:
    """What results call a file whose own name may not be published."""
    return _WITHHELD + sha256[:8]


def is_withheld(file: str) -> bool:
    return file.startswith(_WITHHELD) and not PurePosixPath(file).suffix


def observation_files(settings: DataSettings) -> list[DataFile]:
    folder = Path(settings.folder)
    _check_skipped(settings)
    if not settings.shipped:
        return [DataFile(path.as_posix(), path) for path in data_files(folder, settings.skip)]
    # Otherwise a mistyped folder would leave the run on the shipped tables alone.
    if not folder.is_dir() and settings.folder != "data":
        raise InputError(f"{folder}: there is no such folder. Check `data.folder` in the config.")
    shipped = [folder / name for name in shipped_tables() if name not in SIDE_TABLES]
    paths = sorted({*shipped, *_own_files(folder)}, key=lambda path: (path.parent != folder, path))
    return [file for path in paths for file in _versions(path, settings)]


def literature_files(settings: DataSettings) -> list[DataFile]:
    return [f for f in _versions(Path(settings.folder) / LITERATURE, settings) if f.path.exists()]


def prices_file(settings: DataSettings) -> DataFile | None:
    return next(
        (f for f in _versions(Path(settings.folder) / PRICES, settings) if f.path.exists()), None
    )


def budget_files(folder: Path, kind: str = BUDGETS) -> list[Path]:
    return [path for path in sorted(folder.glob(f"{kind}/*")) if _is_data(path, folder)]


def budget_checksums(settings: DataSettings) -> str:
    """A budget's words can change while its sums do not."""
    return fingerprint(budget_files(Path(settings.folder)))


def mapping_of(path: Path) -> Path | None:
    """For survey.csv: survey.csv.yaml, or survey.yaml."""
    names = (f"{stem}{suffix}" for stem in (path.name, path.stem) for suffix in _MAPPINGS)
    return next((path.with_name(n) for n in names if path.with_name(n).is_file()), None)


def mapping_files(settings: DataSettings) -> list[DataFile]:
    folder = Path(settings.folder)
    found = filter(None, map(mapping_of, [*_own_files(folder), *budget_files(folder)]))
    return [DataFile(path.as_posix(), path) for path in found]


def corrections_file(folder: Path) -> Path | None:
    return folder / CORRECTIONS if (folder / CORRECTIONS).exists() else None


@dataclass(frozen=True)
class DataChecksums:
    """Of every file in the data folder that a run reads."""

    observations: dict[str, str] = field(default_factory=dict)
    others: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, config: Config) -> "DataChecksums":
        return cls(checksums(observation_files(config.data)), side_checksums(config.data))

    def all(self) -> dict[str, str]:
        return self.observations | self.others

    def for_ingest(self) -> dict[str, str]:
        return self.observations | {n: c for n, c in self.others.items() if LITERATURE not in n}


def side_checksums(settings: DataSettings) -> dict[str, str]:
    """Of the files that shape a run but hold no observations."""
    path = corrections_file(Path(settings.folder))
    own = DataFile(path.as_posix(), path) if path else None
    fixed = (DataFile(f"data/{name}", template_folder() / "data" / name) for name in FIXED_TABLES)
    found = filter(None, [own, prices_file(settings), *fixed])
    return checksums([*found, *literature_files(settings), *mapping_files(settings)])


def checksums(files: Sequence[DataFile]) -> dict[str, str]:
    # The job that reads it will say why.
    return {file.name: content_of(file.path) or "unreadable" for file in files}


def _check_skipped(settings: DataSettings) -> None:
    folder = Path(settings.folder)
    shipped = [*shipped_tables()] if settings.shipped else []
    there = [folder / name for name in SIDE_TABLES if (folder / name).exists()]
    known = {p.as_posix() for p in (*_own_files(folder), *there, *(folder / n for n in shipped))}
    for name in (name for name in settings.skip if name not in known):
        alike = [
            other
            for other in sorted(known)
            if Path(other).name == Path(name.replace("\\", "/")).name
        ]
        remedy = f"Did you mean '{alike[0]}'?" if alike else suggestion(name, known)
        raise SettingError(("data", "skip"), f"'{name}' is no data file. {remedy}")


def _versions(own: Path, settings: DataSettings) -> list[DataFile]:
    """The project's file, the shipped table of that name, or an edited copy and the newer rows."""
    name = own.as_posix()
    if name in settings.skip:
        return []
    is_shipped = own.parent == Path(settings.folder) and own.name in shipped_tables()
    if not (settings.shipped and is_shipped):
        return [DataFile(name, own)]
    shipped = template_folder() / "data" / own.name
    content = own.read_bytes() if own.exists() else None
    if content in (None, shipped.read_bytes()) or is_unedited_copy(own.name, content or b""):
        return [DataFile(name, shipped)]
    if not (old_rows := rows_it_speaks_for(own.name, shipped.read_bytes())):
        return [DataFile(name, own)]
    return [DataFile(name, own), DataFile(f"{name} (shipped since)", shipped, old_rows)]


def _own_files(folder: Path) -> list[Path]:
    paths = [*sorted(folder.glob("*")), *sorted(folder.glob("incoming/**/*"))]
    return [path for path in paths if _is_data(path, folder)]


def _is_data(path: Path, folder: Path) -> bool:
    hidden = any(
        part.startswith((".", "~$", "__MACOSX")) for part in path.relative_to(folder).parts
    )
    is_side = path.parent == folder and path.name in (*SIDE_TABLES, CORRECTIONS)
    if is_side and path.name in FIXED_TABLES and path.is_file():
        # Another file of that name is a user's data.
        is_side = path.read_bytes() == (template_folder() / "data" / path.name).read_bytes()
    clutter = is_side or path.name.casefold() in _NOT_DATA or path.suffix in _MAPPINGS
    return not (hidden or clutter or path.suffix.casefold() in _DOWNLOADING or path.is_dir())
