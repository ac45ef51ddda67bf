"""A project's config files, and the defaults that come with the package."""

import copy
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from corridor.base.errors import InputError
from corridor.base.template import template_folder
from corridor.config.sources import Sources

# Each file, and the sections that belong in it. config.yaml takes the rest.
CONFIG_FILES = {
    "config.yaml": (),
    "priors.yaml": ("priors",),
    "assumptions.yaml": ("assumptions",),
    "scenarios.yaml": ("scenarios",),
    "futures.yaml": ("futures", "pooled"),
    "papers.yaml": ("papers", "comparisons"),
    "cross_checks.yaml": ("cross_checks",),
    "costs.yaml": ("costs", "allocation", "briefs"),
    "counties.yaml": ("counties",),
    "plans.yaml": ("plans", "planning"),
}
# In config/: a folder of the briefs' wording, and a deck whose layouts the slides follow.
WORDING, SLIDES_TEMPLATE = "wording", "slides.pptx"
# Before a default's place, in a message.
OWN_FILES = "corridor's own "


def default_sources() -> Sources:
    return copy.deepcopy(_defaults(template_folder()))


def shipped_settings() -> Mapping[str, Any]:
    return _defaults(template_folder()).content


def is_the_package(folder: Path) -> bool:
    """In a checkout, config/ and data/ are the defaults themselves."""
    return folder.resolve() == (template_folder() / "config").resolve()


def require_project(folder: Path) -> None:
    if not (folder / "config.yaml").exists():
        raise InputError(
            f"{folder / 'config.yaml'} is missing. Work in a project's folder, or make one: "
            "corridor init DIR"
        )


@cache
def _defaults(template: Path) -> Sources:
    sources = Sources()
    for name in CONFIG_FILES:
        sources.add(Sources.of(template / "config" / name, OWN_FILES + name, is_shipped=True))
    return sources
