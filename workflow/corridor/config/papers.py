"""The schema of config/papers.yaml: the papers' experiments, and the comparisons."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from corridor.config.fields import BASELINE, Number, Section, Text, Whole

Years = Annotated[Number, Field(gt=0, le=1000)]


class Claim(Section):
    effect: Literal["raises", "lowers", "peaks"]
    # For a claim that the paper itself limits to these years.
    from_year: Annotated[Number, Field(ge=0)] = 0
    to_year: Years | None = None
    note: str = ""


class PaperFigure(Section):
    state: Text
    claims: list[Claim]


class Sweep(Section):
    label: Text
    values: Annotated[dict[str, Annotated[list[Number], Field(min_length=2)]], Field(min_length=1)]
    source: Text
    figures: dict[Whole, PaperFigure]

    @model_validator(mode="after")
    def _rises_together(self) -> Self:
        if len({len(values) for values in self.values.values()}) > 1:
            raise ValueError("the lists under `values` differ in length. Make them equal")
        if any(values != sorted(set(values)) for values in self.values.values()):
            raise ValueError("list each parameter's values once, from low to high")
        return self


class Paper(Section):
    initial: dict[str, Number] = {}
    years: Years
    source: Text
    sweeps: dict[str, Sweep] = {}


class Answer(Section):
    scenario: Text
    against: Text = BASELINE


class Comparison(Section):
    label: Text
    population: Text
    answers: dict[str, Answer]
