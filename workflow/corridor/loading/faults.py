"""What every check of the config is made of. A fault is a key, and a sentence with its remedy."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from corridor.base.errors import suggestion
from corridor.config.priors import Prior
from corridor.config.project import shipped_settings
from corridor.config.schema import AssumedCurve
from corridor.config.sources import Key
from corridor.engine.declaration import Domain, Quantity, outside

Faults = Iterator[tuple[Key, str]]
_SUPPORT = {
    "normal": (-math.inf, math.inf),
    "lognormal": (0.0, math.inf),
    "logitnormal": (0.0, 1.0),
}


def unknown(key: Key, given: Iterable[str], known: Iterable[str], what: str) -> Faults:
    for name in given:
        if name not in known:
            yield (*key, name), f"unknown {what}. {suggestion(name, known)}"


def out_of_range(key: Key, value: float, domain: Domain) -> Faults:
    if problem := outside(value, domain):
        yield key, problem


def is_default(key: Key, value: object) -> bool:
    """A default may name a scenario that the user has removed, and then gives way."""
    found: Any = shipped_settings()
    for part in key:
        found = found.get(part) if isinstance(found, dict) else None
    return found == value


def name_and_unit_faults(
    key: Key, given: Mapping[str, Prior | AssumedCurve], declared: Mapping[str, Quantity]
) -> Faults:
    yield from unknown(key, given, declared, "key")
    for name, quantity in declared.items():
        if name not in given and quantity.default is None:
            yield (*key, name), f"this key is missing. Add it, with `unit: {quantity.unit}`."
        elif name in given and given[name].unit != quantity.unit:
            problem = f"the model takes this in '{quantity.unit}'. Convert it, and write that unit."
            yield (*key, name, "unit"), problem


def prior_faults(key: Key, prior: Prior, parameter: Quantity) -> Faults:
    if prior.value is not None:
        yield from out_of_range((*key, "value"), prior.value, parameter.domain)
        return
    for end in prior.range or ():
        yield from out_of_range((*key, "range"), end, parameter.domain)
    lowest, highest = parameter.domain
    fitting = [name for name, (low, high) in _SUPPORT.items() if lowest <= low and high <= highest]
    if prior.distribution not in (*fitting, "uniform"):
        choices = " or ".join([*fitting[:1], "uniform"])
        yield (*key, "distribution"), f"this could draw impossible values. Use {choices}."
