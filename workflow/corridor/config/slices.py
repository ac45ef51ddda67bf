"""What each stage is told. A stage sees its slice alone, so it reruns exactly when that changes."""

from corridor.config.schema import (
    AssumedCurve,
    CalibrationSettings,
    CheckSettings,
    Config,
    ForecastSettings,
    LikelihoodSettings,
    Prior,
    Scenario,
    Section,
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


class ForecastSlice(ModelSlice):
    forecast: ForecastSettings
    scenarios: dict[str, Scenario]
    max_rejected_share: float


def model_slice(config: Config, model: str) -> ModelSlice:
    return ModelSlice(
        model=model, priors=config.priors[model], assumptions=config.assumptions.get(model, {})
    )


def fit_slice(config: Config, model: str) -> FitSlice:
    return FitSlice(
        **dict(model_slice(config, model)),
        seed=config.seed,
        calibration=config.calibration,
        likelihood=config.likelihood,
        estimate_sources=config.data.estimate_sources,
    )


def summary_slice(config: Config, model: str) -> SummarySlice:
    return SummarySlice(
        **dict(fit_slice(config, model)),
        checks=config.checks,
        draws=config.forecast.draws,
        steps_per_year=config.forecast.steps_per_year,
    )


def forecast_slice(config: Config, model: str) -> ForecastSlice:
    return ForecastSlice(
        **dict(model_slice(config, model)),
        forecast=config.forecast,
        scenarios=config.scenarios.get(model, {}),
        max_rejected_share=config.checks.max_rejected_share,
    )
