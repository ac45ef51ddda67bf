"""Reads filled-in wording as content. docs/briefs.md lists the marks that can start a line."""

import html
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from corridor.reporting.briefs.content import BULLET, Bars, Brief, Picture, Section, Slide, Table

TITLE, HEADING, FIGURE, TEXT = "#", "##", ">", ""
_MARK = re.compile(r"(##?|>) +|\[(\w+) ?([\w./]*)\] *")
_LEAD = re.compile(r"\*\*(.+?)\*\* ?(.*)", re.DOTALL)
_KINDS = ("topic", "warning", "footer", "method", "notes", "table", "bars", "columns", "picture")
_ONE_LINE = (TITLE, HEADING, FIGURE)


@dataclass
class Block:
    kind: str
    text: str
    argument: str = ""
    rows: list[str] = field(default_factory=list)


def blocks_of(text: str) -> Iterator[Block]:
    """A line with no mark goes on from the last, unless a blank line comes between."""
    block = None
    for line in [*map(str.strip, text.split("\n")), ""]:
        mark = _MARK.match(line)
        if block and (mark or not line or line.startswith("**") or block.kind in _ONE_LINE):
            yield block
            block = None
        if mark:
            if mark[2] and mark[2] not in _KINDS:
                raise ValueError(f"[{mark[2]}] is no mark. Use one of {', '.join(_KINDS)}")
            block = Block(mark[1] or mark[2], line[mark.end() :], mark[3] or "")
        elif line:
            block = block or Block(TEXT, "")
            if line.startswith("|"):
                block.rows.append(line[1:])
            elif not line.startswith("- "):
                block.text += f" {line}"
            elif _plain(line[2:]):
                block.text += BULLET + line[2:]


def brief_from(text: str, chart: str, dated: str, masked: Callable[[str], str]) -> Brief:
    """`chart` is the path for page 1's chart, and `masked` changes that page's words."""
    blocks = list(blocks_of(text))
    later = next((at for at, own in enumerate(blocks) if own.kind == HEADING), len(blocks))
    first = _page(blocks[:later], chart, masked)
    sections: list[Section] = []
    for block in blocks[later:]:
        if block.kind == HEADING:
            sections.append(Section(_plain(block.text), []))
        elif part := _plain(block.text) if block.kind == TEXT else _exhibit(block, "", str):
            sections[-1].parts.append(part)
    named = {own.kind: _plain(own.text) for own in blocks}
    return Brief(
        named.get("topic", ""),
        first.title,
        first.points,
        first.exhibit if isinstance(first.exhibit, Picture) else None,
        [own for own in sections if own.parts],
        method=named.get("method", ""),
        warning=named.get("warning", ""),
        footer=named.get("footer", ""),
        dated=dated,
        key_figures=first.key_figures,
    )


def slides_from(text: str, masked: Callable[[str], str]) -> list[Slide]:
    pages: list[list[Block]] = []
    for block in blocks_of(text):
        if block.kind == TITLE or not pages:
            pages.append([])
        pages[-1].append(block)
    return [_page(blocks, "", masked) for blocks in pages]


def _page(blocks: list[Block], chart: str, masked: Callable[[str], str]) -> Slide:
    def texts(kind: str) -> list[str]:
        return [own.text for own in blocks if own.kind == kind]

    points = []
    for text in texts(TEXT):
        led = _LEAD.fullmatch(text.strip(" "))
        lead, rest = led.groups() if led else ("", text)
        # A heading with nothing to say is left out.
        if _plain(rest):
            points.append(
                (
                    masked(_plain(lead)),
                    BULLET.join(dict.fromkeys(masked(_plain(rest)).split(BULLET))),
                )
            )
    exhibits = filter(None, (_exhibit(own, chart, masked) for own in blocks))
    return Slide(
        masked(_plain(" ".join(texts(TITLE)))),
        [_pair(text, masked) for text in texts(FIGURE)],
        points,
        next(exhibits, None),
        masked(_plain(" ".join(texts("notes")))),
    )


def _exhibit(block: Block, path: str, masked: Callable[[str], str]) -> Table | Picture | None:
    """Nothing, if it would have no rows."""
    caption, alt = _pair(block.text, masked)
    if block.kind == "picture":
        return Picture(block.argument, caption, alt)
    if len(block.rows) < 2:
        return None
    headings, *rows = ([masked(_plain(cell)) for cell in row.split("|")] for row in block.rows)
    if ragged := [row for row in rows if len(row) != len(headings)]:
        raise ValueError(
            f"the row '{' | '.join(ragged[0])}' needs {len(headings)} cells, as its headings have"
        )
    # Where key populations are not named, two rows can come to read alike. The first stands for
    # both.
    if masked is not str:
        rows = [row for at, row in enumerate(rows) if row[0] not in [own[0] for own in rows[:at]]]
    if block.kind == "table":
        return Table(caption, headings, rows)
    labels, *values, texts = map(list, zip(*rows, strict=True))
    series = {name: [*map(float, own)] for name, own in zip(headings[1:-1], values, strict=True)}
    return Picture(
        path, caption, alt, bars=Bars(block.kind == "columns", headings[0], labels, series, texts)
    )


def _pair(text: str, masked: Callable[[str], str]) -> tuple[str, str]:
    first, _, second = text.partition("|")
    return masked(_plain(first)), masked(_plain(second))


def _plain(text: str) -> str:
    """Values from the results are escaped, so only the wording's own marks have acted."""
    lines = re.split(r"\n|//", text)
    return "\n".join(" ".join(html.unescape(line).split()) for line in lines).rstrip("\n")
