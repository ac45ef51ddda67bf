"""Whether a text speaks of a group that must never be placed below the nation.

It errs towards yes, since all that follows is that less is published.
"""

import re
from functools import cache, lru_cache

from corridor.populations.declaration import SYNONYMS, national_only

_USUAL_NAMES = (
    r"(?:gb|y|a)?msms?|msws?|gbm|gays?|bisexuals?|homosexual\w*|lgb\w*|queer|same sex|shoga|kuchu",
    r"(?:sex|sexual \w+) (?:with|between|among) (?:other )?(?:men|males)|male sex work\w*",
    r"sexual (?:and gender )?minorit\w+",
    r"[pwmf]w[iu]ds?|iv?dus?|(?:who|that) inject\w*|injectors?|(?:who|that) uses? drugs",
    r"inject(?:s|ed|ing|ion)? (?:of )?drugs?|drug (?:inject\w+|use|users?|using)",
    r"heroin|methadone|opioid \w+|needles? (?:and )?(?:syringe|exchange)s?|harm reduction",
    r"trans|trans ?gender\w*|trans ?sexuals?|trans(?:wo)?m[ae]n|tg[wmp]?s?",
    r"gender diverse|non binary",
)
# As in 'KisumuMSM', 'MSMKisumu' and 'msm2023', but not in 'PWIDs'.
_JOINS = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")


def speaks_of_protected(text: str) -> bool:
    return _speaks(text, len(SYNONYMS))


@lru_cache(maxsize=16384)
def _speaks(text: str, declared_names: int) -> bool:
    words = " ".join(re.findall(r"[a-z]+", _JOINS.sub(" ", text).casefold()))
    # Trans Nzoia is a county, and the corridor is a trans-African highway.
    words = re.sub(r"\btrans (?=nzoia|mara|africa|border|national)", "", words)
    return bool(_names(declared_names).search(words))


@cache
def _names(declared_names: int) -> re.Pattern[str]:
    declared = (re.escape(name) for name, group in SYNONYMS.items() if group in national_only())
    # A file's name may run its words together.
    return re.compile(rf"\b(?:{'|'.join((*_USUAL_NAMES, *declared))})\b|msm|pwid|transgender")
