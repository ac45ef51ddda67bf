"""What declares an indicator, and the lists that follow from those declared."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from corridor.catalogue.observations import PEOPLE, PROPORTION
from corridor.catalogue.uses import Use

# In a role, it stands for every key population, whenever that is declared.
ANY_KEY_POPULATION = "any key population"

# These grow as indicators are added, so import them and do not copy them.
INDICATORS: dict[str, "Indicator"] = {}
# Of those that data may give.
UNITS: dict[str, str] = {}
STOCKS: list[str] = []
FLOWS: list[str] = []
CLINIC_COUNTS: list[str] = []


class Counting(Enum):
    """What a figure for part of a year says of the year."""

    # At a moment, so the year takes its last.
    STOCK = auto()
    # Over a period, so the year is the sum of its parts.
    FLOW = auto()
    # A share, a rate or a standing figure, which is taken as it is.
    LEVEL = auto()


class Role(NamedTuple):
    """How a national figure is used, for these populations at these ages."""

    use: Use
    populations: tuple[str, ...]
    # Best first. A row that gives no ages is for the first.
    ages: tuple[str, ...]


@dataclass(frozen=True)
class Indicator:
    name: str
    unit: str
    label: str
    counting: Counting = Counting.LEVEL
    # With none, it is read and kept, and no model takes it.
    roles: tuple[Role, ...] = ()
    # What people call it in a cell, a column's heading or a title.
    names: tuple[str, ...] = ()
    # The words that are left of a publisher's heading without its group, ages, unit and filler.
    phrases: tuple[str, ...] = ()
    # Of whom a proportion is, for a chart's axis.
    share_of: str = "the group"
    # Clinics count it, so it is fitted through a reporting factor.
    is_clinic_count: bool = False
    # Clinics' counts over a modelled total, so it jumps with changes in counting.
    is_coverage: bool = False
    # It is what someone means to spend. A pledge may also be for a year still to come.
    is_plan: bool = False
    is_pledge: bool = False
    # Its size turns on its ages, so a row must state them.
    needs_ages: bool = False
    # Only a model gives it.
    is_result: bool = False
    # Less of it is better, so a goal for it is a ceiling.
    is_harm: bool = False

    @property
    def axis_label(self) -> str:
        if self.unit == PROPORTION:
            return f"% of {self.share_of}"
        if self.unit == PEOPLE and self.counting is Counting.FLOW:
            return "people a year"
        return self.unit.replace("1000", "1,000")


def add_indicator(indicator: Indicator) -> None:
    name = indicator.name
    if name in INDICATORS or not name.isidentifier():
        raise ValueError(f"'{name}' is taken, or is not one word. Give the indicator another name")
    INDICATORS[name] = indicator
    if indicator.is_result:
        return
    UNITS[name] = indicator.unit
    if indicator.counting is Counting.STOCK:
        STOCKS.append(name)
    if indicator.counting is Counting.FLOW:
        FLOWS.append(name)
    if indicator.is_clinic_count:
        CLINIC_COUNTS.append(name)
