"""The files that ship with the package, and the few that a new project starts with."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_MANUAL = ("docs/**/*", "data/incoming/README.md", "results/README.md")
_STARTER = ("Snakefile", "workflow/profiles/**/*", "config/test.yaml", "data/corrections.csv")


def template_folder() -> Path:
    """Inside the package when it was installed from a wheel; otherwise the checkout itself."""
    packaged = _PACKAGE / "project"
    return packaged if packaged.is_dir() else _PACKAGE.parent.parent


def manual_files() -> dict[Path, Path]:
    """By its place in a project, where each file comes from."""
    return _files(template_folder(), *_MANUAL)


def starter_files() -> dict[Path, Path]:
    return _files(template_folder(), *_STARTER) | _files(_PACKAGE / "starter", "config/*")


def start_project(folder: Path, inputs: Path | None = None) -> tuple[list[Path], list[Path]]:
    """Returns the files written, and those that were there already and were left alone.

    With `inputs`, the project starts from a release's config and data.
    """
    wanted = manual_files() | starter_files()
    if inputs:
        wanted = {to: source for to, source in wanted.items() if to.parts[0] != "config"}
        wanted |= _files(inputs, "config/*.*", "data/*.csv", "results/start/*.json")
    written, kept = [], []
    for place, source in wanted.items():
        target = folder / place
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with target.open("xb") as file:
                file.write(source.read_bytes())
            written.append(target)
        except FileExistsError:
            kept.append(target)
    return written, kept


def _files(root: Path, *patterns: str) -> dict[Path, Path]:
    found = (path for pattern in patterns for path in sorted(root.glob(pattern)))
    return {path.relative_to(root): path for path in found if path.is_file()}
