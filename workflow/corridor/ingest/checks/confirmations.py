"""Words that are not understood stop the figures beside them, until FILE.yaml confirms them."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from corridor.base.fingerprints import text_fingerprint
from corridor.ingest.files.folder import mapping_of
from corridor.ingest.text.unknown_words import is_number

# In a manifest: the checksums of the files that were used with words still to be confirmed.
UNCONFIRMED = "unconfirmed"
_CELLS_QUOTED, _WORDS_NAMED, _LONGEST_QUOTED = 6, 8, 300


class Doubt(NamedTuple):
    """A line, or a column's cell, with words that are neither understood nor harmless."""

    row: int
    # Empty for a line.
    heading: str
    text: str
    words: tuple[str, ...]
    hint: str = ""


def quotations(doubts: Iterable[Doubt]) -> dict[Doubt, str]:
    """What a confirmation must hold for each: the line, or the whole of its column's text."""
    doubts, columns = list(doubts), defaultdict[str, set[str]](set)
    for doubt in doubts:
        columns[doubt.heading] |= set() if is_number(doubt.text) else {doubt.text}
    whole = {heading: _column(heading, sorted(cells)) for heading, cells in columns.items()}
    return {d: _shortened(whole[d.heading] if d.heading else d.text) for d in doubts}


def _column(heading: str, cells: list[str]) -> str:
    shown, more = "; ".join(cells[:_CELLS_QUOTED]), cells[_CELLS_QUOTED:]
    rest = f"; and {len(more)} more ({text_fingerprint(str(more))[:8]})" if more else ""
    return f"{heading}: {shown}{rest}" if cells else heading


def _shortened(text: str) -> str:
    if len(text) <= _LONGEST_QUOTED:
        return text
    return f"{text[:_LONGEST_QUOTED]}... ({text_fingerprint(text)[:8]})"


def is_confirmed(quotation: str, confirmed: Sequence[str]) -> bool:
    return quotation.casefold().split() in [text.casefold().split() for text in confirmed]


def explanation(
    path: Path, name: str, doubts: dict[Doubt, str], standing: Sequence[str], meaning: str
) -> str:
    """`standing` are the confirmations that still apply; `meaning` is what a new one vouches."""
    by_quotation = defaultdict(list)
    for doubt, quotation in doubts.items():
        by_quotation[quotation].append(doubt)
    lines = []
    for quotation, own in by_quotation.items():
        words = list(dict.fromkeys(word for doubt in own for word in doubt.words))
        named = ", ".join(f"'{word[:40]}'" for word in words[:_WORDS_NAMED])
        place = f"{name}, row {own[0].row}" if own[0].row else name
        where = "the column " if own[0].heading else "" if own[0].row else "the name "
        verb = "is" if len(words) == 1 else "are"
        line = f'{place}: {named} {verb} not understood, in {where}"{quotation}". {own[0].hint}'
        lines.append(line.rstrip())
    beside = mapping_of(path)
    target = Path(name).with_name(beside.name if beside else f"{path.name}.yaml").as_posix()
    instead = ", in place of any `confirmed` there" if beside else ""
    lines.append(f"{meaning}, put this line in {target}{instead}:")
    lines.append(f"confirmed: {_as_yaml([*standing, *by_quotation])}")
    return "\n      ".join(lines)


def _as_yaml(texts: list[str]) -> str:
    """On one line. YAML reads JSON, but takes no control character unescaped."""
    text = json.dumps(list(dict.fromkeys(texts)), ensure_ascii=False)
    return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in text)


def used_unconfirmed(results: Path) -> set[str]:
    """The checksums of the files that an upgrade must not stop."""
    return {
        mark
        for manifest in _manifests(results)
        for mark in manifest.get(UNCONFIRMED, manifest.get("inputs", {}).values())
    }


def scenarios_before_the_rule(results: Path, model: str) -> Iterator[dict[str, Any]]:
    """Those releases kept a budget's sums, and no checksum of its file."""
    for manifest in (m for m in _manifests(results) if UNCONFIRMED not in m):
        yield manifest.get("config", {}).get("scenarios", {}).get(model, {})


def _manifests(results: Path) -> Iterator[dict[str, Any]]:
    for path in [*results.glob("releases/[!.]*/manifest.json"), results / "latest/manifest.json"]:
        try:
            manifest = json.loads(path.read_bytes())
        except (OSError, ValueError):
            continue
        if isinstance(manifest, dict):
            yield manifest
