"""One declaration a model. A module or package here with a `declare()` is a model.

A published one also has `printed()`: the same equations exactly as its paper gives them.
"""

import importlib
import pickle
import pkgutil
import sys
from contextlib import suppress
from functools import cache
from types import ModuleType
from typing import TYPE_CHECKING

from corridor.base import plugins
from corridor.base.errors import InputError, suggestion
from corridor.base.fingerprints import PACKAGE, code_fingerprint

if TYPE_CHECKING:
    from corridor.engine.declaration import Model

_SOURCES = ("engine", "models", "populations", "catalogue")
_AS_IMPORTED = code_fingerprint(*_SOURCES)


def model_names() -> list[str]:
    return [found.name for found in pkgutil.iter_modules(__path__) if found.name[0] != "_"]


def published_names() -> list[str]:
    return [name for name in model_names() if hasattr(_module(name), "printed")]


def load_model(name: str) -> "Model":
    return _declared(name, _declarations_in_force())


def declaring_code(model: "Model") -> str:
    """A fingerprint of the code that settles its equations; empty if no code of ours alone does."""
    if _declarations_in_force() or code_fingerprint(*_SOURCES) != _AS_IMPORTED:
        return ""
    is_ours = model.name in model_names() and model is load_model(model.name)
    return f"{model.name} {_AS_IMPORTED}" if is_ours else ""


def _declarations_in_force() -> tuple[int, ...]:
    """Empty while they are just those that ship. A notebook can add one without any plugin."""
    from corridor.models.combined.programmes import PROGRAMMES, SHIPPED_PROGRAMMES
    from corridor.populations import SHIPPED_POPULATIONS
    from corridor.populations.declaration import DECLARED

    if (PROGRAMMES, DECLARED) == (SHIPPED_PROGRAMMES, SHIPPED_POPULATIONS) and not plugins.LOADED:
        return ()
    return (len(plugins.LOADED), *map(id, [*PROGRAMMES.values(), *DECLARED.values()]))


@cache
def _declared(name: str, additions: tuple[int, ...]) -> "Model":
    module = _module(name)
    if additions:
        with plugins.placing_slips():
            return module.declare()
    # Only a model in a folder of its own is large enough to keep, and not if it may have changed.
    if (PACKAGE / "models" / name).is_dir() and code_fingerprint(*_SOURCES) == _AS_IMPORTED:
        with suppress(OSError, AttributeError, pickle.PicklingError):
            return _kept_declaration(name, module)
    return module.declare()


@cache
def load_printed(name: str) -> "Model":
    if name not in published_names():
        raise InputError(
            f"There is no published model '{name}'. {suggestion(name, published_names())}"
        )
    return _module(name).printed()


def _kept_declaration(name: str, module: ModuleType) -> "Model":
    import sympy as sp

    from corridor.engine.cache import kept

    made_from = f"{sys.version}{sp.__version__}{_AS_IMPORTED}"
    stored = kept(name, "model", made_from, lambda: pickle.dumps(module.declare()))
    # Simplifying every term again is most of the time that declaring takes.
    with sp.evaluate(False):
        return pickle.loads(stored)


def _module(name: str) -> ModuleType:
    if name not in model_names():
        raise InputError(f"There is no model '{name}'. {suggestion(name, model_names())}")
    return importlib.import_module(f"{__name__}.{name}")
