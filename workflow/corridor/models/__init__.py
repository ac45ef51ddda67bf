"""One declaration a model. A module or package here with a `declare()` is a model.

A published one also has `printed()`: the same equations exactly as its paper gives them.
"""

import importlib
import pkgutil
from functools import cache
from types import ModuleType
from typing import TYPE_CHECKING

from corridor.errors import InputError, suggestion

if TYPE_CHECKING:
    from corridor.engine.declaration import Model


def model_names() -> list[str]:
    return [found.name for found in pkgutil.iter_modules(__path__) if found.name[0] != "_"]


def published_names() -> list[str]:
    return [name for name in model_names() if hasattr(_module(name), "printed")]


@cache
def load_model(name: str) -> "Model":
    return _module(name).declare()


@cache
def load_printed(name: str) -> "Model":
    if name not in published_names():
        raise InputError(
            f"There is no published model '{name}'. {suggestion(name, published_names())}"
        )
    return _module(name).printed()


def _module(name: str) -> ModuleType:
    if name not in model_names():
        raise InputError(f"There is no model '{name}'. {suggestion(name, model_names())}")
    return importlib.import_module(f"{__name__}.{name}")
