"""Makes the old names import."""

import importlib
import pkgutil
import sys
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

from corridor._released.arguments import DROPPED, RENAMED, accept_old_arguments
from corridor._released.names import MOVED

_WITH_OLD_NAMES = {*(old.partition(":")[0] for old in MOVED if ":" in old), *RENAMED, *DROPPED}


class MovedModules(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if name in _WITH_OLD_NAMES and (spec := PathFinder.find_spec(name, path)):
            spec.loader = _LoaderOfOldNames(name, str(spec.origin))
            return spec
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        # Python returns whatever it then finds under the old name, so there is only one module.
        sys.modules[module.__name__] = importlib.import_module(MOVED[module.__name__])


class _LoaderOfOldNames(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        def old_name(name: str) -> Any:
            if new := MOVED.get(f"{self.name}:{name}"):
                return pkgutil.resolve_name(new)
            new = MOVED.get(f"{self.name}:*")
            if new and not name.startswith("__") and not _is_submodule(module, name):
                return getattr(importlib.import_module(new), name)
            raise AttributeError(f"module '{self.name}' has no attribute '{name}'")

        vars(module)["__getattr__"] = old_name
        super().exec_module(module)
        accept_old_arguments(module)


def _is_submodule(package: ModuleType, name: str) -> bool:
    folders = vars(package).get("__path__", [])
    return any(found.name == name for found in pkgutil.iter_modules(folders))
