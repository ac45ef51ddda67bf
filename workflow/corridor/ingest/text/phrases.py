"""What a publisher's heading means, such as 'Adults (15-49) incidence (per 1000)'.

Every word must be accounted for. One that is not, as in 'deaths averted' or 'syphilis
prevalence', makes the heading unknown, so that a near miss is never taken for our series.
"""

import re
from dataclasses import dataclass
from functools import cache

from corridor.catalogue.indicators import INDICATORS
from corridor.ingest.text.cells import plain_dashes
from corridor.ingest.text.names import PERCENT, folded
from corridor.populations.declaration import DECLARED, SYNONYMS, national_only

_FILLER = {
    *("hiv", "estimated", "estimate", "estimates", "reported", "people", "population", "rate"),
    *("age", "ages", "aged", "all", "total", "both", "sexes", "general", "uninfected"),
    *("year", "years", "annual", "of", "among", "in", "the", "with", "to", "on", "who", "are"),
    *("is", "and", "due", "their", "have", "for"),
}
_NATIONAL = (
    ("all_ages", r"adults? and child(ren)?|all ages"),
    ("pregnant_women", r"pregnant women"),
    ("children", r"child(ren)?"),
    ("women", r"wom[ae]n|females?|girls"),
    ("men", r"men|males?|boys"),
    ("adults", r"adults?"),
)


@dataclass(frozen=True)
class Meaning:
    indicator: str
    population: str
    age: str
    # In the heading's own words; empty if it gives none.
    unit: str


def meaning_of(heading: str) -> Meaning | None:
    return _meaning(heading, len(INDICATORS) + len(DECLARED))


def _key_populations() -> list[tuple[str, str]]:
    """Longest name first. A publisher's rows for a protected group do not say where they are from,
    so those groups come only through our own table."""
    names = sorted(SYNONYMS, key=len, reverse=True)
    return [(SYNONYMS[n], re.escape(n)) for n in names if SYNONYMS[n] not in national_only()]


def _indicator_of(words: set[str]) -> str | None:
    declared = INDICATORS.items()
    return next((n for n, own in declared if words in [set(p.split()) for p in own.phrases]), None)


@cache
def _meaning(heading: str, declared: int) -> Meaning | None:
    """What has been declared since gives another answer, so its count is in the key."""
    text = plain_dashes(heading).casefold()
    text = re.sub(r"antiretroviral (therapy|treatment)", "art", text)
    text = re.sub(r"(?<=\d) (?:years )?and (?:over|above|older)", "+", text)
    # UNAIDS's own ranges for these two words.
    text = re.sub(r"\badolescents?\b", "10-19", re.sub(r"\byoung\b", "15-24", text))
    text, units = _take(
        r"per 100(?:[, ]?000|[, ]?0)?\b|%|percent(?:age)?|#|number",
        text.replace("per 1,000", "per 1000"),
    )
    text, ages = _take(r"\d+ ?(?:-|to) ?\d+|\d+ ?\+", text)
    text, populations = folded(text), []
    for name, pattern in (*_key_populations(), *_NATIONAL):
        text, found = _take(rf"\b(?:{pattern})\b", text)
        if found and name not in populations:
            populations.append(name)
    indicator = _indicator_of(set(text.split()) - _FILLER)
    ages = list({re.sub(" ?(-|to) ?", "-", age).replace(" ", "") for age in ages})
    if indicator is None or len(ages) > 1 or _is_no_one_group(populations):
        return None

    unit = next((u for u in units if u.startswith("per ")), None) or next(iter(units), "")
    unit = PERCENT if unit == "%" or unit.startswith(PERCENT) else unit
    if indicator in ("know_status", "suppressed_among_plhiv") and unit != PERCENT:
        return None
    if indicator == "vertical_transmission_rate":
        return Meaning(indicator, "children", "0-14", unit)
    if indicator == "on_art" and unit == PERCENT:
        indicator = "art_coverage"
    elif indicator == "new_infections" and unit.startswith("per "):
        indicator = "incidence"
    if "children" in populations and {"women", "men"} & set(populations):
        return None
    population = populations[0] if populations else "adults" if ages else "all_ages"
    if {"women", "men"} <= set(populations):
        population = "adults"
    if population == "all_ages" and {"women", "men"} & set(populations):
        population = populations[1]
    of_a_sex = "15+" if "adults" in populations else "all"
    usual = dict.fromkeys(DECLARED, "") | {"all_ages": "all", "children": "0-14"}
    unstated = usual.get(population, of_a_sex)
    age = ages[0] if ages else "all" if "all_ages" in populations else unstated
    return Meaning(indicator, population, age, unit)


def _is_no_one_group(populations: list[str]) -> bool:
    """Two key populations, or one with a sex that is not all of it."""
    key = [DECLARED[name] for name in populations if name in DECLARED]
    sexes = {"women", "men"} & set(populations)
    return len(key) > 1 or any(sexes and sexes != own.sexes for own in key)


def _take(pattern: str, text: str) -> tuple[str, list[str]]:
    return re.sub(pattern, " ", text), [found[0] for found in re.finditer(pattern, text)]
