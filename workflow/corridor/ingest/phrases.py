"""What a publisher's heading means, such as 'Adults (15-49) incidence (per 1000)'.

Every word must be accounted for. One that is not, as in 'deaths averted' or 'syphilis
prevalence', makes the heading unknown, so that a near miss is never taken for our series.
"""

import re
from dataclasses import dataclass
from functools import cache

from corridor.ingest.cells import plain_dashes
from corridor.ingest.names import PERCENT, folded

_FILLER = {
    *("hiv", "estimated", "estimate", "estimates", "reported", "people", "population", "rate"),
    *("age", "ages", "aged", "all", "total", "both", "sexes", "general", "uninfected"),
    *("year", "years", "annual", "of", "among", "in", "the", "with", "to", "on", "who", "are"),
    *("is", "and", "due", "their", "have", "for"),
}
_POPULATIONS = (
    ("fsw", r"(female )?sex workers?"),
    ("all_ages", r"adults? and child(ren)?|all ages"),
    ("pregnant_women", r"pregnant women"),
    ("children", r"child(ren)?"),
    ("women", r"wom[ae]n|females?|girls"),
    ("men", r"men|males?|boys"),
    ("adults", r"adults?"),
)
_INDICATORS = {
    frozenset(words.split()): indicator
    for indicator, phrases in {
        "prevalence": ["prevalence"],
        "incidence": ["incidence"],
        "aids_deaths": ["aids related deaths", "aids deaths", "related deaths"],
        "plhiv": ["living"],
        "new_infections": ["new infections", "newly infected"],
        "on_art": ["art", "receiving art", "living art", "living receiving art"],
        "art_coverage": ["art coverage", "living art coverage", "receiving art coverage"],
        "know_status": ["living know status"],
        "suppressed_among_plhiv": ["living suppressed viral loads"],
        "pmtct_coverage": ["coverage receive arv pmtct"],
        "pmtct_need": ["needing arv pmtct"],
        "vertical_transmission_rate": [
            "final vertical transmission including during breastfeeding",
            "mother transmission",
        ],
        "condom_use": ["condom use"],
        "population_size": ["size"],
        "circumcised": ["circumcised", "circumcision prevalence"],
        "circumcisions": ["circumcisions performed", "voluntary medical circumcisions performed"],
    }.items()
    for words in phrases
}


@dataclass(frozen=True)
class Meaning:
    indicator: str
    population: str
    age: str
    # In the heading's own words; empty if it gives none.
    unit: str


@cache
def meaning_of(heading: str) -> Meaning | None:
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
    for name, pattern in _POPULATIONS:
        text, found = _take(rf"\b(?:{pattern})\b", text)
        populations += [name] if found else []
    indicator = _INDICATORS.get(frozenset(text.split()) - _FILLER)
    ages = list({re.sub(" ?(-|to) ?", "-", age).replace(" ", "") for age in ages})
    if indicator is None or len(ages) > 1 or {"fsw", "men"} <= set(populations):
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
    unstated = {"fsw": "", "all_ages": "all", "children": "0-14"}.get(population, of_a_sex)
    age = ages[0] if ages else "all" if "all_ages" in populations else unstated
    return Meaning(indicator, population, age, unit)


def _take(pattern: str, text: str) -> tuple[str, list[str]]:
    return re.sub(pattern, " ", text), [found[0] for found in re.finditer(pattern, text)]
