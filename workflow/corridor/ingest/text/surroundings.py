"""What stands around a table's figures, and how it qualifies a row.

A row's own cells come first, then the heading above it, then the title, the sheet's name and the
footnotes. A default stands in only where all of them are silent.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from corridor.ingest.text.cells import is_missing
from corridor.ingest.text.harmless import ABOUT_THE_FILE
from corridor.ingest.text.names import folded
from corridor.ingest.text.qualifiers import (
    UNCLEAR,
    Qualifiers,
    one_of,
    qualifiers_in,
    qualifiers_in_title,
)

_REMARKS = re.compile(r"\b(notes?|remarks?|comments?|observations?|details?|description)\b")
# A column with one of these in its heading qualifies its row, so its cells must be understood.
_MUST_SAY = {
    "age": r"\bages?\b(?! (at|of))",
    "population": r"\b(sex|gender)$",
    "currency": r"\bcurrency\b",
    "scale": r"\b(scale|multiplier)\b",
    "months": r"^(quarter|qtr|month|half)( no| number| name)?$",
}
_SCALES = {"1000": "thousands", "1000000": "millions", "1000000000": "billions"}
_NO_QUALIFIER = ("all", "both", "total", "all ages", "1", "units", "annual", "year")


@dataclass(frozen=True)
class Surroundings:
    titles: list[Qualifiers] = field(default_factory=list)
    footnotes: list[Qualifiers] = field(default_factory=list)
    # The newest last.
    sections: tuple[Qualifiers, ...] = ()
    cells: list[Qualifiers] = field(default_factory=list)
    remarks: list[Qualifiers] = field(default_factory=list)

    @classmethod
    def of(cls, titles: Iterable[str], footnotes: Iterable[str]) -> "Surroundings":
        above, below = (
            [qualifiers_in_title(t) for t in texts if t] for texts in (titles, footnotes)
        )
        return cls(above, below)

    def under(self, heading: str) -> "Surroundings":
        return replace(self, sections=(*self.sections, qualifiers_in(heading)))

    def beside(self, cells: Iterable[tuple[str, str]]) -> "Surroundings":
        """With a row's other cells, each after its heading. Free text is a remark."""
        labels, remarks = list[Qualifiers](), list[Qualifiers]()
        for heading, cell in cells:
            if not is_missing(cell) and not ABOUT_THE_FILE.fullmatch(folded(heading)):
                found = remarks if _REMARKS.search(folded(heading)) else labels
                found += _in_cell(folded(heading), cell)
        return replace(self, cells=labels, remarks=remarks)

    def saying(self, kind: str) -> list[Qualifiers]:
        """The nearest words that speak of it."""
        sections = [words for words in self.sections if words.of(kind)][-1:]
        # A footnote that is only partly understood may be about anything.
        is_money = kind in ("currency", "scale")
        footnotes = [words for words in self.footnotes if words.is_whole or is_money]
        for layer in (self.cells, self.remarks, sections, [*self.titles, *footnotes]):
            if speaking := [words for words in layer if words.of(kind)]:
                return speaking
        return []

    def one(self, kind: str, remedy: str) -> str:
        return one_of(kind, self.saying(kind), remedy)

    def unit(self, unit: str, value: str, *, is_money: bool) -> str:
        """A count's or a sum's unit, with the currency and the scale that it leaves unsaid."""
        own = qualifiers_in(f"{unit} {re.sub(r'[-+0-9.,]+', ' ', value)}")
        has_suffix = bool(re.search(r"\d ?[km]\b", value, re.IGNORECASE))
        for kind in ("currency", "scale") if is_money else ("scale",):
            remedy = "Give each figure its unit, such as 'KES millions', 'USD' or 'people'"
            if len(own.of(kind)) == 1:
                one_of(kind, [own, *self.cells], remedy)
            elif own.of(kind):
                continue  # The reader of figures names both.
            elif kind == "currency":
                unit = f"{self.one(kind, remedy)} {unit}"
            elif not has_suffix:
                # "USD millions" is not about the people in the same table.
                fitting = [s for s in self.saying(kind) if is_money or not s.of("currency")]
                unit = f"{unit} {one_of(kind, fitting, remedy)}"
        return unit.strip()

    def months(self, year: str) -> str:
        """As 'first-last', UNCLEAR, or '' if nothing here speaks of a part of that year."""
        spans = [words.of("months") for words in self.saying("months") if _is_of(words, year)]
        # A month in a longer title is mostly the day that it was printed.
        spans += [s.of("month") for s in self.saying("month") if s.is_whole and _is_of(s, year)]
        found = set[str]().union(*spans)
        return UNCLEAR if len(found) > 1 else next(iter(found), "")

    def meanings(self) -> dict[str, str]:
        around = (*self.titles, *self.sections, *self.footnotes, *self.cells, *self.remarks)
        return {
            words.text: words.meaning() or "nothing that qualifies a figure" for words in around
        }


def _in_cell(heading: str, cell: str) -> Iterator[Qualifiers]:
    kind = next((kind for kind, pattern in _MUST_SAY.items() if re.search(pattern, heading)), "")
    digits = re.sub(r"[, ]", "", cell)
    if kind == "months" and digits.isdecimal() and not heading.startswith("month"):
        cell = heading[0] + digits
    words = qualifiers_in({"f": "female", "m": "male"}.get(folded(cell), cell) if kind else cell)
    if kind == "months" and digits.isdecimal() and not words.values and 1 <= int(digits) <= 12:
        yield Qualifiers(
            f"{heading} {cell}", {kind: frozenset([f"{int(digits)}-{int(digits)}"])}, True
        )
    elif kind == "scale" and digits in _SCALES:
        yield qualifiers_in(_SCALES[digits])
    elif words.is_whole and words.values:
        yield words
    elif kind and folded(cell) not in _NO_QUALIFIER:
        yield Qualifiers(f"{heading}: {cell}", {kind: frozenset([UNCLEAR])}, False)
    elif heading != "note" and (units := words.values.keys() & {"currency", "scale"}):
        yield Qualifiers(cell, dict.fromkeys(units, frozenset([UNCLEAR])), False)


def _is_of(words: Qualifiers, year: str) -> bool:
    return not words.of("year") or any(own[:4] in year for own in words.of("year"))
