"""Every config key, defined once."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from corridor.config.fields import (
    Correlation,
    Count,
    Number,
    Section,
    Spread,
    StepsPerYear,
    Text,
    Whole,
)
from corridor.config.papers import Comparison, Paper
from corridor.config.sources import merged

FORMAT_VERSION = 1


class DataSettings(Section):
    folder: Text
    estimate_sources: list[Text]
    cumulative_sources: list[Text]


class CalibrationSettings(Section):
    starts: Annotated[Whole, Field(ge=2)]
    ensembles: Annotated[Whole, Field(ge=4)]
    walkers: Annotated[Whole, Field(ge=16)]
    warmup_steps: Annotated[Whole, Field(ge=20)]
    steps: Count
    thin: Count
    steps_per_year: StepsPerYear

    @model_validator(mode="after")
    def _keeps_enough_steps(self) -> Self:
        if self.steps // self.thin < 8:
            raise ValueError("fewer than 8 steps would be kept. Raise `steps` or lower `thin`")
        return self


class CheckSettings(Section):
    enforce: bool
    max_r_hat: Annotated[Number, Field(gt=1)]
    min_ess: Annotated[Number, Field(gt=0)]
    max_solver_error: Annotated[Number, Field(gt=0, lt=1)]
    max_rejected_share: Annotated[Number, Field(ge=0, lt=1)]
    min_fit_probability: Annotated[Number, Field(gt=0, lt=1)]


class ForecastSettings(Section):
    from_year: Whole
    to_year: Whole
    draws: Annotated[Whole, Field(ge=40)]
    steps_per_year: StepsPerYear
    reproduction_years: Annotated[list[Whole], Field(min_length=1)]

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.to_year < self.from_year:
            raise ValueError("`to_year` comes before `from_year`. Swap them")
        return self


class ErrorModel(Section):
    default_sd: Annotated[Number, Field(gt=0)]
    design_effect: Annotated[Number, Field(ge=1)] = 1
    sampling_correlation: Correlation = 0
    shared_sd: Spread = 0
    shared_correlation: Correlation = 0
    independent_sd: Annotated[Number, Field(gt=0)]
    source: Text


class LikelihoodSettings(Section):
    estimate: ErrorModel
    art_estimate: ErrorModel
    national_survey: ErrorModel
    local_study: ErrorModel


class Prior(Section):
    range: Annotated[list[Number], Field(min_length=2, max_length=2)] | None = None
    distribution: Literal["lognormal", "logitnormal", "normal", "uniform"] | None = None
    value: Number | None = None
    unit: Text
    source: Text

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


class AssumedCurve(Section):
    points: Annotated[dict[Number, Number], Field(min_length=1)]
    unit: Text
    source: Text


class Scenario(Section):
    label: Text | None = None
    start_year: Whole
    ramp_years: Annotated[Number, Field(ge=0)]
    set: dict[str, Number]


class ModelSettings(Section):
    """Keys of these three sections that differ for one model."""

    calibration: dict[str, Any] = {}
    checks: dict[str, Any] = {}
    forecast: dict[str, Any] = {}


class Config(Section):
    format_version: Whole
    seed: Annotated[Whole, Field(ge=0)]
    models: Annotated[list[Text], Field(min_length=1)]
    data: DataSettings
    calibration: CalibrationSettings
    checks: CheckSettings
    forecast: ForecastSettings
    likelihood: LikelihoodSettings
    priors: dict[str, dict[str, Prior]]
    assumptions: dict[str, dict[str, AssumedCurve]]
    scenarios: dict[str, dict[str, Scenario]] = {}
    model_settings: dict[str, ModelSettings] = {}
    papers: dict[str, Paper] = {}
    comparisons: dict[str, Comparison] = {}

    def for_model(self, name: str) -> "Config":
        """The config with that model's own settings in force."""
        own = self.model_settings.get(name, ModelSettings())
        return Config.model_validate(merged(self.model_dump(), own.model_dump()))
