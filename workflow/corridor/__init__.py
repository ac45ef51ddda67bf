"""Calibrated HIV forecasts for Kenya's transport corridor."""

import importlib
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from corridor._released.finder import MovedModules
from corridor._released.names import MOVED

if TYPE_CHECKING:
    from corridor.release.stored import Release

__all__ = ["load_release"]

sys.meta_path.insert(0, MovedModules())


def __getattr__(name: str) -> Any:
    """A module that was at the top, as in `corridor.errors.InputError` after `import corridor`."""
    if f"corridor.{name}" in MOVED:
        return importlib.import_module(f"corridor.{name}")
    raise AttributeError(f"module 'corridor' has no attribute '{name}'")


def load_release(release: str | Path = "latest", model: str = "combined") -> "Release":
    """Opens a release by its folder or, from a project's folder, by its id."""
    # Imported here, so that a small command does not wait for the solver's packages.
    from corridor.release.damage import whole_release
    from corridor.release.stored import Release

    return Release(whole_release(release), model)
