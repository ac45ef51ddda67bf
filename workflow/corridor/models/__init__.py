"""One declaration a model. A module or package here with a `declare()` is a model."""

import importlib
import pkgutil
from functools import cache
from typing import TYPE_CHECKING

from corridor.errors import InputError, suggestion

if TYPE_CHECKING:
    from corridor.engine.declaration import Model


def model_names() -> list[str]:
    return [found.name for found in pkgutil.iter_modules(__path__) if found.name[0] != "_"]


@cache
def load_model(name: str) -> "Model":
    if name not in model_names():
        raise InputError(f"There is no model '{name}'. {suggestion(name, model_names())}")
    return importlib.import_module(f"{__name__}.{name}").declare()
