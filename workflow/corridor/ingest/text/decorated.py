"""A figure as a report prints it: with its unit, its sample, a margin or a footnote mark."""

import re
from dataclasses import dataclass, field

from corridor.ingest.files.grid import Stored
from corridor.ingest.text.cells import LONGEST, plain_dashes, without_marks

BRACKETED = "printed in brackets, which usually marks a small sample"
_COUNT = r"\d{1,3}(?:[, ]\d{3})+|\d+"
_PERSON_YEARS = r"(?:pys?|pyar|pyo|p-?y|person[- ]?y(?:ea)?rs?)\b"
_SAMPLE = re.compile(rf"[,;]? ?[(\[]n ?= ?({_COUNT})[)\]]|[,;] ?n ?= ?({_COUNT})| n ?= ?({_COUNT})")
_FRACTION = rf"({_COUNT}) ?(?:/| of | out of ) ?({_COUNT})(?![\d.,])"
_RATE = re.compile(
    rf" ?(?:/|\bper) ?(100(?:[, ]?000|0)?|1[, ]000|10[, ]?000)\b ?({_PERSON_YEARS})?"
)
_MARGIN = re.compile(
    r" ?\(?(?:\u00b1|\+/?-) ?(?P<size>[\d.,]+ ?%?) ?(?:pp|points)?,? ?"
    r"\(?(?P<kind>se|95 ?% ?ci)?\)?| ?\((?P<se>se)[ :=]*(?P<of_se>[\d.,]+ ?%?)\)"
)
_CURRENCY = re.compile(
    r"(?<![a-z])(?:us ?\$|usd|\$|(?:us )?dollars|kes|kshs?\.?|shs?\.?|(?:kenyan? )?shillings)"
    r"(?![a-z])"
)


@dataclass
class Decorated:
    # A number, or a number with its interval in brackets; empty if `cases` stands for it.
    figure: str
    unit: str = ""
    n: str = ""
    cases: str = ""
    # Half of the 95% interval is this size, times `margin_factor`.
    margin: str = ""
    margin_factor: str = "1"
    notes: list[str] = field(default_factory=list)


def undecorated(cell: str, *, is_rate: bool = False) -> Decorated:
    """What it does not know it leaves in `figure`, where it is refused as no number."""
    if isinstance(cell, Stored) or len(cell) > LONGEST or re.fullmatch(r"[\d.]*", cell):
        return Decorated(cell)
    bare = without_marks(cell)
    found = Decorated(re.sub(r" ?\bper ?cent\b", "%", plain_dashes(bare).casefold()))
    if bare != cell.replace("\u00b7", "."):
        found.notes.append(f"printed with a footnote mark, as {cell}")
    for step in (_take_approximation, _take_currency, _take_sample, _take_margin):
        step(found)
    if is_rate:
        _take_rate(found)
    else:
        _take_fraction(found)
    _take_brackets(found)
    found.figure = re.sub(r"^([^(\[]+?)[,;] ?(95 ?% ?(?:ci|ui|cri).+)$", r"\1 (\2)", found.figure)
    # The cell as it was typed makes the clearer message.
    if found.figure == cell.casefold():
        found.figure = cell
    return found


def _cut(found: Decorated, match: re.Match[str]) -> None:
    found.figure = " ".join(
        f"{match.string[: match.start()]} {match.string[match.end() :]}".split()
    )


def _take_approximation(found: Decorated) -> None:
    if match := re.match(r"(~|\u2248|about |approx\.? |approximately )", found.figure):
        _cut(found, match)
        found.notes.append("given as approximate")


def _take_currency(found: Decorated) -> None:
    if named := dict.fromkeys(_CURRENCY.findall(found.figure)):
        found.unit = " ".join(named)
        found.figure = " ".join(_CURRENCY.sub(" ", found.figure).split())


def _take_sample(found: Decorated) -> None:
    if match := _SAMPLE.search(found.figure):
        found.n = _digits(next(filter(None, match.groups())))
        _cut(found, match)


def _take_margin(found: Decorated) -> None:
    if not (match := _MARGIN.search(found.figure)):
        return
    _cut(found, match)
    size, kind = match["size"] or match["of_se"], match["kind"] or match["se"]
    if kind:
        found.margin, found.margin_factor = size, "1.96" if kind == "se" else "1"
        meaning = "a standard error" if kind == "se" else "half of the 95% interval"
        found.notes.append(f"\u00b1 {size.strip()} is taken as {meaning}")
    else:
        found.notes.append(
            f"\u00b1 {size.strip()} could be a standard error or a 95% margin, so it is not taken "
            "as bounds; add (SE) or (95% CI) after it to use it"
        )


def _take_rate(found: Decorated) -> None:
    if match := _RATE.search(found.figure):
        found.unit = f"per {_digits(match[1])}"
        _cut(found, match)
    elif match := re.fullmatch(rf"{_FRACTION} ?{_PERSON_YEARS}", found.figure):
        found.figure, found.cases, found.n = "", _digits(match[1]), _digits(match[2])


def _take_fraction(found: Decorated) -> None:
    if match := re.fullmatch(rf"{_FRACTION}(?: ?\((.+)\))?", found.figure):
        cases, n, found.figure = match[1], match[2], match[3] or ""
    elif match := re.search(rf" ?\({_FRACTION}\)", found.figure):
        cases, n = match[1], match[2]
        _cut(found, match)
    else:
        return
    found.cases, found.n = _digits(cases), _digits(n)


def _take_brackets(found: Decorated) -> None:
    """Surveys bracket a figure from a small sample. Accounts bracket a negative, so money stays."""
    if not found.unit and (match := re.fullmatch(r"[(\[]([\d.,]+ ?%?)[)\]]", found.figure)):
        found.figure = match[1]
        found.notes.append(BRACKETED)


def _digits(count: str) -> str:
    return re.sub(r"\D", "", count)
