"""Where the project files that ship with the package are."""

from pathlib import Path

_PACKAGE = Path(__file__).parent


def template_folder() -> Path:
    """Inside the package when it was installed from a wheel; otherwise the checkout itself."""
    packaged = _PACKAGE / "project"
    return packaged if packaged.is_dir() else _PACKAGE.parent.parent
