"""A typed row, with what the words around it say. Each step raises ValueError where they leave
a doubt that would move a figure."""

import re
from difflib import get_close_matches

from corridor.catalogue.indicators import INDICATORS, UNITS
from corridor.catalogue.observations import DOLLARS, PER_THOUSAND, PROPORTION, SHILLINGS
from corridor.catalogue.payers import DOMESTIC, PAYER_BY_NAME
from corridor.ingest.layouts.own_labels import Labels, indicator_of
from corridor.ingest.text.cells import is_missing
from corridor.ingest.text.names import (
    INDICATOR_NAMES,
    POPULATION_NAMES,
    age_range,
    folded,
    population_and_age,
)
from corridor.ingest.text.periods import months_in
from corridor.ingest.text.phrases import meaning_of
from corridor.ingest.text.qualifiers import OTHER_GROUPS, PLAN, UNCLEAR, one_of, qualifiers_in
from corridor.ingest.text.surroundings import Surroundings
from corridor.populations.declaration import NATIONAL_POPULATIONS, POPULATIONS, national_only

_OTHER_TOPICS = re.compile(
    r"\b(tb|tuberculosis|syphilis|hepatitis|hbv|hcv|hsv|hpv|stis?|malaria)\b"
)
# A survey's report has many ways to say each of these, and a wrong guess would swap two of them.
_OF_THE_CASCADE = re.compile(r"\b(suppress\w+|vls|aware\w*|(first|second|third) 9[05])\b")
_A_SOURCE = re.compile(r"\b(survey|study|assessment|census|kenphia|kdhs|kais)\b", re.IGNORECASE)
_BY_PAYER = {PAYER_BY_NAME[name].heading: PAYER_BY_NAME[name].series for name in DOMESTIC}


def from_titles(around: Surroundings) -> Labels:
    """The labels that a table as printed leaves to its title."""
    found: Labels = {}
    for kind in ("indicator", "population", "year"):
        values = {value for words in around.titles for value in words.of(kind)}
        found |= {kind: values.pop()} if len(values) == 1 else {}
    texts = [words.text for words in (*around.titles, *around.footnotes)]
    cited = [
        m[1] for text in texts if (m := re.match(r"sources?: *(.+?)\.?$", text, re.IGNORECASE))
    ]
    parts = (part.strip() for words in around.titles for part in re.split("[,:;()]", words.text))
    sources = set(cited or filter(_A_SOURCE.search, parts))
    return found | ({"source": sources.pop()} if len(sources) == 1 else {})


def for_no_model(row: Labels) -> str:
    """Its group or indicator, if no model has it. A near miss is left to be refused as a slip."""
    who, what = population_and_age(row["population"])[0], indicator_of(row["indicator"])
    is_other = re.search(rf"\b({OTHER_GROUPS})\b", folded(who))
    if who not in POPULATIONS and (is_other or _is_far(who, tuple(POPULATION_NAMES), 0.65)):
        return who
    is_women = POPULATION_NAMES.get(folded(row.get("sex", ""))) == "women" or row.get("sex") == "F"
    if is_women and who in national_only():
        return f"women among {who}"
    if what in UNITS:
        return ""
    is_far = _is_far(what, tuple(INDICATOR_NAMES), 0.75) and not meaning_of(what)
    is_far = is_far and not _OF_THE_CASCADE.search(folded(what))
    return what if is_far or _OTHER_TOPICS.search(folded(what)) else ""


def _is_far(name: str, known: tuple[str, ...], cutoff: float) -> bool:
    is_word = re.match(r"[^\W\d_]", name) and not is_missing(name)
    return bool(is_word) and not get_close_matches(folded(name), known, 1, cutoff)


def qualified(row: Labels, around: Surroundings, *, has_one_group: bool) -> Labels:
    indicator = indicator_of(row["indicator"])
    ours = UNITS.get(indicator)
    if ours is None:
        return row
    row = row | _status(indicator, around)
    row["months"] = months_in(row["year"]) or around.months(row["year"])
    if ours in (DOLLARS, SHILLINGS):
        row |= _payer(row, around) if indicator == "spending" else {}
    else:
        row |= _population(row, around, has_one_group)
        row |= _age(row, around, has_one_group)
    if ours not in (PROPORTION, PER_THOUSAND):
        unit = "" if is_missing(row["unit"]) else row["unit"]
        row["unit"] = around.unit(unit, row["value"], is_money=ours in (DOLLARS, SHILLINGS))
    return row


def _status(indicator: str, around: Surroundings) -> Labels:
    speaking = around.saying("status")
    if INDICATORS[indicator].is_plan or not any(PLAN in words.of("status") for words in speaking):
        return {}
    remedy = "Add a column 'type', with 'result' or 'target' in each row"
    one_of("status", speaking, remedy)
    if not any(words.is_whole for words in speaking):
        raise ValueError(f"'{speaking[0].text}' may mean that it is not a result. {remedy}")
    return {"set_aside": f"it is {PLAN}, and not a result"}


def _payer(row: Labels, around: Surroundings) -> Labels:
    """Plain spending is every payer's together."""
    remedy = "Write its indicator as 'government spending', 'donor spending' or 'total spending'"
    cited = qualifiers_in(row["source"])
    is_payer = cited.is_whole and cited.of("payer") - {"government"}
    speaking = [cited] if is_payer else around.saying("payer")
    if "total" in folded(row["indicator"]) and not around.cells:
        return {}
    if (payer := one_of("payer", speaking, remedy)) and payer not in _BY_PAYER:
        raise ValueError(f"'{speaking[0].text}' names one payer. {remedy}")
    return {"indicator": _BY_PAYER[payer]} if payer else {}


def _population(row: Labels, around: Surroundings, has_one_group: bool) -> Labels:
    own, age = population_and_age(row["population"])
    speaking = around.saying("population")
    named = {value for words in speaking for value in words.of("population")}
    is_own_cell = bool(speaking) and speaking[0] in around.cells
    is_wider = named <= {"adults", "all_ages"} and own != "all_ages"
    is_everyone = {"women", "men"} <= named or {"adults", "children"} <= named
    if not is_missing(row.get("sex", "")) or own not in NATIONAL_POPULATIONS or own in named:
        return {}
    if not named or is_wider or is_everyone or not (has_one_group or is_own_cell):
        return {}
    if own == "adults" and named - {own} in ({"women"}, {"men"}) and speaking[0].is_whole:
        return {"population": f"{named.pop()} {age}".strip()}
    if speaking[0] in around.remarks:
        return {}
    raise ValueError(
        f"it is for {own}, but '{speaking[0].text}' may mean another group. Write that group in "
        "the row, or reword this"
    )


def _age(row: Labels, around: Surroundings, has_one_group: bool) -> Labels:
    who, own = population_and_age(row["population"])
    own = own or ("" if is_missing(row["age"]) else age_range(row["age"]))
    remedy = "Give each row its ages, such as 15-24, in a column 'age'"
    if own:
        if (beside := one_of("age", around.cells, remedy)) and beside != own:
            raise ValueError(f"its ages are given as both {own} and {beside}. Correct one")
        return {}
    if who in ("children", "all_ages", "pregnant_women") and not (has_one_group or around.cells):
        return {}
    age = around.one("age", remedy)
    first, _, last = age.rstrip("+").partition("-")
    # A study of a key population takes adults of any age, whatever its exact limits.
    is_any_adult = age not in ("", UNCLEAR) and int(first) <= 20 and int(last or 99) >= 44
    return {} if who and who not in NATIONAL_POPULATIONS and is_any_adult else {"age": age}
