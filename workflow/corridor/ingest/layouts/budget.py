"""A budget's sheet, with payers or years down the side or across the top, as a list of sums."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from corridor.base.errors import InputError, suggestion
from corridor.catalogue.observations import COUNTRY
from corridor.ingest.files.grid import Grid, LayoutError, tidy
from corridor.ingest.layouts.own_header import unit_in
from corridor.ingest.layouts.reading import Line
from corridor.ingest.text.cells import is_missing, parse_year
from corridor.ingest.text.names import COLUMN_NAMES, area_name, folded
from corridor.ingest.text.periods import months_in
from corridor.ingest.text.qualifiers import PAYERS, UNCLEAR, one_of, qualifiers_in
from corridor.ingest.text.surroundings import Surroundings

TOTAL = "total"
_NAMES = [TOTAL, *(payer for payer in PAYERS if payer != UNCLEAR)]
_REMEDY = f"Name one of: {', '.join(_NAMES)}"
_A_DONOR = re.compile(rf"\b({PAYERS['united states']}|{PAYERS[UNCLEAR]})\b")
_READ = ("sums", "years", "year", "source", "area", "country")
_LABELS = {
    **dict.fromkeys(("payer", "funder", "donor", "financier", "funding source"), "payer"),
    **dict.fromkeys(("source of funds", "source of funding", "financing source"), "payer"),
    **dict.fromkeys(("programme", "program", "intervention", "activity", "item"), "programme"),
    **dict.fromkeys(("programme area", "program area", "category", "line"), "programme"),
}


class Sum(NamedTuple):
    row: int
    payer: str
    # None in a row or a column that adds up the years.
    year: int | None
    text: str
    unit: str
    # Whether it is taken as every payer's though a label that we do not know may say whose it is.
    is_unclaimed: bool
    # The words around it: lines, and its row's other cells, each after its heading.
    around: tuple[Line, ...] = ()
    beside: tuple[tuple[str, str], ...] = ()


def sums_in(grid: Grid) -> list[Sum] | None:
    """None if it has no budget's header."""
    for number, headings in grid.head:
        kinds = [_kind(heading) for heading in headings]
        is_across = "years" in kinds
        if sum(map(bool, headings)) > 1 and ("year" in kinds or (is_across and _leads(kinds))):
            return list(_sums(grid, number, headings, kinds))
    return None


def holds_sums(heading: str) -> bool:
    return _kind(heading) in ("sums", "years")


def is_budget_heading(heading: str) -> bool:
    return _kind(heading) in ("sums", "years", "year", "payer", "unit", "source")


def _leads(kinds: list[str]) -> bool:
    """A title such as 'HIV budget, 2027' has words and a year too."""
    return kinds[0] in ("", "payer", "source", "programme") or kinds.count("years") > 1


def _kind(heading: str) -> str:
    text, unit = unit_in(heading)
    words, name = (
        qualifiers_in(text),
        _LABELS.get(folded(text)) or COLUMN_NAMES.get(folded(text), ""),
    )
    if name and name != "value":
        return name
    if words.is_whole and words.of("year"):
        return "years"
    is_sum = words.is_whole and not words.values.keys() - {
        "payer",
        "currency",
        "scale",
        "indicator",
    }
    if name or (is_sum and (text or unit)):
        return "sums"
    return "unknown" if heading else ""


def _sums(grid: Grid, header: int, headings: list[str], kinds: list[str]) -> Iterator[Sum]:
    if {"programme", "indicator", "population", "age", "sex"} & set(kinds):
        raise LayoutError(
            f"{grid.place(header)}: a budget goes by payer, and not by programme. Give each "
            "payer's sum for each year. For one programme, set its control in a scenario."
        )
    rows = [(n, [*map(tidy, cells)]) for n, cells in grid.rows_below(header, len(headings))]
    lines = {n: "".join(cells) for n, cells in rows if sum(map(bool, cells)) <= 1}
    lines = {n: text for n, text in lines.items() if not re.match(r"\W*(FY ?)?\d", text)}
    rows = [
        (n, cells) for n, cells in rows if n not in lines and cells[: len(headings)] != headings
    ]
    last = max((number for number, _ in rows), default=0)
    for at, heading in enumerate(headings):
        has_sums = any(re.fullmatch(r"[\d,. ]+", cells[at]) for _, cells in rows)
        if kinds[at] == "unknown" and has_sums:
            remedy = suggestion(folded(unit_in(heading)[0]), _NAMES)
            raise LayoutError(
                f"{grid.place(header)}: unknown payer '{unit_in(heading)[0]}'. {remedy}"
            )
    figures = [at for at, kind in enumerate(kinds) if kind in ("sums", "years")]
    if not rows or not figures:
        raise LayoutError(f"{grid.place(header)}: there are no sums under this header. Add them.")
    brackets = [unit_in(h)[1] for at, h in enumerate(headings) if at not in figures]
    titles = [*grid.titles(header), *brackets]
    around = Surroundings.of(titles, (text for n, text in lines.items() if n > last))
    worded = [*grid.titles_by_row(header).items(), *lines.items()]
    worded += [(header, text) for text in (*brackets, *(headings[at] for at in figures))]
    said = tuple(Line(number, text) for number, text in worded if text)
    unread = [at for at, kind in enumerate(kinds) if kind not in _READ]
    for number, cells in rows:
        beside = tuple(("" if kinds[at] == "payer" else headings[at], cells[at]) for at in unread)
        own = around
        for text in (text for n, text in lines.items() if n < number):
            own = own.under(text)
        try:
            if number in grid.hidden_rows:
                raise ValueError("this row is hidden. Unhide it to use it, or delete it")
            if any(cells[len(headings) :]):
                raise ValueError("it has more cells than headings. Put quotes around each sum")
            for at in figures:
                yield Sum(number, *_one(headings, kinds, cells, at, own), said, beside)
        except ValueError as error:
            raise InputError(f"{grid.place(number)}: {error}.") from error


