"""Fills in the wording. A project's own file takes the place of the one that ships."""

import html
import re
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from jinja2 import (
    ChoiceLoader,
    DictLoader,
    PackageLoader,
    StrictUndefined,
    TemplateError,
    TemplateSyntaxError,
)
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup

from corridor.base.errors import InputError
from corridor.config.economics import BriefSettings
from corridor.config.project import WORDING
from corridor.populations.declaration import sensitive_labels
from corridor.reporting.briefs.content import Brief, Slide
from corridor.reporting.briefs.filters import FILTERS
from corridor.reporting.briefs.markup import brief_from, slides_from

_MARKS = str.maketrans({mark: f"&#{ord(mark)};" for mark in "|*[/"})
_GROUPS = "key populations"


class Wording:
    def __init__(self, settings: BriefSettings, values: Mapping[str, Any], dated: str) -> None:
        self.settings, self.dated = settings, dated
        own = DictLoader({f"{name}.txt": text for name, text in settings.wording.items()})
        self._environment = SandboxedEnvironment(
            loader=ChoiceLoader([own, PackageLoader("corridor.reporting", "templates/wording")]),
            autoescape=True,
            finalize=_as_text,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        run = values["run"]
        self._environment.filters |= FILTERS | {"lead": run.lead}
        self._environment.tests |= {"modelled": lambda who: run.baseline("new_infections", who)}
        self._environment.globals |= values
        self._masked: Callable[[str], str] = (
            str if settings.name_key_populations else without_group_names
        )

    def brief(self, name: str, chart: str, **values: Any) -> Brief:
        with self._placing_faults(name):
            return brief_from(self._filled(name, values), chart, self.dated, self._masked)

    def slides(self) -> list[Slide]:
        with self._placing_faults("slides"):
            return slides_from(self._filled("slides", {}), self._masked)

    def _filled(self, name: str, values: Mapping[str, Any]) -> str:
        return self._environment.get_template(f"{name}.txt").render(values)

    @contextmanager
    def _placing_faults(self, name: str) -> Iterator[None]:
        try:
            yield
        except (TemplateError, ValueError, TypeError, LookupError, ArithmeticError) as error:
            if not self.settings.wording:
                raise
            frames = [
                own
                for own in traceback.extract_tb(error.__traceback__)
                if own.filename == "<template>"
            ]
            line = (
                error.lineno
                if isinstance(error, TemplateSyntaxError)
                else frames and frames[-1].lineno
            )
            files = [name] if self.settings.wording.keys() == {name} else self.settings.wording
            place = " or ".join(f"config/{WORDING}/{own}.txt" for own in files)
            raise InputError(
                f"{place}{f', line {line}' if line else ''}: {error}. Mend it, or remove the file."
            ) from error


def without_group_names(text: str) -> str:
    names = "|".join(map(re.escape, sorted(sensitive_labels(), key=len, reverse=True)))

    def instead(found: re.Match[str]) -> str:
        return _GROUPS.capitalize() if found[0][0].isupper() else _GROUPS

    return re.sub(f"(?:female )?(?:{names})", instead, text, flags=re.IGNORECASE)


def _as_text(value: Any) -> Markup:
    """So that no label can act as a mark. A shared sentence that is empty leaves no blank line."""
    if isinstance(value, Markup):
        return Markup(value.strip() or "&#32;")
    text = html.escape(" ".join(str(value).split())).translate(_MARKS)
    return Markup(re.sub(r"^[#-]", lambda found: f"&#{ord(found[0])};", text) or "&#32;")
