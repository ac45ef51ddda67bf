"""Arguments and attributes that have been renamed or dropped since a release."""

import functools
import inspect
from collections.abc import Callable, Mapping
from types import ModuleType
from typing import Any

_TRAJECTORY = {"course": "trajectory"}
# By module, from the old name to today's, in whichever of its functions and classes has that.
RENAMED: dict[str, Mapping[str, str]] = {
    "corridor.economics.costing.appraisal": _TRAJECTORY,
    "corridor.economics.costing.economy": _TRAJECTORY,
    "corridor.economics.costing.incremental": _TRAJECTORY,
    "corridor.economics.costing.ledger": _TRAJECTORY,
    "corridor.economics.decisions.replacing": {"worlds": "economies"},
    "corridor.jobs.cache": {"pieces": "entries"},
    "corridor.jobs.receipts": {"pieces": "cache"},
}
# By module and function, a last argument that had no effect.
DROPPED: dict[str, Mapping[str, str]] = {
    "corridor.reporting.plain_figures": {"rounded": "interval_width"},
    "corridor.running.recipes": {"Recipe.of": "inputs"},
}


def accept_old_arguments(module: ModuleType) -> None:
    own = [v for v in vars(module).values() if getattr(v, "__module__", "") == module.__name__]
    for holder in (module, *filter(inspect.isclass, own)):
        for old, new in RENAMED.get(module.__name__, {}).items():
            _rename_in(holder, old, new, module.__name__)
    for path, name in DROPPED.get(module.__name__, {}).items():
        owner, _, function = path.rpartition(".")
        holder = getattr(module, owner) if owner else module
        ignoring = _ignoring(getattr(holder, function), name)
        setattr(holder, function, staticmethod(ignoring) if owner else ignoring)


def _rename_in(holder: Any, old: str, new: str, module: str) -> None:
    for name, member in list(vars(holder).items()):
        function = member.__func__ if name == "__new__" else member
        is_own = name == "__new__" or getattr(function, "__module__", "") == module
        if (
            inspect.isfunction(function)
            and is_own
            and new in inspect.signature(function).parameters
        ):
            setattr(holder, name, _renaming(function, old, new))
    if inspect.isclass(holder) and hasattr(holder, new):
        setattr(holder, old, vars(holder)[new])


def _renaming(function: Callable, old: str, new: str) -> Callable:
    @functools.wraps(function)
    def accepting(*arguments: Any, **named: Any) -> Any:
        if old in named:
            named[new] = named.pop(old)
        return function(*arguments, **named)

    return accepting


def _ignoring(function: Callable, name: str) -> Callable:
    count = len(inspect.signature(function).parameters)

    @functools.wraps(function)
    def accepting(*arguments: Any, **named: Any) -> Any:
        named.pop(name, None)
        return function(*arguments[:count], **named)

    return accepting
