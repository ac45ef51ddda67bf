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
    *("is", "and"),
}
_POPULATIONS = (
    ("fsw", r"(female )?sex workers?"),
    ("all_ages", r"adults and children|all ages"),
    ("women", r"wom[ae]n|females?"),
    ("men", r"men|males?"),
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
    if indicator == "on_art" and unit == PERCENT:
        indicator = "art_coverage"
    elif indicator == "new_infections" and unit.startswith("per "):
        indicator = "incidence"
    population = populations[0] if populations else "adults" if ages else "all_ages"
    if {"women", "men"} <= set(populations):
        population = "adults"
    unstated = {"fsw": "", "all_ages": "all", "adults": "15+"}.get(population, "all")
    age = ages[0] if ages else "all" if "all_ages" in populations else unstated
    return Meaning(indicator, population, age, unit)


def _take(pattern: str, text: str) -> tuple[str, list[str]]:
    return re.sub(pattern, " ", text), [found[0] for found in re.finditer(pattern, text)]
