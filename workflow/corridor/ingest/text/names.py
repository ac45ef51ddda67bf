"""The common names of columns, indicators, populations, units, ages and places."""

import re
from collections import ChainMap
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from difflib import SequenceMatcher
from functools import cache, lru_cache

import pycountry

from corridor.catalogue.indicators import INDICATORS, UNITS
from corridor.catalogue.observations import COLUMNS, COUNTRY, PER_THOUSAND, PROPORTION
from corridor.ingest.text.cells import plain_dashes, without_marks
from corridor.populations.declaration import POPULATIONS, SYNONYMS

UNAIDS, KHIS_SOURCE = "UNAIDS estimates", "KHIS (MOH 731)"
PERCENT = "percent"
_COMMON = {"hiv", "of", "the", "among", "on", "in", "with", "those", "people", "their", "who"}


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Lower case, with one space in place of any punctuation."""
    return " ".join(re.findall(r"[^\W_]+|[%+#$<>]", text.casefold()))


def _lookup(known: Iterable[str], others: Mapping[str, str]) -> dict[str, str]:
    table = {folded(other): name for name, listed in others.items() for other in listed.split(",")}
    return table | {folded(name): name for name in known}


COLUMN_NAMES = _lookup(
    [*COLUMNS, "country", "sex", "se", "cases"],
    {
        "indicator": "indicators,indicator name,measure,outcome,metric",
        "population": "group,population group,key population,target group,target population,"
        "study population,sub-population,subpopulation",
        "sex": "gender",
        "age": "ages,age group,age range,age band",
        "area": "place,location,region,site,county,province,sub-county,subcounty,district,town,"
        "city,ward,facility,study site,setting,county name,geography",
        "year": "survey year,year of survey,study year,data year,date,dates,period,fieldwork,"
        "fieldwork dates,survey dates,survey date,survey period,study period,fiscal year,"
        "financial year,fy",
        "value": "estimate,point estimate,result,figure,amount",
        "n": "sample size,sample,denominator,tested,number tested,no tested,n tested,total tested,"
        "participants,respondents,person-years,unweighted n",
        "cases": "positive,number positive,no positive,hiv positive,numerator",
        "fraction": "n/N",
        "se": "standard error,std error,s.e.",
        "unit": "units,currency,unit of measure",
        "source": "data source,sources,study,survey,reference,citation,publication,survey name",
        "release": "published,publication year,year published",
        "note": "notes,comment,comments,remarks",
    },
)


class _IndicatorNames(Mapping[str, str]):
    """From a folded name to ours. It follows the catalogue, which a plugin can add to."""

    def __getitem__(self, name: str) -> str:
        return _indicator_names(len(UNITS))[name]

    def __iter__(self) -> Iterator[str]:
        return iter(_indicator_names(len(UNITS)))

    def __len__(self) -> int:
        return len(_indicator_names(len(UNITS)))


@cache
def _indicator_names(declared: int) -> dict[str, str]:
    everyday = {folded(other): name for name in UNITS for other in INDICATORS[name].names}
    return everyday | {folded(name): name for name in UNITS}


INDICATOR_NAMES = _IndicatorNames()
_NATIONAL_NAMES = {
    "adults": "adult,all adults,general population,both sexes",
    "women": "woman,female,females",
    "men": "man,male,males",
    "children": "child",
}
POPULATION_NAMES = ChainMap(_lookup(POPULATIONS, _NATIONAL_NAMES), SYNONYMS)


def unit_factor(text: str, unit: str) -> Decimal | None:
    """What to multiply by to get from the unit in `text` to ours; None if it is no such unit."""
    words = re.sub(r"(?<=\d) (?=000)", "", folded(text))
    is_percent = words in ("%", PERCENT, "per cent", "percentage", "pct")
    if unit == PROPORTION:
        return Decimal("0.01") if is_percent else {"proportion": _ONE, "fraction": _ONE}.get(words)
    if unit == PER_THOUSAND:
        per = re.fullmatch(
            r"(?:per )?(10{2,5}) ?(?:person y(?:ea)?rs?|pys?|pyar|uninfected.*|population)?", words
        )
        return Decimal(1000) / int(per[1]) if per else Decimal(10) if is_percent else None
    same = {"people": ("persons", "number", "count", "#"), "USD": ("us $", "$", "us dollars")}
    return _ONE if words in (folded(unit), *same.get(unit, ())) else None


_ONE = Decimal(1)


def age_range(text: str) -> str:
    age = re.sub(r"\b(aged?s?|years?|yrs?|old)\b|[()]", "", plain_dashes(text).casefold()).strip()
    age = re.sub(r" ?(\+|and (over|above|older))$", "+", age)
    return re.sub(r" ?(-|to) ?(?=\d)", "-", age)


def population_and_age(text: str) -> tuple[str, str]:
    """'Women aged 15-49' as ours and its ages. An unknown name comes back as it is."""
    text = without_marks(text)
    found = re.fullmatch(r"(\D+?)[ ,(]+((?:aged? )?\d.*)", text)
    age = age_range(found[2]) if found and folded(found[1]) in POPULATION_NAMES else ""
    if found and re.fullmatch(r"\d\d?(-\d\d|\+)", age):
        return POPULATION_NAMES[folded(found[1])], age
    return POPULATION_NAMES.get(folded(text), text), ""


@cache
def kenyan_areas() -> frozenset[str]:
    """The counties and the former provinces, folded."""
    counties = {folded(county.name) for county in pycountry.subdivisions.get(country_code="KE")}
    return frozenset({*counties, "nairobi", "homabay", "muranga", "nyanza", "rift valley"})


def part_of_kenya_in(text: str) -> str | None:
    """The county or province that a title names, if any."""
    words = f" {folded(text)} "
    named = [area for area in sorted(kenyan_areas()) if f" {area} " in words]
    found = re.search(r"\w+ (?:sub )?(?:county|province)\b", words)
    is_named = found and found[0].split()[0] not in ("by", "per", "and", "each", "every")
    return named[0].title() if named else found[0].title() if found and is_named else None


def is_kenya(text: str) -> bool:
    return folded(text) in ("kenya", "ken", "ke", "republic of kenya")


def area_name(text: str) -> str:
    return COUNTRY if is_kenya(text) or folded(text) in ("national", "kenya national") else text


def is_abroad(area: str) -> bool:
    return bool(country_in(area))


@cache
def country_in(area: str) -> str:
    """Another country that it names, alone or after a town, as in 'Kampala, Uganda'; or ''."""
    # A county's code is some country's number too.
    for part in (part.strip() for part in re.split(r"[,()\d]", area)):
        with suppress(LookupError):
            if len(part) > 2 and pycountry.countries.lookup(part).name != COUNTRY:
                return part
    return ""


def is_official(source: str) -> bool:
    """Whether it names the estimates that Kenya makes, and UNAIDS prints."""
    makers = r"spectrum|naomi|aidsinfo|(kenya|national|nsdcc|nacc|nascop)( hiv)? estimates"
    return bool(re.search(rf"\b({makers})\b", folded(source)))


def likeliest_indicators(text: str) -> list[str]:
    """Those whose names are nearest to it, in their words or in their spelling; the best first."""
    typed = folded(text)

    def nearness(name: str) -> float:
        words, others = ({*own.split()} - _COMMON for own in (typed, name))
        shared = len(words & others) / max(1, len(words | others))
        return max(shared, SequenceMatcher(None, typed[:100], name).ratio() - 0.35)

    ranked = sorted(
        ((nearness(name), ours) for name, ours in INDICATOR_NAMES.items()), reverse=True
    )
    return list(dict.fromkeys(ours for score, ours in ranked if score >= 0.25))[:3]


def unaids_release(source: str) -> str | None:
    """If the source is UNAIDS's estimates under any name: the release it names, or ''."""
    found = re.fullmatch(r"unaids (?:estimates )?(\d{4})? ?(?:estimates)? ?", f"{folded(source)} ")
    return (found[1] or "") if found else None
