"""The schema of config/cross_checks.yaml."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from corridor.config.fields import Number, NumberOrPath, Section, Text, Whole

Quoted = Literal["circumcision's impact", "circumcisions", "sex workers' risk", "deaths from a cut"]


class CrossCheck(Section):
    label: Text
    # The model's side: this output, summed over the populations and the years.
    indicator: Text
    populations: Annotated[list[Text], Field(min_length=1)]
    # By default, the whole range that the model reports.
    age: str = ""
    years: Annotated[list[Whole], Field(min_length=2, max_length=2)] | None = None
    percent_of: Text | None = None
    averted_by: dict[str, Number] = {}
    # The extra that these controls bring: as a count, a percentage, or `per` extra of another.
    caused_by: dict[str, NumberOrPath] = {}
    as_percent: bool = False
    # With `as_percent`, the percentage by which it falls.
    as_fall: bool = False
    per: Text | None = None
    # The model's mean over the years, in place of its sum.
    as_mean: bool = False
    # On both sides: the percentage by which it falls each year, from the first year to the last.
    as_yearly_fall: bool = False
    # The yearly price of the PrEP product in these controls at which they just pay; 0 if none.
    break_even_price_of: dict[str, Number] = {}
    scale: Annotated[Number, Field(gt=0)] = 1
    # The outside figure: the rows that have these cells, summed.
    observations: dict[str, Text] = {}
    literature: dict[str, Text] = {}
    why_they_can_differ: Text
    # The sentence in the briefs that quotes it, if any.
    quoted_as: Quoted | None = None

    @model_validator(mode="after")
    def _has_one_outside_figure(self) -> Self:
        if bool(self.observations) == bool(self.literature):
            raise ValueError("give either `observations` or `literature`")
        if self.literature and not self.years:
            raise ValueError(
                "a figure from `literature` needs `years`. Give the first and the last"
            )
        if (self.as_percent or self.per) and not self.caused_by:
            raise ValueError("`as_percent` and `per` need `caused_by`. Add it")
        if self.as_yearly_fall and not (self.years and self.years[0] < self.years[1]):
            raise ValueError("`as_yearly_fall` needs two different `years`. Give them")
        if self.years and self.years[0] > self.years[1]:
            raise ValueError("`years` is reversed. Swap them")
        return self
