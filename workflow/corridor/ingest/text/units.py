"""Units as people write them, and what to multiply by to reach ours."""

import re
from dataclasses import dataclass
from decimal import Decimal

from corridor.catalogue.observations import DOLLARS, PER_THOUSAND, PROPORTION
from corridor.ingest.text.cells import MULTIPLES
from corridor.ingest.text.names import folded, unit_factor

_SHILLINGS = re.compile(r"(?:(?:kes|kshs?|shs?|(?:kenyan? )?shillings?) ?)+")
_DOLLARS = re.compile(r"(?:(?:usd|us \$|\$|(?:us )?dollars?) ?)+")
_SCALES = {
    **MULTIPLES,
    **{f"{word}s": n for word, n in MULTIPLES.items()},
    "000": 1000,
    "000s": 1000,
}


@dataclass(frozen=True)
class Unit:
    # To our unit, but for the scale and the exchange rate.
    factor: Decimal
    # As in 'USD millions'.
    scale: int = 1
    is_shillings: bool = False


def parse_unit(text: str, ours: str) -> Unit | None:
    """None if it is no unit of that kind."""
    if ours in (PROPORTION, PER_THOUSAND):
        factor = unit_factor(text, ours)
        return None if factor is None else Unit(factor)
    words = [word for word in folded(text).split() if word not in ("in", "of", "current")]
    scales = [_SCALES[word] for word in words if word in _SCALES]
    rest = " ".join(word for word in words if word not in _SCALES)
    is_shillings = ours == DOLLARS and bool(_SHILLINGS.fullmatch(rest))
    is_dollars = ours == DOLLARS and bool(_DOLLARS.fullmatch(rest))
    if len(scales) > 1 or not (is_shillings or is_dollars or unit_factor(rest or ours, ours)):
        return None
    return Unit(Decimal(1), scales[0] if scales else 1, is_shillings)


def is_scale(text: str) -> bool:
    """Whether it says only 'millions' or the like, and no unit."""
    return {word for word in folded(text).split() if word != "in"} <= _SCALES.keys()
