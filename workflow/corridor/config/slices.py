"""What each stage is told. A stage sees its slice alone, so it reruns exactly when that changes."""

from corridor.config.fields import Section
from corridor.config.papers import Comparison, Paper
from corridor.config.schema import (
    AssumedCurve,
    CalibrationSettings,
    CheckSettings,
    Config,
    ForecastSettings,
    LikelihoodSettings,
    Prior,
    Scenario,
)


class ModelSlice(Section):
    model: str
    priors: dict[str, Prior]
    assumptions: dict[str, AssumedCurve]


class FitSlice(ModelSlice):
    seed: int
    calibration: CalibrationSettings
    likelihood: LikelihoodSettings
    estimate_sources: list[str]


class SummarySlice(FitSlice):
    checks: CheckSettings
    draws: int
    steps_per_year: int
    reproduction_years: list[int]


class ForecastSlice(ModelSlice):
    forecast: ForecastSettings
    scenarios: dict[str, Scenario]
    max_rejected_share: float


class PapersSlice(Section):
    papers: dict[str, Paper]


class ComparisonSlice(Section):
    models: list[str]
    comparisons: dict[str, Comparison]
    likelihood: LikelihoodSettings
    estimate_sources: list[str]
    min_fit_probability: float


def model_slice(config: Config, model: str) -> ModelSlice:
    return ModelSlice(
        model=model,
        priors=config.priors.get(model, {}),
        assumptions=config.assumptions.get(model, {}),
    )


def fit_slice(config: Config, model: str) -> FitSlice:
    config = config.for_model(model)
    return FitSlice(
        **dict(model_slice(config, model)),
        seed=config.seed,
        calibration=config.calibration,
        likelihood=config.likelihood,
        estimate_sources=config.data.estimate_sources,
    )


def summary_slice(config: Config, model: str) -> SummarySlice:
    config = config.for_model(model)
    return SummarySlice(
        **dict(fit_slice(config, model)),
        checks=config.checks,
        draws=config.forecast.draws,
        steps_per_year=config.forecast.steps_per_year,
        reproduction_years=config.forecast.reproduction_years,
    )


def forecast_slice(config: Config, model: str) -> ForecastSlice:
    config = config.for_model(model)
    return ForecastSlice(
        **dict(model_slice(config, model)),
        forecast=config.forecast,
        scenarios=config.scenarios.get(model, {}),
        max_rejected_share=config.checks.max_rejected_share,
    )


def papers_slice(config: Config) -> PapersSlice:
    return PapersSlice(
        papers={n: paper for n, paper in config.papers.items() if n in config.models}
    )


def comparison_slice(config: Config) -> ComparisonSlice:
    return ComparisonSlice(
        models=config.models,
        comparisons=config.comparisons,
        likelihood=config.likelihood,
        estimate_sources=config.data.estimate_sources,
        min_fit_probability=config.checks.min_fit_probability,
    )
