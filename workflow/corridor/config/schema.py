"""Every config key, defined once."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from corridor.config.counties import CountySettings
from corridor.config.cross_checks import CrossCheck
from corridor.config.economics import AllocationSettings, BriefSettings, CostSettings
from corridor.config.fields import (
    Correlation,
    Count,
    EachOnce,
    Number,
    NumberOrPath,
    PayerName,
    Section,
    Spread,
    StepsPerYear,
    Text,
    Whole,
)
from corridor.config.futures import AS_FITTED, CENTRAL, Future, PooledSettings
from corridor.config.papers import Comparison, Paper
from corridor.config.plans import PlanningSettings, PlanSettings
from corridor.config.priors import Prior
from corridor.config.sources import merged

# Of configs and of releases.
FORMAT_VERSION = 4
Year = Annotated[Whole, Field(ge=1950, le=2100)]


class DataSettings(Section):
    folder: Text
    estimate_sources: list[Text]
    cumulative_sources: list[Text]
    skip: list[Text] = []
    # Loading turns this on wherever `folder` is not the package's own.
    shipped: bool = False
    leave_out_sources: list[Text] = []
    fit_from_year: Year | None = None
    fit_to_year: Year | None = None
    assumed_kes_per_usd: dict[Year, Annotated[Number, Field(gt=5, lt=1000)]] = {}
    assumed_us_inflation: Annotated[Number, Field(ge=0, le=0.2)] = 0

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.fit_from_year and self.fit_to_year and self.fit_to_year < self.fit_from_year:
            raise ValueError("`fit_to_year` comes before `fit_from_year`. Swap them")
        return self


class CalibrationSettings(Section):
    starts: Annotated[Whole, Field(ge=2)]
    ensembles: Annotated[Whole, Field(ge=4)]
    walkers: Annotated[Whole, Field(ge=16)]
    warmup_steps: Annotated[Whole, Field(ge=20)]
    steps: Count
    max_steps: Count
    thin: Count
    steps_per_year: StepsPerYear
    gap_years: Annotated[Whole, Field(ge=0, le=20)] = 0
    gap_closed: Annotated[Number, Field(ge=0, le=1)] | Literal["by rule"] = 1
    revision_carried: Annotated[Number, Field(ge=0, le=1)] = 0
    warm_start: bool = False
    single_precision: bool = False
    profiles: Count = 8

    @model_validator(mode="after")
    def _keeps_enough_steps(self) -> Self:
        if self.steps // self.thin < 8:
            raise ValueError("fewer than 8 steps would be kept. Raise `steps` or lower `thin`")
        return self


class CheckSettings(Section):
    enforce: bool
    max_r_hat: Annotated[Number, Field(gt=1)]
    min_ess: Annotated[Number, Field(gt=0)]
    min_chain_lengths: Annotated[Number, Field(gt=0)]
    max_residual: Annotated[Number, Field(gt=0)]
    max_solver_error: Annotated[Number, Field(gt=0, lt=1)]
    max_rejected_share: Annotated[Number, Field(ge=0, lt=1)]
    min_fit_probability: Annotated[Number, Field(gt=0, lt=1)]
    max_jumps: Annotated[Number, Field(gt=0)] = 0.15
    max_walker_distance: Annotated[Number, Field(gt=0)] = 3
    max_divergent_share: Annotated[Number, Field(ge=0, lt=1)] = 0.001
    # Why this model is known not to fit. It is then shown with the model, and is no warning.
    known_misfit: Text | None = None


class ForecastSettings(Section):
    # Loading turns the words that these may hold into years.
    from_year: Whole
    to_year: Whole
    # The start that the shipped data give. A date before it has never been forecast.
    earliest_year: Whole = 2027
    draws: Annotated[Whole, Field(ge=40)]
    steps_per_year: StepsPerYear
    reproduction_years: Annotated[list[Whole], Field(min_length=1), EachOnce]

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.to_year < self.from_year:
            raise ValueError("`to_year` comes before `from_year`. Swap them")
        return self


class ShortSampling(Section):
    starts: Count
    warmup_steps: Annotated[Whole, Field(ge=20)]
    steps: Annotated[Whole, Field(ge=20)]
    thin: Annotated[Whole, Field(ge=1, le=20)]


class BacktestSettings(Section):
    models: list[Text]
    cutoffs: list[Whole]
    held_out_cutoffs: list[Whole]
    releases: list[Whole] | Literal["all"]
    years: Annotated[Whole, Field(ge=1, le=20)]
    count_cutoffs: list[Whole] | Literal["all"] = []
    sampling: ShortSampling


class StoppingLimits(Section):
    max_r_hat: Annotated[float, Field(gt=1)] = 1.03
    min_ess: Count = 200
    min_chain_lengths: Count = 5


class SyntheticSettings(Section):
    stop_at: StoppingLimits = StoppingLimits()
    data_sets: Count
    batches: Count
    sampling: ShortSampling

    @model_validator(mode="after")
    def _fills_every_batch(self) -> Self:
        if self.batches > self.data_sets:
            raise ValueError("there are more `batches` than `data_sets`. Lower `batches`")
        return self


class ErrorModel(Section):
    default_sd: Annotated[Number, Field(gt=0)]
    design_effect: Annotated[Number, Field(ge=1)] = 1
    sampling_correlation: Correlation = 0
    shared_sd: Spread = 0
    shared_correlation: Correlation = 0
    independent_sd: Annotated[Number, Field(gt=0)]
    widest_quantile: Annotated[Number, Field(gt=0, le=1)] = 1
    source: Text


class LikelihoodSettings(Section):
    estimate: ErrorModel
    art_estimate: ErrorModel
    national_survey: ErrorModel
    local_study: ErrorModel
    clinic_count: ErrorModel = ErrorModel(default_sd=0.03, independent_sd=0.03, source="assumption")
    # In SDs. An estimate of the cascade that is further than this from a survey counts for less.
    conflict_limit: Annotated[Number, Field(ge=1)] = 3


class AssumedCurve(Section):
    points: Annotated[dict[Number, Number], Field(min_length=1)]
    unit: Text
    source: Text


class Scenario(Section):
    label: Text | None = None
    start_year: Whole
    ramp_years: Annotated[Number, Field(ge=0)]
    set: dict[str, NumberOrPath]
    # Counties, provinces or groups. With none given it is national; with [] it changes nothing.
    counties: list[Text] | None = None
    # Who is charged for the services that it buys.
    paid_by: PayerName = "government"

    @model_validator(mode="before")
    @classmethod
    def _paths_carry_their_own_dates(cls, given: Any) -> Any:
        changes = given.get("set") if isinstance(given, dict) else None
        if not (isinstance(changes, dict) and changes):
            return given
        if not all(isinstance(path, dict) for path in changes.values()):
            return given
        typed = [str(date) for path in changes.values() for date in path]
        dates = [float(date) for date in typed if date.replace(".", "", 1).isdecimal()]
        first = min(filter(math.isfinite, dates), default=0)
        return {"start_year": math.floor(first), "ramp_years": 0} | given


class ScheduleSettings(Section):
    before: list[Text] = []
    before_seconds: Annotated[Number, Field(gt=0)] = 600
    notify: list[Text] = []
    settle_seconds: Annotated[Number, Field(ge=0, le=600)] = 3


class ModelSettings(Section):
    """Keys of these three sections that differ for one model."""

    calibration: dict[str, Any] = {}
    checks: dict[str, Any] = {}
    forecast: dict[str, Any] = {}


class Config(Section):
    format_version: Whole
    seed: Annotated[Whole, Field(ge=0)]
    models: Annotated[list[Text], Field(min_length=1)]
    plugins: list[Annotated[str, Field(pattern=r"^\w+(\.\w+)*$")]] = []
    data: DataSettings
    calibration: CalibrationSettings
    checks: CheckSettings
    forecast: ForecastSettings
    backtests: BacktestSettings
    synthetic: SyntheticSettings
    likelihood: LikelihoodSettings
    priors: dict[str, dict[str, Prior]]
    assumptions: dict[str, dict[str, AssumedCurve]]
    scenarios: dict[str, dict[str, Scenario]] = {}
    futures: dict[str, Future] = {CENTRAL: AS_FITTED}
    pooled: PooledSettings = PooledSettings()
    costs: CostSettings
    allocation: AllocationSettings
    briefs: BriefSettings
    counties: CountySettings
    plans: dict[str, PlanSettings] = {}
    planning: PlanningSettings = PlanningSettings()
    schedule: ScheduleSettings = ScheduleSettings()
    model_settings: dict[str, ModelSettings] = {}
    cross_checks: dict[str, dict[str, CrossCheck]] = {}
    papers: dict[str, Paper] = {}
    comparisons: dict[str, Comparison] = {}

    def for_model(self, name: str) -> "Config":
        """The config with that model's own settings in force."""
        own = self.model_settings.get(name, ModelSettings()).model_dump()
        return Config.model_validate(dict(self) | merged(self.model_dump(include=set(own)), own))
