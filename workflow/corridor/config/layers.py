"""What a user's settings mean when the defaults beneath them have moved on."""

from collections.abc import Mapping
from typing import Any

from corridor.config.sources import merged

Settings = Mapping[Any, Any]
# Under these keys the user chooses the names, so an entry still counts when it no longer ships.
_NAMED_BY_USER = (
    *(("scenarios",), ("cross_checks",), ("comparisons",), ("papers",), ("model_settings",)),
    *(("allocation", "programmes"), ("briefs", "headlines"), ("counties", "groups")),
)


def changes(copy: Settings, released: Settings, current: Settings) -> dict[Any, Any]:
    """What a user changed in their `copy` of the `released` defaults, to lay over the `current`."""
    found: dict[Any, Any] = {key: None for key in released if key not in copy and key in current}
    for key, value in copy.items():
        was, now = released.get(key), current.get(key, released.get(key))
        if key in released and _same(value, was):
            continue
        if not isinstance(value, Mapping) or key not in current or _is_one_setting(value):
            found[key] = in_place_of(value, now)
        elif inner := changes(value, _as_settings(was), _as_settings(now)):
            found[key] = inner
    return found


def in_place_of(value: Any, default: Any) -> Any:
    """`value`, with the nulls that keep any part of `default` from showing through."""
    if not isinstance(value, Mapping) or not isinstance(default, Mapping):
        return value
    if any(isinstance(key, float) for key in value):
        return value  # A path is replaced whole.
    own = {k: v if k == "points" else in_place_of(v, default.get(k)) for k, v in value.items()}
    return own | {key: None for key in default if key not in value}


def carried_over(
    own: Settings, released: Settings, current: Settings, under: tuple[str, ...] = ()
) -> tuple[dict[Any, Any], list[tuple[str, ...]]]:
    """The settings that still apply, and the keys of those that no longer have an effect."""
    kept: dict[Any, Any] = {}
    retired: list[tuple[str, ...]] = []
    for name, value in own.items():
        key, was = (*under, str(name)), released.get(name)
        is_nested = isinstance(value, Mapping) and isinstance(was, Mapping)
        if name in released and name not in current:
            if value is not None and any(under[: len(top)] == top for top in _NAMED_BY_USER):
                kept[name] = merged(released[name], value) if is_nested else value
            elif value is not None:
                retired.append(key)
        elif is_nested and not _is_one_setting(released[name]):
            kept[name], inner = carried_over(
                value, released[name], _as_settings(current[name]), key
            )
            retired += inner
        else:
            kept[name] = value
    return kept, retired


def _is_one_setting(entry: Settings) -> bool:
    """A prior, a curve or a scenario: the user's half and a new default's half would fit nobody."""
    return "unit" in entry or "set" in entry or isinstance(entry.get("value"), int | float)


def _as_settings(value: Any) -> Settings:
    return value if isinstance(value, Mapping) else {}


def _same(one: Any, other: Any) -> bool:
    if isinstance(one, Mapping) and isinstance(other, Mapping):
        return one.keys() == other.keys() and all(_same(one[key], other[key]) for key in one)
    # A release wrote the year 2008 back as text.
    return one == other or str(one) == str(other)
