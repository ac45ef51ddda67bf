"""A project's settings, laid over the defaults."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from corridor.base.errors import InputError
from corridor.base.plugins import load_plugins
from corridor.config.project import (
    CONFIG_FILES,
    OWN_FILES,
    default_sources,
    is_the_package,
    require_project,
)
from corridor.config.schema import FORMAT_VERSION, DataSettings
from corridor.config.sources import Sources
from corridor.loading.brief_files import brief_files
from corridor.upgrading.settings import stated_format, upgrade_layer, upgraded_files


class Layers:
    """The defaults, then the project's files, then whatever is added; the later wins."""

    def __init__(self, folder: Path, *, only_main: bool = False) -> None:
        self.sources, self.format = default_sources(), FORMAT_VERSION
        self._defaults = self.sources.content
        # Each is a sentence that names a setting which no longer has an effect.
        self.retired: list[str] = []
        # Each says what the calendar has overtaken. Checking the layers finds them.
        self.out_of_date: list[str] = []
        self.has_budgets = False
        # What the project's own files change.
        self.own: dict[str, Any] = {}
        if is_the_package(folder):
            places, named = self.sources.places, f"{folder}{os.sep}"
            self.sources.places = {
                key: at.replace(OWN_FILES, named, 1) for key, at in places.items()
            }
        else:
            self._add_project(folder, only_main)
        if not only_main:
            self.sources.add(brief_files(folder))

    @property
    def warnings(self) -> list[str]:
        return [*self.retired, *self.out_of_date]

    def _add_project(self, folder: Path, only_main: bool) -> None:
        paths = [folder / name for name in list(CONFIG_FILES)[: 1 if only_main else None]]
        files = [Sources.of(path) for path in paths if path.exists()]
        self.sources.content = self._defaults | {"data": self._defaults["data"] | {"shipped": True}}
        self.format = stated_format(files[0]) if files else FORMAT_VERSION
        for file in upgraded_files(files, self._defaults, only_main):
            self.own |= self._add(file)

    def add_files(self, paths: Sequence[Path]) -> None:
        for path in paths:
            self._add(Sources.of(path))

    def add_values(self, values: Mapping[str, Any], place: str) -> None:
        given = Sources()
        given.add_values(values, place)
        self._add(given)

    def _add(self, layer: Sources) -> dict[str, Any]:
        self.retired += upgrade_layer(layer, self._defaults)
        self.sources.add(layer)
        return layer.content


def project_layers(folder: Path, overlays: Sequence[Path], *, only_main: bool = False) -> Layers:
    require_project(folder)
    layers = Layers(folder, only_main=only_main)
    layers.add_files(overlays)
    return layers


def data_settings() -> DataSettings | None:
    """Those of the project in this folder, if they are sound. Reading one file needs no more."""
    try:
        content = Layers(Path("config")).sources.content
        load_plugins(content.get("plugins") or ())
        return DataSettings.model_validate(content.get("data"))
    except (InputError, ValueError, TypeError):
        return None
