"""The common names of columns, indicators, populations, units, ages and places."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from functools import cache

import pycountry

from corridor.ingest.cells import plain_dashes
from corridor.ingest.vocabulary import (
    COLUMNS,
    COUNTRY,
    PER_THOUSAND,
    POPULATIONS,
    PROPORTION,
    UNITS,
)

UNAIDS = "UNAIDS estimates"
PERCENT = "percent"


def folded(text: str) -> str:
    """Lower case, with one space in place of any punctuation."""
    return " ".join(re.findall(r"[^\W_]+|[%+#$<>]", text.casefold()))


def _lookup(known: Iterable[str], others: Mapping[str, str]) -> dict[str, str]:
    table = {folded(other): name for name, listed in others.items() for other in listed.split(",")}
    return table | {folded(name): name for name in known}


COLUMN_NAMES = _lookup(
    [*COLUMNS, "country"],
    {
        "population": "group,population group",
        "age": "ages,age group,age range",
        "area": "place,location,region,site,county,province",
        "year": "survey year",
        "value": "estimate",
        "lower": "low,lower bound,lower limit,lower ci,ci lower,ci low,lower 95% ci",
        "upper": "high,upper bound,upper limit,upper ci,ci upper,ci high,upper 95% ci",
        "n": "sample size,sample,denominator",
        "unit": "units",
        "note": "notes,comment,comments",
    },
)
INDICATOR_NAMES = _lookup(
    UNITS,
    {
        "prevalence": "hiv prevalence",
        "incidence": "hiv incidence",
        "aids_deaths": "aids-related deaths,hiv deaths",
        "plhiv": "people living with hiv",
        "new_infections": "new hiv infections",
        "art_coverage": "treatment coverage",
        "on_art": "people on art,on treatment,people on treatment",
        "circumcised": "circumcision prevalence,male circumcision prevalence",
        "population_size": "size estimate,population size estimate",
        "spending": "hiv spending,total spending",
    },
)
POPULATION_NAMES = _lookup(
    POPULATIONS,
    {
        "adults": "adult,all adults,general population,both sexes",
        "women": "woman,female,females",
        "men": "man,male,males",
        "fsw": "fsws,female sex workers,female sex worker,sex workers,sex worker",
        "corridor_fsw": "corridor sex workers,highway sex workers",
        "clients": "clients of sex workers,clients of fsw",
        "truckers": "trucker,truck drivers,truck driver,lorry drivers,long distance truck drivers",
        "border_community": "border communities,border towns",
    },
)


def unit_factor(text: str, unit: str) -> Decimal | None:
    """What to multiply by to get from the unit in `text` to ours; None if it is no such unit."""
    words = re.sub(r"(?<=\d) (?=000)", "", folded(text))
    is_percent = words in ("%", PERCENT, "per cent", "percentage", "pct")
    if unit == PROPORTION:
        return Decimal("0.01") if is_percent else {"proportion": _ONE, "fraction": _ONE}.get(words)
    if unit == PER_THOUSAND:
        per = re.fullmatch(
            r"(?:per )?(10{2,5}) ?(?:person years?|pys?|uninfected.*|population)?", words
        )
        return Decimal(1000) / int(per[1]) if per else Decimal(10) if is_percent else None
    same = {"people": ("persons", "number", "count", "#"), "USD": ("us $", "$", "us dollars")}
    return _ONE if words in (folded(unit), *same.get(unit, ())) else None


_ONE = Decimal(1)


def age_range(text: str) -> str:
    age = re.sub(r"\b(aged?s?|years?|yrs?|old)\b|[()]", "", plain_dashes(text).casefold()).strip()
    age = re.sub(r" ?(\+|and (over|above|older))$", "+", age)
    return re.sub(r" ?(-|to) ?(?=\d)", "-", age)


def is_kenya(text: str) -> bool:
    return folded(text) in ("kenya", "ken", "ke", "republic of kenya")


def area_name(text: str) -> str:
    return COUNTRY if is_kenya(text) or folded(text) in ("national", "kenya national") else text


@cache
def is_abroad(area: str) -> bool:
    """Whether it names another country, alone or after a town, as in 'Kampala, Uganda'."""
    for part in re.split(r"[,()]", area):
        with suppress(LookupError):
            if len(part.strip()) > 2 and pycountry.countries.lookup(part.strip()).name != COUNTRY:
                return True
    return False


def unaids_release(source: str) -> str | None:
    """If the source is UNAIDS's estimates under any name: the release it names, or ''."""
    found = re.fullmatch(r"unaids (?:estimates )?(\d{4})? ?(?:estimates)? ?", f"{folded(source)} ")
    return (found[1] or "") if found else None
