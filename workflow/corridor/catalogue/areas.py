"""Kenya's 47 counties and 8 former provinces, under the names that people write."""

import csv
import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

from corridor.base.errors import suggestion
from corridor.base.template import template_folder

REGISTER = "counties.csv"
CORRIDOR, HIGHEST_INCIDENCE, EVERY_COUNTY = "corridor", "highest_incidence", "all"
_OTHER_SPELLINGS = {
    "Nairobi": ("Nairobi City", "Nairobi province"),
    "Elgeyo Marakwet": ("Keiyo Marakwet", "E. Marakwet"),
    "Tharaka Nithi": ("Tharaka",),
}


class County(NamedTuple):
    code: int
    name: str
    province: str
    latitude: float
    longitude: float
    # 'main', 'branch' or ''.
    corridor: str


@cache
def counties() -> tuple[County, ...]:
    """In the order of their codes, which every array by county follows."""
    with (template_folder() / "data" / REGISTER).open(encoding="utf-8", newline="") as file:
        rows = list(csv.reader(file))[1:]
    return tuple(County(int(c), n, p, float(y), float(x), road) for c, n, p, y, x, road in rows)


def county_names() -> list[str]:
    return [county.name for county in counties()]


@cache
def areas() -> dict[str, tuple[str, ...]]:
    """Each area's counties, under its name in the data. Nairobi is both, and counts as a county."""
    found: dict[str, tuple[str, ...]] = {f"{c.name} county": (c.name,) for c in counties()}
    for county in counties():
        if county.province != county.name:
            name = f"{county.province} province"
            found[name] = (*found.get(name, ()), county.name)
    return found


@cache
def area_named(text: str) -> str | None:
    """'Homabay' and '043' are 'Homa Bay county'; 'Nyanza' is 'Nyanza province'."""
    key = _letters(re.sub(r"^(\d+)\.0$", r"\1", text))
    code, name = re.findall(r"^(?:kecounty|county)?(\d*)(.*)", key)[0]
    by_name = _spellings().get(name.removeprefix("governmentof").removeprefix("of"))
    if not code:
        return by_name
    by_code = next((f"{c.name} county" for c in counties() if c.code == int(code)), None)
    # A table's own numbering may stand before the name.
    return by_name if name else by_code


def county_named(text: str) -> str | None:
    members = areas().get(area_named(text) or "", ())
    return members[0] if len(members) == 1 else None


def fixed_groups(named: Mapping[str, Iterable[str]]) -> dict[str, list[str]]:
    """The register's own groups, and those in the config."""
    groups = {EVERY_COUNTY: county_names(), CORRIDOR: [c.name for c in counties() if c.corridor]}
    return groups | {name: counties_in(members, {}) for name, members in named.items()}


def counties_in(names: Iterable[str], groups: Mapping[str, Iterable[str]]) -> list[str]:
    """Of these counties, provinces and groups. Raises ValueError for any other name."""
    by_key, chosen = {_letters(name): members for name, members in groups.items()}, set[str]()
    for name in names:
        members = by_key.get(_letters(name), areas().get(area_named(name) or ""))
        if members is None:
            remedy = suggestion(name, [*county_names(), *groups])
            raise ValueError(f"'{name}' is no county, province or group. {remedy}")
        chosen.update(members)
    return [name for name in county_names() if name in chosen]


def _letters(text: str) -> str:
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", text).casefold())


@cache
def _spellings() -> dict[str, str]:
    table: dict[str, str] = {}
    for area in areas():
        name, _, kind = area.rpartition(" ")
        endings = ("", kind, "region") if kind == "province" else ("", kind)
        for spelling in (name, *_OTHER_SPELLINGS.get(name, ())):
            table |= {_letters(spelling + ending): area for ending in endings}
    return table
