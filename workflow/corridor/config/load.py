"""Loads the config, and turns every fault in it into a sentence with a remedy."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from corridor.config.consistency import consistency_faults, paper_faults, scenario_faults
from corridor.config.papers import Paper
from corridor.config.schema import FORMAT_VERSION, Config, Scenario
from corridor.config.sources import Key, Sources
from corridor.errors import InputError, suggestion
from corridor.models import load_model
from corridor.template import template_folder

CONFIG_FILES = (
    "config.yaml",
    "priors.yaml",
    "assumptions.yaml",
    "scenarios.yaml",
    "papers.yaml",
    "cross_checks.yaml",
    "costs.yaml",
)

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
    sources = read_sources(folder, overlays)
    sources.add_values(overrides or {}, "--config")
    version = sources.content.get("format_version", FORMAT_VERSION)
    if version != FORMAT_VERSION:
        problem = f"this corridor reads format {FORMAT_VERSION}, not {version}. Upgrade corridor."
        raise InputError(sources.fault(("format_version",), problem))
    faults = _schema_faults(lambda: Config.model_validate(sources.content))
    if not faults:
        config = Config.model_validate(sources.content)
        for name in config.model_settings:
            own = _schema_faults(partial(config.for_model, name))
            faults += [(("model_settings", name, *key), problem) for key, problem in own]
        faults = faults or list(dict.fromkeys(consistency_faults(config)))
    if faults:
        raise InputError.listing("config", [sources.fault(*fault) for fault in faults])
    return config


def read_sources(folder: Path, overlays: Sequence[Path], *, only_main: bool = False) -> Sources:
    """Only config.yaml must exist: a release keeps its whole config in that one file."""
    main, *others = (folder / name for name in CONFIG_FILES)
    if not main.exists():
        raise InputError(
            f"{main} is missing. Work in a project's folder, or make one: corridor init DIR"
        )
    sources = Sources()
    for path in [main, *(path for path in others if path.exists() and not only_main), *overlays]:
        sources.add_file(path)
    return sources


def load_paper(name: str) -> Paper:
    """One paper's entry, from this folder's config or else from the one that ships."""
    path = Path("config/papers.yaml")
    sources = Sources()
    sources.add_file(path if path.exists() else template_folder() / path)
    entry = (sources.content.get("papers") or {}).get(name)
    key = ("papers", name)
    faults = _schema_faults(lambda: Paper.model_validate(entry), key)
    faults = faults or list(paper_faults(name, Paper.model_validate(entry)))
    if faults:
        raise InputError.listing("config", [sources.fault(*fault) for fault in faults])
    return Paper.model_validate(entry)


def checked_scenario(config: Config, model: str, name: str, entry: dict[str, Any]) -> Scenario:
    faults = _schema_faults(lambda: Scenario.model_validate(entry), ("scenarios", model, name))
    faults = faults or list(
        scenario_faults(config, load_model(model), name, Scenario.model_validate(entry))
    )
    if faults:
        raise InputError.listing("scenario", [f"{key[-1]}: {problem}" for key, problem in faults])
    return Scenario.model_validate(entry)


def _schema_faults(validate: Callable[[], object], under: Key = ()) -> list[tuple[Key, str]]:
    try:
        validate()
    except ValidationError as error:
        located: list[dict[str, Any]] = [
            {**found, "loc": (*under, *found["loc"])} for found in error.errors()
        ]
        return [(found["loc"], _problem(found)) for found in located]
    return []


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
