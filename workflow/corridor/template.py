"""The project files that ship with the package."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
_WORKFLOW = (
    *("Snakefile", "environment.yml", "workflow/rules/*", "workflow/profiles/**/*", "docs/**/*"),
    *("data/incoming/README.md", "results/README.md"),
)
_INPUTS = ("config/*.yaml", "data/*.csv")


def template_folder() -> Path:
    """Inside the package when it was installed from a wheel; otherwise the checkout itself."""
    packaged = _PACKAGE / "project"
    return packaged if packaged.is_dir() else _PACKAGE.parent.parent


def start_project(folder: Path, inputs: Path | None = None) -> tuple[list[Path], list[Path]]:
    """Returns the files written, and those that were there already and were left alone.

    With `inputs`, a release's config and data take the place of those that ship.
    """
    shipped = template_folder()
    wanted = [(shipped, pattern) for pattern in _WORKFLOW] + [
        (inputs or shipped, p) for p in _INPUTS
    ]
    written, kept = [], []
    for root, pattern in wanted:
        for source in sorted(path for path in root.glob(pattern) if path.is_file()):
            target = folder / source.relative_to(root)
            target.parent.mkdir(parents=True, exist_ok=True)
            try:
                with target.open("xb") as file:
                    file.write(source.read_bytes())
                written.append(target)
            except FileExistsError:
                kept.append(target)
    return written, kept
