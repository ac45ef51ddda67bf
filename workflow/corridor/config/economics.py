"""The schema of config/costs.yaml."""

from typing import Annotated, Literal

from pydantic import Field

from corridor.config.fields import Count, EachOnce, Number, Section, Text, Whole
from corridor.config.priors import Prior

WEIGHTS = {
    "last_person_ratio": "ratio",
    "disability_with_symptoms": "proportion",
    "disability_with_aids": "proportion",
    "disability_on_art": "proportion",
    "other_death_rate": "per year",
}
_SHIPPED_FINDING = (None, (500, 3000), "lognormal", 2024)


class UnitCost(Prior):
    price_year: Whole


class Sourced(Section):
    value: Annotated[Number, Field(ge=0)]
    source: Text


class YearsLeft(Section):
    by_age: dict[str, Annotated[Number, Field(gt=0, lt=100)]]
    source: Text


class Study(Section):
    label: Text
    # Parameters, costs, or an indicator and a population, as in "incidence fsw".
    measures: Annotated[list[Text], Field(min_length=1)]


class OtherBaseline(Section):
    label: Text
    spending: dict[str, Annotated[Number, Field(ge=100_000)]] = {}
    # If not, treatment starts with just the money that it needs, and loses its share of any cut.
    treatment_has_reserve: bool = True
    source: Text


class CostSettings(Section):
    model: Text
    discount_rate: Sourced
    threshold_usd_per_daly: Sourced
    kes_per_usd: Sourced
    unit_costs: dict[str, UnitCost]
    weights: dict[str, Prior]
    years_left: YearsLeft
    years_after_forecast: Annotated[Whole, Field(ge=10, le=150)]
    other_thresholds: list[Annotated[Number, Field(ge=0)]] = []
    prep_prices: list[Annotated[Number, Field(ge=0)]] = []
    studies: dict[str, Study] = {}
    other_baselines: dict[str, OtherBaseline] = {}

    @property
    def has_own_finding(self) -> bool:
        """A project that has its own cost for each diagnosis keeps it, in place of cost by test."""
        own = self.unit_costs["finding"]
        return (
            own.value,
            tuple(own.range or ()),
            own.distribution,
            own.price_year,
        ) != _SHIPPED_FINDING


class Programme(Section):
    label: Text
    control: Text
    # The control's value at full scale, and with the programme cut as far as it can be.
    most: Number
    least: Number | None = None


class AllocationSettings(Section):
    objective: Literal["infections", "dalys"]
    budgets_usd_per_year: Annotated[list[Number], Field(min_length=1), EachOnce]
    ramp_years: Annotated[Number, Field(ge=0)]
    draws: Annotated[Count, Field(ge=16)]
    programmes: Annotated[dict[str, Programme], Field(min_length=2)]
    # Controls that hold in every split, and cost nothing.
    given: dict[str, Number] = {}


class Goal(Section):
    from_year: Whole
    to_year: Whole
    fall: Annotated[Number, Field(gt=0, le=1)]


class BriefSettings(Section):
    headlines: dict[str, Text]
    goal: Goal
    counties: list[Text] = ["all"]
    # The scenarios that the corridor's brief weighs. One that is not run is passed over.
    corridor: list[Text] = []
    # Whether a first page or a slide may name them.
    name_key_populations: bool = False
    # Loading fills these in: the text of each file in config/wording/, and config/slides.pptx's
    # checksum.
    wording: dict[str, str] = {}
    slides_template: str = ""
