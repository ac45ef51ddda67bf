"""What each column of a typed table holds."""

import re
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import lru_cache

from corridor.catalogue.observations import COLUMNS, REQUIRED_COLUMNS
from corridor.ingest.files.grid import Grid, LayoutError
from corridor.ingest.text.cells import parse_year, without_marks
from corridor.ingest.text.names import COLUMN_NAMES, INDICATOR_NAMES, folded, population_and_age
from corridor.populations.declaration import POPULATIONS

# The parts of one figure. Every other column labels it.
PARTS = ("value", "lower", "upper", "interval", "se", "n", "cases", "fraction")
_CONFIDENCE = (
    r"(?:95 % )?(?:ci|ui|cri|c i|(?:confidence|uncertainty|credible) (?:interval|limit|bound)s?)"
)
_INTERVAL = re.compile(rf"{_CONFIDENCE}(?: 95 %)?|(?:95 % )?(?:interval|bounds|limits)")
_BOUND = re.compile(r"\b(?:(low|lower|lcl|ll|lb|lci)|(high|upper|ucl|ul|ub|uci))\b")
_BOUND_FILLER = re.compile(rf"{_CONFIDENCE}|95 %|\b(?:bound|limit|estimate|cl)\b")
_HARMLESS = re.compile(rf"(?:un)?weighted|adjusted|crude|n n|{_CONFIDENCE}")
_ABOUT_ERROR = re.compile(r"\b(ci|ui|cri|interval|range|margin|moe|sd|error|confidence|iqr)\b")
_CODES = ("county code", "county id", "county no", "county number")
_LONGEST_HEADING = 200


@dataclass(frozen=True)
class Column:
    heading: str
    # One of our columns, or of PARTS; empty if it is not read.
    name: str = ""
    unit: str = ""
    # What its heading says of every figure under it, such as the year.
    labels: dict[str, str] = field(default_factory=dict)

    def meaning(self) -> str:
        parts = (self.name or "no figure; its cells may qualify a row", *self.labels.values())
        return ", ".join(filter(None, (*parts, self.unit)))


@dataclass(frozen=True)
class TypedHeader:
    first_row: int
    last_row: int
    columns: list[Column]

    def left_to_titles(self, grid: Grid, titled: dict[str, str]) -> dict[str, str]:
        """The labels that no column gives."""
        lacking = [name for name in REQUIRED_COLUMNS if name not in supplied(self.columns)]
        if missing := [name for name in lacking if name not in titled]:
            raise LayoutError(
                f"{grid.place(self.first_row)}: the header lacks {', '.join(missing)}. Add it."
            )
        return {name: titled[name] for name in lacking}

    def figures(self) -> list[dict[str, int]]:
        """For each figure in a row: the columns that hold its parts."""
        values = [(i, c) for i, c in enumerate(self.columns) if c.name == "value"]
        parts = [(i, c) for i, c in enumerate(self.columns) if c.name in PARTS[1:]]
        if len(values) <= 1:
            return [{c.name: index for index, c in (*values, *parts)}]
        return [
            {"value": at} | {c.name: i for i, c in parts if c.labels == value.labels}
            for at, value in values
        ]


def find_header(grid: Grid) -> TypedHeader | None:
    for place, (number, headings) in enumerate(grid.head):
        columns, last = _columns(headings), number
        named = {c.name for c in columns if not c.labels} & {*REQUIRED_COLUMNS, "sex"}
        is_by_area = any(c.name == "area" for c in columns) and any(
            c.name == "value" and "indicator" in c.labels for c in columns
        )
        if not is_by_area and (len(supplied(columns)) < 3 or not named - {"year", "value"}):
            continue
        if place + 1 < len(grid.head) and _is_second_line(headings, grid.head[place + 1][1]):
            last, below = grid.head[place + 1]
            columns = _columns(_joined(headings, below))
        _check(grid.place(number), columns)
        return TypedHeader(number, last, columns)
    return None


def unit_in(text: str) -> tuple[str, str]:
    """A heading or a label without the unit at its end, and that unit."""
    if len(text) > _LONGEST_HEADING:
        return text, ""
    text = without_marks(text)
    units = [part for part in re.findall(r"[(\[]([^)\]]*)[)\]]", text) if folded(part)]
    rest = re.sub(r"[(\[][^)\]]*[)\]]", " ", text)
    if (
        found := re.fullmatch(
            r"(.*?)(?:, ?| in | )?((?<![\d ]\d)(?<!\d )%|\bpercent|\bper \d.*)\s*", rest, re.I
        )
    ) or (found := re.fullmatch(r"(.+?)(?:, | in | )((?:usd|kes|kshs?|us\$)\b.*)", rest, re.I)):
        rest, units = found[1], [found[2], *units]
    parts = [part.strip() for unit in units for part in re.split(r"[,;] ", unit)]
    return rest.strip(), " ".join(p for p in parts if not _HARMLESS.fullmatch(folded(p)))


def column_of(heading: str) -> Column:
    return _column(heading, len(INDICATOR_NAMES) + len(POPULATIONS))


