"""The ways in which a figure can differ from the model's own, by how it was measured."""

from enum import StrEnum
from typing import Any

from corridor.catalogue.indicators import CLINIC_COUNTS
from corridor.catalogue.observations import AMONG_REACHED, AT_YEAR_END

# Before then PEPFAR was still taking on clinics, so no one reporting factor fits its counts.
FIRST_STEADY_PEPFAR_YEAR = 2018


class Measured(StrEnum):
    """Each value goes before an indicator, to name the output that such a figure is set beside."""

    PLAINLY = ""
    BY_CLINICS = "counted_"
    BY_PEPFAR = "counted_by_pepfar_"
    AT_YEAR_END = "counted_at_year_end_"
    AMONG_REACHED = "counted_among_reached_"


# Who counts at clinics, under the name that tables give each.
COUNTERS = {Measured.BY_CLINICS: "all clinics", Measured.BY_PEPFAR: "PEPFAR's clinics"}


def how_measured(row: Any) -> Measured:
    if row.indicator in CLINIC_COUNTS:
        return Measured.BY_PEPFAR if "pepfar" in row.source.casefold() else Measured.BY_CLINICS
    note = getattr(row, "note", "")
    if AT_YEAR_END in note:
        return Measured.AT_YEAR_END
    return Measured.AMONG_REACHED if AMONG_REACHED in note else Measured.PLAINLY


def reporting_factor(indicator: str, counter: Measured) -> str:
    """The parameter for what they count, over the true number."""
    return f"{'pepfar_' if counter is Measured.BY_PEPFAR else ''}{indicator}_reporting"
