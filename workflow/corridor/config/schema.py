"""Every config key, defined once."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

FORMAT_VERSION = 1
BASELINE = "baseline"


def _not_a_flag(value: Any) -> Any:
    # YAML reads `no` and `off` as false, which would pass for 0.
    if isinstance(value, bool):
        raise ValueError("this is a yes/no value. Give a number")
    return value


Number = Annotated[float, BeforeValidator(_not_a_flag)]
Whole = Annotated[int, BeforeValidator(_not_a_flag)]
Text = Annotated[str, Field(min_length=1)]
Count = Annotated[Whole, Field(ge=1)]
Spread = Annotated[Number, Field(ge=0)]
Correlation = Annotated[Number, Field(ge=0, lt=1)]
# Even, so that a step ends at mid-year, when prevalence is counted.
StepsPerYear = Annotated[Whole, Field(ge=2, le=512, multiple_of=2)]


class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True
    )

    @classmethod
    def read(cls, path: Path) -> Self:
        return cls.model_validate_json(path.read_bytes())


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


class ForecastSettings(Section):
    from_year: Whole
    to_year: Whole
    draws: Annotated[Whole, Field(ge=40)]
    steps_per_year: StepsPerYear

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
