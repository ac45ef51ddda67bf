"""Renders the HTML pages. Each is one file that needs no network."""

from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from corridor.base.files import read_json, write_text
from corridor.reporting.plain_figures import figure, whole

_PAGES = Environment(
    loader=PackageLoader("corridor.reporting"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_PAGES.filters |= {"figure": figure, "whole": whole}


def write_page(path: Path, template: str, **values: Any) -> None:
    write_text(path, _PAGES.get_template(template).render(**values))


def write_data_report(report: Path, path: Path) -> None:
    write_page(path, "data_report.html", **read_json(report))
