"""What a user's settings mean when the defaults beneath them have moved on."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from corridor.base.errors import InputError
from corridor.config.layers import in_place_of
from corridor.config.schema import FORMAT_VERSION, Config
from corridor.config.sources import Sources, merged
from corridor.upgrading import format1

Settings = Mapping[Any, Any]
# Under these keys the user chooses the names, so an entry still counts when it no longer ships.
_NAMED_BY_USER = (
    *(("scenarios",), ("cross_checks",), ("comparisons",), ("papers",), ("model_settings",)),
    *(("allocation", "programmes"), ("briefs", "headlines"), ("counties", "groups")),
)


def upgraded_files(files: list[Sources], defaults: Settings, only_main: bool) -> list[Sources]:
    """A project's config files, as changes to today's defaults.

    In format 1 they were copies of every default, so its user's changes are found by comparison.
    """
    if not files or stated_format(files[0]) != 1:
        return files
    whole = Sources()
    for file in files:
        whole.add(file)
    released = format1.defaults()
    if only_main:
        released = {key: released[key] for key in released if key in whole.content}
    whole.content = changes(whole.content, released, defaults)
    whole.places = {key: at for key, at in whole.places.items() if _holds(whole.content, key)}
    return [whole]


def stated_format(layer: Sources) -> int:
    version = layer.content.get("format_version", FORMAT_VERSION)
    if version not in range(1, FORMAT_VERSION + 1):
        problem = f"this corridor reads up to format {FORMAT_VERSION}, not {version}."
        raise InputError(layer.fault(("format_version",), f"{problem} Upgrade corridor."))
    return version


def upgrade_layer(layer: Sources, defaults: Settings) -> list[str]:
    """Takes out each setting that no longer has an effect, and returns a sentence for each."""
    stated_format(layer)
    layer.content.pop("format_version", None)
    layer.content, retired = carried_over(layer.content, format1.defaults(), defaults)
    _free_a_prior_that_is_now_fixed(layer.content)
    return [layer.fault(key, "this no longer has an effect. Remove it.") for key in retired]


def _free_a_prior_that_is_now_fixed(content: Any) -> None:
    """Until format 3 it had a range, so a range laid over it needed to say no more."""
    for key in ("priors", "combined", "care_gain_width"):
        content = content.get(key) if isinstance(content, dict) else None
    if isinstance(content, dict) and content.get("range"):
        content.setdefault("value", None)
        content.setdefault("distribution", "lognormal")


def upgraded_config(config: Config, version: int, shipped_tables: Collection[str]) -> Config:
    """In format 1, a table was left out of the run by deleting it."""
    if version != 1:
        return config
    names = (Path(name).name for name in format1.shipped_files("data/"))
    paths = [Path(config.data.folder) / name for name in names if name in shipped_tables]
    skip = [*config.data.skip, *(path.as_posix() for path in paths if not path.exists())]
    data = config.data.model_copy(update={"skip": list(dict.fromkeys(skip))})
    return config.model_copy(update={"data": data})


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


def _holds(content: Any, key: tuple[str, ...]) -> bool:
    for part in key:
        if not isinstance(content, Mapping):
            return False
        content = next((value for name, value in content.items() if str(name) == part), ...)
    return content is not ...