def _columns(headings: list[str]) -> list[Column]:
    columns = [column_of(heading) for heading in headings]
    if {"n", "N"} <= set(headings):
        # In a paper, n is those who tested positive, out of N.
        columns[headings.index("n")] = Column("n", "cases")
    if not any(column.name == "area" for column in columns):
        columns = [Column(c.heading, "area") if folded(c.heading) in _CODES else c for c in columns]
    if any(c.name == "value" and not c.labels for c in columns):
        return [Column(c.heading) if c.labels else c for c in columns]
    return columns


@lru_cache(maxsize=4096)
def _column(heading: str, declared_names: int) -> Column:
    if len(heading) > _LONGEST_HEADING:
        return Column(heading)
    if name := COLUMN_NAMES.get(folded(without_marks(heading))):
        return Column(heading, name)
    if _INTERVAL.fullmatch(folded(heading)):
        return Column(heading, "interval")
    if labels := _labels(heading):
        return Column(heading, "value", "", labels)
    text, unit = unit_in(heading)
    words = folded(text)
    if not words and unit:
        return Column(heading, "value", unit)
    if name := COLUMN_NAMES.get(words) or ("interval" if _INTERVAL.fullmatch(words) else ""):
        return Column(heading, name, unit if name in PARTS else "")
    whose, unit = _group_in(heading, unit)
    if labels := _labels(text):
        return Column(heading, "value", unit, whose | labels)
    if bound := _BOUND.search(words):
        rest = " ".join(_BOUND_FILLER.sub(" ", _BOUND.sub(" ", words)).split())
        if not rest or _labels(rest):
            return Column(heading, "lower" if bound[1] else "upper", unit, whose | _labels(rest))
    # As in '2023 n' or 'Women 95% CI'.
    for cut in (gap.start() for gap in re.finditer("[ _]", text)):
        if (labels := _labels(text[:cut])) and (part := column_of(text[cut + 1 :])).name in PARTS:
            return Column(heading, part.name, unit or part.unit, whose | labels | part.labels)
    return Column(heading)


def _group_in(heading: str, unit: str) -> tuple[dict[str, str], str]:
    """The labels in a heading's brackets, as in 'PLHIV (all ages)'; and the rest of its unit."""
    for part in re.split(r"[,;] ", "; ".join(re.findall(r"[(\[]([^)\]]*)[)\]]", heading))):
        if "population" in (labels := _labels(part)):
            return labels, unit.replace(part, "").strip()
    return {}, unit


def _labels(text: str) -> dict[str, str]:
    if indicator := INDICATOR_NAMES.get(folded(text)):
        return {"indicator": indicator}
    population, age = population_and_age(text)
    if population in POPULATIONS:
        return {"population": population} | ({"age": age} if age else {})
    try:
        return {"year": text} if 1900 < parse_year(text) < 2100 else {}
    except ValueError:
        return {}


def supplied(columns: list[Column]) -> set[str]:
    names = {name for c in columns for name in (c.name, *c.labels)}
    names |= {"population"} if "sex" in names else set()
    names |= {"value"} if "fraction" in names or {"cases", "n"} <= names else set()
    return names & set(REQUIRED_COLUMNS)


def _is_second_line(headings: list[str], below: list[str]) -> bool:
    """As with 'Lower' and 'Upper' under one '95% CI'."""
    filled = [column_of(cell) for cell in below if cell]
    return len(filled) > 1 and all(c.name in PARTS and not c.labels for c in filled)


def _joined(headings: list[str], below: list[str]) -> list[str]:
    width = max(len(headings), len(below))
    joined, above = [], ""
    for top, under in zip(
        *(row + [""] * (width - len(row)) for row in (headings, below)), strict=True
    ):
        above = top or above
        joined.append(f"{above} {under}" if under else top)
    return joined


def hints_for(columns: list[Column]) -> dict[str, str]:
    """By heading: what a column that is not read was probably meant for."""
    absent = [name for name in COLUMNS if name not in {c.name for c in columns}]
    hints = {}
    for heading in (c.heading for c in columns if c.heading and not c.name):
        if close := get_close_matches(folded(heading), absent, n=1, cutoff=0.7):
            hints[heading] = f"If it is '{close[0]}', call it so."
        elif _ABOUT_ERROR.search(folded(heading)) or "\u00b1" in heading:
            hints[heading] = "If it is a 95% interval, call it '95% CI'; if a standard error, 'SE'."
    return hints


def _check(place: str, columns: list[Column]) -> None:
    if "value" not in supplied(columns):
        raise LayoutError(f"{place}: the header lacks value. Add it; see docs/data.md.")
    keys = [(c.name, *c.labels.values()) for c in columns if c.name not in ("", "note")]
    if doubled := [" ".join(key) for key in dict.fromkeys(keys) if keys.count(key) > 1]:
        raise LayoutError(f"{place}: two columns are {', '.join(doubled)}. Remove or rename one.")
    given = [c.labels for c in columns if c.name == "value"]
    loose = [c.heading for c in columns if c.name in PARTS[1:] and c.labels not in given]
    if len(given) > 1 and loose:
        raise LayoutError(
            f"{place}: it is not clear which figure '{loose[0]}' belongs to. Start its heading "
            f"with that figure's own, as in '{' '.join(given[0].values())} {loose[0]}'."
        )