def _one(
    headings: list[str], kinds: list[str], cells: list[str], at: int, around: Surroundings
) -> tuple[str, int | None, str, str, bool]:
    """A `Sum`, but for its row."""
    labels = dict(zip(kinds, cells, strict=False))
    if is_missing(cells[at]):
        raise ValueError(f"give '{headings[at]}' exactly once for {labels.get('year', cells[0])}")
    is_side = "year" not in kinds and not kinds[0]
    headed = list(zip(kinds, cells, strict=False))
    if any(cell for kind, cell in (headed[1:] if is_side else headed) if not kind):
        raise ValueError("it has a cell under no heading. Name that column, or remove it")
    named = labels.get("payer", cells[0] if "year" not in kinds else "")
    beside = zip(headings, kinds, cells, strict=False)
    around = around.beside((h, c) for h, k, c in beside if k not in ("sums", "years", "year"))
    heading, row = qualifiers_in(headings[at]), qualifiers_in(named)
    if place := next((s for s in (heading, *around.saying("place")) if s.of("place")), None):
        raise ValueError(
            f"'{place.text}' names {min(place.of('place'))}, and a budget must be the nation's. "
            "Add it to the government's sum, or remove it"
        )
    if elsewhere := [
        labels[k] for k in ("area", "country") if area_name(labels.get(k, "")) not in ("", COUNTRY)
    ]:
        raise ValueError(f"it is for {elsewhere[0]}, and a budget must be the nation's. Remove it")
    if named and not (row.is_whole and (row.of("payer") or TOTAL in folded(named))):
        raise ValueError(f"unknown payer '{named}'. {suggestion(folded(named), _NAMES).strip('.')}")
    payers = [words for words in (heading, row) if words.of("payer")]
    is_total = named or any(qualifiers_in(other).of("payer") for other in headings)
    if not (payers or is_total):
        payers = around.saying("payer")
        if not payers and _A_DONOR.search(folded(labels.get("source", ""))):
            raise ValueError(f"'{labels['source']}' may be its payer. Add a column 'payer'")
    if "payer" in labels and not named:
        raise ValueError(f"it has no payer. {_REMEDY}")
    period = unit_in(headings[at])[0] if kinds[at] == "years" else labels.get("year", TOTAL)
    period = next(iter(heading.of("year")), period) if _is_worded(period) else period
    year = None if TOTAL in folded(period).split() else _one_year(period, around, heading.text)
    worded = " ".join([*sorted(heading.of("currency")), *sorted(heading.of("scale"))])
    units = [worded if heading.is_whole else unit_in(headings[at])[1], labels.get("unit", "")]
    own = [qualifiers_in(unit) for unit in units]
    for kind in ("currency", "scale"):
        one_of(kind, own, "Correct one")
    unit = around.unit(units[0] or units[1], cells[at], is_money=True)
    is_claimed = payers or named or TOTAL in folded(headings[at])
    is_unclaimed = bool(labels.get("source") or labels.get("unknown")) and not is_claimed
    return one_of("payer", payers, _REMEDY) or TOTAL, year, cells[at], unit, is_unclaimed


def _is_worded(period: str) -> bool:
    """As in 'Budget 2027/28'."""
    return bool(re.search("budget|allocation|amount", period, re.IGNORECASE))


def _one_year(text: str, around: Surroundings, heading: str) -> int:
    """A sum for several years could be each one's, or their total."""
    year = parse_year(text)
    span = re.search(r"^\D*(\d{4})\D+(\d{4}|\d\d)$", text)
    if span and (int(span[2]) - int(span[1])) % 100 > 1:
        raise ValueError(f"'{text}' is several years. Give each year its own row")
    is_day = re.fullmatch(r"\d{4}-\d\d-\d\d", text)
    if ("" if is_day else months_in(text)) or around.under(heading).months(text) not in (
        "",
        "1-12",
    ):
        raise ValueError(f"its sum for '{text}' may be for a part of a year. Give whole years")
    return year
