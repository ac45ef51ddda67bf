"""Some groups are never shown below the nation, so their rows lose their places when read."""

import re
from collections.abc import Iterable
from typing import Any

from corridor.base.fingerprints import text_fingerprint
from corridor.catalogue.observations import COUNTRY, MARKS, PER_THOUSAND, PROPORTION
from corridor.ingest.text.names import folded, is_abroad, part_of_kenya_in
from corridor.populations.declaration import national_only

STUDY_SITE = "study site"
WHY = "a count of a group that is never shown by place"


def is_placed(row: dict[str, Any]) -> bool:
    area = row["area"]
    is_local = area != COUNTRY and not area.startswith(STUDY_SITE) and not is_abroad(area)
    return is_local and row["population"] in national_only()


def without_place(row: dict[str, Any], areas: Iterable[str]) -> dict[str, Any] | None:
    """None for a count, which says nothing without its place. No source names any of `areas`.

    A site is known by its figure, so its name cannot be worked back, and a repeat counts once.
    """
    if row["unit"] not in (PROPORTION, PER_THOUSAND):
        return None
    source = re.sub(rf"(?i)\b({'|'.join(map(re.escape, areas))})\b", "[site]", row["source"])
    while place := part_of_kenya_in(source):
        pattern = r"\W*".join(map(re.escape, folded(place).split()))
        source, found = re.subn(f"(?i){pattern}", "[site]", source)
        source = source if found else "A local study"
    # Digits alone, as a letter after a digit is read as a footnote's mark.
    mark = int(text_fingerprint(f"{row['indicator']} {row['year']} {row['value']:.6g}"), 16) % 10**5
    notes = "; ".join(found[0] for found in re.finditer(MARKS, row["note"]))
    return row | {"area": f"{STUDY_SITE} {mark:05}", "source": source, "note": notes}
