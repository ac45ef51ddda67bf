"""An uncertain number: a range with its distribution, or one fixed value."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from corridor.config.fields import Number, Section, Text


class Prior(Section):
    range: Annotated[list[Number], Field(min_length=2, max_length=2)] | None = None
    distribution: Literal["lognormal", "logitnormal", "normal", "uniform"] | None = None
    value: Number | None = None
    unit: Text
    source: Text

    @property
    def is_assumption(self) -> bool:
        return self.source.casefold().startswith("assumption")

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        if (self.range is None) == (self.value is None):
            raise ValueError("give either `range` or `value`. In an overlay, set the other to null")
        if self.range is None:
            return self
        lower, upper = self.range
        if self.distribution is None:
            raise ValueError("a range needs a `distribution`, such as lognormal")
        if lower == upper:
            raise ValueError(f"the range has no width. Write `value: {lower:g}` to fix it")
        if lower > upper:
            raise ValueError(f"the range is reversed. Write it as [{upper:g}, {lower:g}]")
        if self.distribution == "lognormal" and lower <= 0:
            raise ValueError("a lognormal range must be above 0. Raise it, or use uniform")
        if self.distribution == "logitnormal" and not 0 < lower < upper < 1:
            raise ValueError("a logitnormal range must lie inside 0 to 1. Write 30% as 0.3")
        return self
