"""Loads the config, and turns every fault in it into a sentence with a remedy."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from corridor.config.consistency import consistency_faults
from corridor.config.schema import FORMAT_VERSION, Config
from corridor.config.sources import Key, Sources
from corridor.errors import InputError, suggestion

CONFIG_FILES = ("config.yaml", "priors.yaml", "assumptions.yaml", "scenarios.yaml")

_PROBLEMS = {
    "missing": "this key is missing. Add it.",
    "greater_than_equal": "{input} is too small. Give {ge} or more.",
    "greater_than": "{input} is too small. Give more than {gt}.",
    "less_than_equal": "{input} is too large. Give {le} or less.",
    "less_than": "{input} is too large. Give less than {lt}.",
    "multiple_of": "{input} is odd. Give an even number.",
    "literal_error": "{input!r} is not a choice. Use {expected}.",
    "float_parsing": "{input!r} is not a number. Write it plainly, with no unit: 0.5, not 50%.",
    "int_parsing": "{input!r} is not a whole number. Give one, with no unit.",
    "int_from_float": "{input} is not a whole number. Round it.",
    "finite_number": "{input} is not a finite number. Give one.",
    "model_type": "write this as indented `key: value` lines.",
    "dict_type": "write this as `key: value` pairs.",
    "list_type": "write this as a list, in square brackets.",
    "value_error": "{error}.",
}


def load_config(
    folder: Path = Path("config"),
    overlays: Sequence[Path] = (),
    overrides: Mapping[str, Any] | None = None,
) -> Config:
    """The folder's files, then each overlay file, then `overrides`; the later wins."""
    sources = Sources()
    for path in [*(folder / name for name in CONFIG_FILES), *overlays]:
        sources.add_file(path)
    sources.add_values(overrides or {}, "--config")
    version = sources.content.get("format_version", FORMAT_VERSION)
    if version != FORMAT_VERSION:
        problem = f"this corridor reads format {FORMAT_VERSION}, not {version}. Upgrade corridor."
        raise InputError(sources.fault(("format_version",), problem))
    try:
        config = Config.model_validate(sources.content)
    except ValidationError as error:
        faults = [(found["loc"], _problem(found)) for found in error.errors()]
    else:
        faults = list(consistency_faults(config))
    if faults:
        raise InputError.listing("config", [sources.fault(*fault) for fault in faults])
    return config


def _problem(error: Mapping[str, Any]) -> str:
    if error["type"] == "extra_forbidden":
        return f"unknown key. {suggestion(error['loc'][-1], _keys_at(error['loc'][:-1]))}"
    if error["input"] is None:
        return "this has no value. Give one, or remove the key."
    if error["type"] in _PROBLEMS:
        return _PROBLEMS[error["type"]].format(input=error["input"], **error.get("ctx", {}))
    return f"{error['msg']}. See docs/configuration.md."


def _keys_at(key: Key) -> list[str]:
    section: Any = Config
    for part in key:
        is_section = isinstance(section, type) and issubclass(section, BaseModel)
        section = section.model_fields[part].annotation if is_section else get_args(section)[-1]
    return list(section.model_fields)
