"""FILE.yaml: what a user says of the data file beside it. It is read as strictly as the config."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import yaml
from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError

from corridor.base.errors import InputError, suggestion
from corridor.base.files import read_user_text
from corridor.config.sources import Sources
from corridor.config.yaml_text import check_for_cut_text
from corridor.ingest.files.folder import mapping_of

IGNORE, UNFILLED = "ignore", "?"
_DEEPEST = 3
_FORMS = {
    "columns": "lines such as `Prev: value`",
    "constants": "lines such as `unit: percent`",
    "only": "lines such as `Level: country`, or `Sex: [Male, Female]`",
    "values": "lines such as `Measure: {Deaths: aids_deaths}`",
    "sum": "a list of headings, such as `[Facility]`",
    "kind": "one of survey, count, estimate and plan",
    "confirmed": "the line that `corridor check` gives",
}
Several = Annotated[list[str], BeforeValidator(lambda v: [v] if isinstance(v, str) else v)]


class Kind(StrEnum):
    """How a source came by its figures."""

    SURVEY = "survey"
    COUNT = "count"
    ESTIMATE = "estimate"
    PLAN = "plan"


class Mapping(BaseModel):
    """A heading here is the file's own."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    columns: dict[str, str] = {}
    constants: dict[str, str] = {}
    only: dict[str, Several] = {}
    values: dict[str, dict[str, str]] = {}
    sum: Several = []
    kind: Kind | None = None
    confirmed: Several = []

    @property
    def headings(self) -> list[str]:
        return [*self.columns, *self.only, *self.values, *self.sum]


def mapping_for(path: Path) -> Mapping:
    """An empty one, if none is beside that file."""
    if not (beside := mapping_of(path)):
        return Mapping()
    text = read_user_text(beside)
    _check_depth(beside, text)
    sources = Sources.of(beside)
    check_for_cut_text(yaml.compose(text), text.splitlines(), str(beside), every_key=True)
    # As text throughout, or a column 'No' would be false.
    given = yaml.load(text, yaml.BaseLoader) or {}
    try:
        mapping = Mapping.model_validate({k: v for k, v in given.items() if v or k not in _FORMS})
    except ValidationError as error:
        name = str(error.errors()[0]["loc"][0])
        problem = (
            f"it needs {_FORMS[name]}."
            if name in _FORMS
            else f"unknown key '{name}'. {suggestion(name, _FORMS)}"
        )
        raise InputError(sources.fault((name,), problem)) from error
    if mapping == Mapping():
        raise InputError(f"{beside}: it says nothing. Give it `columns`, or remove it.")
    for name in ("columns", "constants"):
        _check_filled(sources, (name,), getattr(mapping, name))
    for heading, words in mapping.values.items():
        _check_filled(sources, ("values", heading), words)
    return mapping


def _check_filled(sources: Sources, key: tuple[str, ...], lines: dict[str, str]) -> None:
    for name, value in lines.items():
        if value in ("", UNFILLED):
            place = sources.places.get((*key, name), sources.places[key[:1]])
            raise InputError(f"{place}: {'.'.join(key)}: '{name}' is not filled in. Fill it in.")


def _check_depth(path: Path, text: str) -> None:
    """Before anything is built, since nesting and aliases can each exhaust a reader."""
    depth = 0
    event: Any
    try:
        for event in yaml.parse(text):
            is_start = isinstance(event, yaml.CollectionStartEvent)
            depth += is_start - isinstance(event, yaml.CollectionEndEvent)
            if depth > _DEEPEST or (is_start and event.anchor):
                raise InputError(
                    f"{path}, line {event.start_mark.line + 1}: this is nested more deeply than "
                    "a mapping can be, or has an `&` anchor. See docs/data.md for its form."
                )
    except yaml.YAMLError:
        return  # The config's reader says what is wrong, and where.
