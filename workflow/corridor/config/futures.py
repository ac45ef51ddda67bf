"""The schema of config/futures.yaml."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from corridor.config.fields import Number, Section, Text, Whole

CENTRAL, ROBUST = "central", "robust"
# No config declares these two. The first is also the folder of the second fit.
MEASURED_ONLY, POOLED = "measured_only", "pooled"


class Future(Section):
    # A clause, as in "Incidence stops falling".
    label: Text
    reason: Text
    source: Text
    weight: Annotated[Number, Field(ge=0)] = 0
    # A factor on each of these parameters or unit costs.
    scale: dict[str, Annotated[Number, Field(ge=0)]] = {}
    # The share by which adults' incidence falls each year, in every draw. Below 0, it rises.
    incidence_fall: Annotated[Number, Field(ge=-0.03, le=0.3)] | None = None
    # The first key of `scale`, in an official's words.
    watch: Text | None = None
    # Or a population, whose incidence shows how far this future has come.
    watch_incidence: str | None = None
    # With this it is a doubt in `pooled`. Each draw goes its own share of the way to this future,
    # spread evenly between these two: 0 is as fitted, and 1 is all the way.
    span: Annotated[list[Number], Field(min_length=2, max_length=2)] | None = None

    @model_validator(mode="after")
    def _spans_what_is_possible(self) -> Self:
        if self.span and self.span[0] >= self.span[1]:
            raise ValueError("`span` must rise. Give its lower end first, as in [0, 1]")
        if any(1 + end * (by - 1) < 0 for end in self.span or () for by in self.scale.values()):
            raise ValueError("an end of `span` would take a factor below 0. Narrow it")
        return self


class PooledSettings(Section):
    draws: Annotated[Whole, Field(ge=40)] = 1000
    # Of those draws, from the fit to measurements alone. With 0, that fit is not made.
    measured_share: Annotated[Number, Field(ge=0, le=0.9)] = 0.5
    # For each future that only tests the advice.
    stress_draws: Annotated[Whole, Field(ge=16)] = 128


AS_FITTED = Future(
    label="Things go as fitted", reason="The calibrated model.", source="the posterior", weight=1
)
BUILT_IN = {
    MEASURED_ONLY: Future(
        label="Kenya's own measurements are right",
        reason="The model is fitted to surveys, cohorts and clinics' counts, and to no estimate.",
        source="the second fit",
    ),
    POOLED: Future(
        label="Every doubt at once",
        reason="Draws come from both fits, and each doubt varies from draw to draw.",
        source="both fits, and each future's `span`",
    ),
}
