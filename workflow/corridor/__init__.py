"""Calibrated HIV forecasts for Kenya's transport corridor."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

from corridor._moved import MovedModules

if TYPE_CHECKING:
    from corridor.release.stored import Release

__all__ = ["load_release"]

sys.meta_path.append(MovedModules())


def load_release(release: str | Path = "latest", model: str = "combined") -> "Release":
    """Opens a release by its folder or, from a project's folder, by its id."""
    # Imported here, so that a small command does not wait for the solver's packages.
    from corridor.release.layout import find_release
    from corridor.release.stored import Release

    return Release(find_release(release), model)
