"""What declares a key population, and the lists of names that follow from those declared."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from corridor.catalogue.observations import COUNTRY
from corridor.catalogue.uses import Use

NATIONAL_POPULATIONS = ("adults", "women", "men", "all_ages", "children", "pregnant_women")
# The highway studies give one figure for both partners together.
PAID_SEX_ON_CORRIDOR = "corridor_fsw_and_clients"
# These five grow as populations are added, so import them and do not copy them.
DECLARED: dict[str, "Population"] = {}
KEY_POPULATIONS: list[str] = []
# Those that data may be for.
POPULATIONS = [*NATIONAL_POPULATIONS, PAID_SEX_ON_CORRIDOR]
# From other names that data use, in lower case and with no punctuation.
SYNONYMS: dict[str, str] = {}
# In reading order.
LABELS = {
    "adults": "adults",
    "women": "women",
    "young_women": "women aged 15-24",
    "adult_women": "women aged 25-49",
    "men": "men",
    "children": "children",
    "all_ages": "all ages",
    "pregnant_women": "pregnant women",
}


class Parameter(NamedTuple):
    """Its prior goes under `priors.combined`. A proportion or a probability lies in 0 to 1."""

    name: str
    unit: str
    label: str


class Testing(NamedTuple):
    """A search of its own for the undiagnosed: a control, and the parameter for its rate."""

    control: str
    rate: str
    # The parameter for its tests a head, if they are done by outreach. By default, its sex's.
    outreach_tests: str | None = None


@dataclass(frozen=True)
class Subgroup:
    """One sex's part of a key population. It has no ages, and recruits from that sex at 25-49."""

    name: str
    sex: Literal["women", "men"]
    # Of its sex aged 15-49: a parameter, or a function of the parameters and the inputs.
    share: Parameter | Callable[[Any, Any], Any]
    exit_rate: Parameter
    # The next three may each name a parameter. Activity in national non-commercial sex, or 0:
    national_activity: str | int = 1
    infected_at_start: str | int = 0
    # How much more often people living with HIV join it.
    entry_hiv_ratio: str | int = 1


@dataclass(frozen=True)
class Population:
    name: str
    label: str
    groups: tuple[Subgroup, ...]
    # It is given `transmission.Mixing`, and declares the contacts that are its own.
    contacts: Callable[[Any], None] | None = None
    # Any besides its groups' shares and exit rates.
    parameters: tuple[Parameter, ...] = ()
    synonyms: tuple[str, ...] = ()
    testing: Testing | None = None
    # If it is offered PrEP: the parameter for its highest risk over its mean.
    prep_risk_spread: str | None = None
    # Where it lives: one of `PEOPLE_WEIGHTS`, or its own weights, as in {"Siaya": 2, "Busia": 1}.
    # With None, no result places it below the nation.
    counties: str | Mapping[str, float] | None = "adults"
    # Its risk has a random walk of its own, and takes no part in the national correction.
    has_own_trend: bool = False
    # The next three may each name a parameter. The share of others that is hard to reach here:
    extra_hard_to_reach: str | int = 0
    # Lapses from treatment, and the odds of not being suppressed, over its sex's. A group that has
    # this is offered peer support.
    care_ratio: str | None = None
    oral_adherence: str | None = None
    # By indicator, how its figures are used, where that is not as for every key population.
    uses: Mapping[str, Use] = field(default_factory=lambda: {"population_size": Use.TARGET})
    # A head count sizes it only if it covers this area.
    counted_in: str = COUNTRY
    # The corridor's brief speaks of it. Any other has its own thresholds for PrEP.
    is_on_corridor: bool = False
    # To follow "among", where its label would not.
    people: str = ""
    # If a programme can reach only some of it, the parameters for those people as a share of
    # their sex, and for their odds of being treated over the whole group's.
    reachable: tuple[str, str] | None = None

    @property
    def as_people(self) -> str:
        return self.people or self.label

    @property
    def sexes(self) -> set[str]:
        return {group.sex for group in self.groups}

    @property
    def county_weight(self) -> str | None:
        """Its name in `Shares.weights`."""
        return self.name if isinstance(self.counties, Mapping) else self.counties

    @property
    def all_parameters(self) -> list[Parameter]:
        of_groups = (own for group in self.groups for own in (group.share, group.exit_rate))
        return [own for own in (*of_groups, *self.parameters) if isinstance(own, Parameter)]

    @property
    def group_names(self) -> list[str]:
        return [group.name for group in self.groups]


def add_population(population: Population) -> Population:
    name = population.name
    if name in LABELS or not name.isidentifier():
        raise ValueError(f"'{name}' is taken, or is not one word. Give the population another name")
    DECLARED[name], LABELS[name] = population, population.label
    KEY_POPULATIONS.append(name)
    POPULATIONS.append(name)
    for other in (name, population.label, *population.synonyms):
        SYNONYMS[" ".join(re.findall(r"[^\W_]+", other.casefold()))] = name
    return population


def national_only() -> list[str]:
    return [name for name, population in DECLARED.items() if population.counties is None]


def sensitive_labels() -> list[str]:
    """The groups that a first page or a slide calls key populations."""
    return [LABELS[who] for who in ("fsw", *national_only())]


def on_corridor() -> list[str]:
    return [name for name, population in DECLARED.items() if population.is_on_corridor]


def with_own_county_weights() -> dict[str, Mapping[str, float]]:
    declared = DECLARED.items()
    return {name: own.counties for name, own in declared if isinstance(own.counties, Mapping)}


def populations_of(group: str) -> list[Population]:
    return [population for population in DECLARED.values() if group in population.group_names]


def subgroups() -> dict[str, Subgroup]:
    """Each once, though it may be part of two populations."""
    return {group.name: group for population in DECLARED.values() for group in population.groups}


def own_steps(population: str) -> dict[str, tuple[int, int]]:
    """The steps of a population's own trend in risk, and the years that each one spans."""
    knots = range(2010, 2059, 8)
    return {f"{population}_step_{end}": (start, end) for start, end in pairwise(knots)}
