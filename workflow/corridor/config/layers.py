"""Settings that are laid over others."""

from collections.abc import Mapping
from typing import Any


def in_place_of(value: Any, default: Any) -> Any:
    """`value`, with the nulls that keep any part of `default` from showing through."""
    if not isinstance(value, Mapping) or not isinstance(default, Mapping):
        return value
    if any(isinstance(key, float) for key in value):
        return value  # A path is replaced whole.
    own = {k: v if k == "points" else in_place_of(v, default.get(k)) for k, v in value.items()}
    return own | {key: None for key in default if key not in value}
