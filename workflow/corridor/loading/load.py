"""Loads the config, and turns every fault in it into a sentence with a remedy."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from corridor.base.errors import InputError, SettingError, suggestion
from corridor.base.plugins import load_plugins
from corridor.config.papers import Paper
from corridor.config.plans import PlanSettings
from corridor.config.project import CONFIG_FILES as CONFIG_FILES
from corridor.config.schema import Config, ForecastSettings, Scenario
from corridor.config.sources import Key, Sources
from corridor.config.yaml_text import yaml_text
from corridor.engine.declaration import Model
from corridor.ingest.files.folder import BUDGETS, OPTIONS, shipped_tables
from corridor.loading.calendar import Calendar, as_first_dated
from corridor.loading.consistency import consistency_faults, faults_in_forecast, paper_faults
from corridor.loading.plan_faults import plan_faults
from corridor.loading.project_layers import Layers
from corridor.loading.project_layers import project_layers as project_layers
from corridor.models import load_model
from corridor.upgrading.settings import upgraded_config

_PROBLEMS = {
    "missing": "this key is missing. Add it.",
    "greater_than_equal": "{input} is too small. Give {ge} or more.",
    "greater_than": "{input} is too small. Give more than {gt}.",
    "less_than_equal": "{input} is too large. Give {le} or less.",
    "less_than": "{input} is too large. Give less than {lt}.",
    "multiple_of": "{input} is odd. Give an even number.",
    "literal_error": "{input!r} is not a choice. Use {expected}.",
    "float_parsing": (
        "{input!r} is not a number. Write it plainly, with no unit: 0.5, not 50%; 1.5, not 1:30."
    ),
    "bool_parsing": "{input!r} is not true or false. Write one of them.",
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
    """The defaults, the folder's files, each overlay file, then `overrides`; the later wins."""
    layers = project_layers(folder, overlays)
    layers.add_values(overrides or {}, "--config")
    return checked(layers)


def settings_text(key: str, overlays: Sequence[Path]) -> str:
    """The settings under a dotted key, inside the headings that lead to it."""
    layers = project_layers(Path("config"), overlays)
    checked(layers)
    shown: Any = Calendar.of(layers.sources.content).content
    parts = [part for part in key.split(".") if part]
    for part in parts:
        known = {str(name): name for name in shown} if isinstance(shown, dict) else {}
        if part not in known:
            remedy = suggestion(part, known) if known else "Leave that part off."
            raise InputError(f"{key}: there is no setting '{part}'. {remedy}")
        shown = shown[known[part]]
    for part in reversed(parts):
        shown = {part: shown}
    return yaml_text(shown)


def checked(layers: Layers) -> Config:
    sources = layers.sources
    if not layers.has_budgets:
        layers.has_budgets = True
        for layer in list(_from_spreadsheets(sources)):
            sources.add(layer)
    calendar = Calendar.of(sources.content)
    faults = _schema_faults(lambda: Config.model_validate(calendar.content))
    if not faults:
        config = Config.model_validate(calendar.content)
        with placing_faults(layers):
            load_plugins(config.plugins)
        for name in config.model_settings:
            own = _schema_faults(partial(config.for_model, name))
            faults += [(("model_settings", name, *key), problem) for key, problem in own]
    if not faults:
        config = calendar.caught_up(config)
        faults = [*calendar.faults(config)] or [*dict.fromkeys(consistency_faults(config))]
    if faults:
        raise InputError.listing("config", [sources.fault(*fault) for fault in faults])
    layers.out_of_date = list(calendar.warnings(config))
    return upgraded_config(config, layers.format, shipped_tables())


def _from_spreadsheets(sources: Sources) -> Iterator[Sources]:
    # Their readers are slow to import, and most projects have no such file.
    if Path(str(_data_folder(sources)), BUDGETS).is_dir():
        from corridor.ingest.budgets import budget_scenarios

        yield from budget_scenarios(as_first_dated(sources.content))
    if Path(str(_data_folder(sources)), OPTIONS).is_dir():
        from corridor.loading.options import option_plans

        yield from option_plans(sources.content)


def _data_folder(sources: Sources) -> Any:
    data = sources.content.get("data")
    return data.get("folder") if isinstance(data, dict) else None


@contextmanager
def placing_faults(layers: Layers) -> Iterator[None]:
    """Gives a setting that does not match the data its file and line."""
    try:
        yield
    except SettingError as error:
        raise InputError(layers.sources.fault(error.key, error.problem)) from error


def read_sources(folder: Path, overlays: Sequence[Path], *, only_main: bool = False) -> Sources:
    """Merged, but not checked."""
    return project_layers(folder, overlays, only_main=only_main).sources


def load_paper(name: str) -> Paper:
    """One paper's entry, with this folder's changes to it, if it is a project's."""
    sources = Layers(Path("config")).sources
    entry = (sources.content.get("papers") or {}).get(name)
    key = ("papers", name)
    faults = _schema_faults(lambda: Paper.model_validate(entry), key)
    faults = faults or list(paper_faults(name, Paper.model_validate(entry)))
    if faults:
        raise InputError.listing("config", [sources.fault(*fault) for fault in faults])
    return Paper.model_validate(entry)


def checked_scenario(config: Config, model: str, name: str, entry: dict[str, Any]) -> Scenario:
    return scenario_for(load_model(model), config.forecast, name, entry)


def scenario_for(
    model: Model, forecast: ForecastSettings, name: str, entry: dict[str, Any]
) -> Scenario:
    key = ("scenarios", model.name, name)
    faults = _schema_faults(lambda: Scenario.model_validate(entry), key)
    faults = faults or list(
        faults_in_forecast(forecast, model, name, Scenario.model_validate(entry))
    )
    if faults:
        raise InputError.listing("scenario", [f"{key[-1]}: {problem}" for key, problem in faults])
    return Scenario.model_validate(entry)


def checked_plan(config: Config, model: Model, name: str, entry: dict[str, Any]) -> PlanSettings:
    faults = _schema_faults(lambda: PlanSettings.model_validate(entry), ("plans", name))
    faults = faults or list(plan_faults(config, model, name, PlanSettings.model_validate(entry)))
    if faults:
        raise InputError.listing("plan", [f"{key[-1]}: {problem}" for key, problem in faults])
    return PlanSettings.model_validate(entry)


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
