"""Each job's settings. It sees its slice alone, so it reruns exactly when that changes."""

from dataclasses import dataclass
from typing import Annotated, Any, Self

from corridor.config.counties import CountyAllocation, CountyAssumptions, CountySampling
from corridor.config.cross_checks import CrossCheck, Quoted
from corridor.config.economics import AllocationSettings, BriefSettings, CostSettings, Goal
from corridor.config.fields import Section
from corridor.config.futures import Future, PooledSettings
from corridor.config.papers import Comparison, Paper
from corridor.config.plans import PlanningSettings, PlanSettings
from corridor.config.priors import Prior
from corridor.config.schema import (
    AssumedCurve,
    BacktestSettings,
    CalibrationSettings,
    CheckSettings,
    Config,
    DataSettings,
    ForecastSettings,
    LikelihoodSettings,
    Scenario,
    ScheduleSettings,
    SyntheticSettings,
)


@dataclass(frozen=True)
class At:
    """Where a field is in the config, if not at the top under its own name."""

    key: str


class Slice(Section):
    @classmethod
    def of(cls, config: Config, model: str = "", **given: Any) -> Self:
        """With that model's own settings in force; by default the main model's."""
        model = model or config.costs.model
        whole = dict(config.for_model(model), model=model)
        for name in cls.model_fields.keys() - given.keys():
            at = [place for place in cls.model_fields[name].metadata if isinstance(place, At)]
            found: Any = whole
            for part in at[0].key.split(".") if at else [name]:
                found = found.get(model, {}) if part == "MODEL" else dict(found)[part]
            given[name] = found
        return cls(**given)


Sources = Annotated[list[str], At("data.estimate_sources")]
Scenarios = Annotated[dict[str, Scenario], At("scenarios.MODEL")]
MostRejected = Annotated[float, At("checks.max_rejected_share")]
Groups = Annotated[dict[str, list[str]], At("counties.groups")]


class ModelSlice(Slice):
    model: str
    priors: Annotated[dict[str, Prior], At("priors.MODEL")]
    assumptions: Annotated[dict[str, AssumedCurve], At("assumptions.MODEL")]


class FitSlice(ModelSlice):
    seed: int
    calibration: CalibrationSettings
    likelihood: LikelihoodSettings
    estimate_sources: Sources


class SummarySlice(FitSlice):
    checks: CheckSettings
    draws: Annotated[int, At("forecast.draws")]
    steps_per_year: Annotated[int, At("forecast.steps_per_year")]
    reproduction_years: Annotated[list[int], At("forecast.reproduction_years")]


class SecondFitSlice(SummarySlice):
    is_wanted: bool


class CountSlice(Slice):
    seed: int
    forecast: ForecastSettings
    likelihood: LikelihoodSettings
    estimate_sources: Sources


class BacktestSlice(FitSlice):
    backtests: BacktestSettings
    data: DataSettings


class SyntheticSlice(FitSlice):
    synthetic: SyntheticSettings
    checks: CheckSettings


class EconomySlice(Slice):
    forecast: ForecastSettings
    costs: CostSettings


class CrossCheckSlice(EconomySlice):
    cross_checks: Annotated[dict[str, CrossCheck], At("cross_checks.MODEL")]
    data: DataSettings


class ForecastSlice(ModelSlice):
    forecast: ForecastSettings
    scenarios: Scenarios
    max_rejected_share: MostRejected


class CostSlice(EconomySlice):
    scenarios: Scenarios
    goal: Annotated[Goal, At("briefs.goal")]
    estimate_sources: Sources = []
    corridor: Annotated[list[str], At("briefs.corridor")] = []


class FutureSlice(CostSlice):
    futures: dict[str, Future]
    pooled: PooledSettings = PooledSettings()
    headlines: Annotated[dict[str, str], At("briefs.headlines")]


class AllocationSlice(EconomySlice):
    allocation: AllocationSettings
    futures: dict[str, Future] = {}
    pooled: PooledSettings = PooledSettings()


class RegretSlice(AllocationSlice):
    """The same settings, for the job that tries each split in each future."""


class PlanSlice(AllocationSlice):
    plans: dict[str, PlanSettings]
    planning: PlanningSettings
    scenarios: Scenarios
    goal: Annotated[Goal, At("briefs.goal")]
    estimate_sources: Sources


class CountyFitSlice(Slice):
    seed: int
    forecast: ForecastSettings
    checks: CheckSettings
    sampling: Annotated[CountySampling, At("counties.sampling")]
    assumptions: Annotated[CountyAssumptions, At("counties.assumptions")]
    groups: Groups
    highest_incidence: Annotated[int, At("counties.highest_incidence")]


class CountyForecastSlice(Slice):
    forecast: ForecastSettings
    scenarios: Scenarios
    max_rejected_share: MostRejected
    from_year: Annotated[int, At("counties.from_year")]


class CountyAllocationSlice(AllocationSlice):
    by_county: Annotated[CountyAllocation, At("counties.allocation")]


class BriefSlice(Slice):
    costs: CostSettings
    briefs: BriefSettings
    futures: dict[str, Future] = {}
    county_groups: Groups = {}
    border_counties: Annotated[list[str], At("counties.assumptions.border.counties")] = []
    estimate_sources: Sources
    models: list[str]
    papers: list[str]
    has_backtests: bool
    planning: PlanningSettings = PlanningSettings()
    own_sum_kes: Annotated[float, At("counties.allocation.own_sum_kes")] = 0
    has_cross_checks: bool
    # By cross-check, the sentence that quotes it.
    quoted_checks: dict[str, Quoted] = {}


class PapersSlice(Slice):
    papers: dict[str, Paper]


class ComparisonSlice(Slice):
    models: list[str]
    comparisons: dict[str, Comparison]
    likelihood: LikelihoodSettings
    estimate_sources: Sources
    min_fit_probability: Annotated[float, At("checks.min_fit_probability")]


def _from_nothing(config: Config, model: str) -> CalibrationSettings:
    """A test must not start from a release, which has seen the data that it is to predict."""
    return config.for_model(model).calibration.model_copy(update={"warm_start": False})


def backtest_slice(config: Config, model: str) -> BacktestSlice:
    cold, data = _from_nothing(config, model), run_slice(config).data
    return BacktestSlice.of(config, model, calibration=cold, data=data)


def second_fit_slice(config: Config, model: str) -> SecondFitSlice:
    return SecondFitSlice.of(config, model, is_wanted=config.pooled.measured_share > 0)


def synthetic_slice(config: Config, model: str) -> SyntheticSlice:
    return SyntheticSlice.of(config, model, calibration=_from_nothing(config, model))


def cross_check_slice(config: Config, model: str) -> CrossCheckSlice:
    # The one data file that it reads for itself.
    skip = [name for name in config.data.skip if name.endswith("literature.csv")]
    return CrossCheckSlice.of(config, model, data=config.data.model_copy(update={"skip": skip}))


def what_if_slice(config: Config, model: str = "") -> FutureSlice:
    """The page runs national scenarios, so one that is limited to counties would mislead there."""
    scenarios = CostSlice.of(config).scenarios.items()
    return FutureSlice.of(
        config, scenarios={n: own for n, own in scenarios if own.counties is None}
    )


def plans_in_force(config: "Config | PlanSlice") -> list[str]:
    """A plan whose goal is for a year outside the forecast is left out."""
    forecast, goal = (
        config.forecast,
        config.goal if isinstance(config, PlanSlice) else config.briefs.goal,
    )
    years = (None, *range(forecast.from_year, forecast.to_year + 1))
    return [name for name, plan in config.plans.items() if plan.year(goal.to_year) in years]


def plan_slice(config: Config, model: str = "") -> PlanSlice:
    """With only the scenarios that fund a plan, so that no other makes them again."""
    used = {config.planning.funding, *(plan.funding for plan in config.plans.values())}
    scenarios = CostSlice.of(config).scenarios.items()
    return PlanSlice.of(config, scenarios={name: own for name, own in scenarios if name in used})


def brief_slice(config: Config, model: str = "") -> BriefSlice:
    checks = config.cross_checks.get(config.costs.model, {})
    return BriefSlice.of(
        config,
        quoted_checks={name: own.quoted_as for name, own in checks.items() if own.quoted_as},
        papers=list(papers_slice(config).papers),
        has_backtests=config.costs.model in config.backtests.models,
        has_cross_checks=config.costs.model in config.cross_checks,
    )


def run_slice(config: Config) -> Config:
    """Everything that shapes the results, and nothing about when or how a run is started."""
    data = config.data.model_copy(update={"skip": [], "shipped": False})
    return config.model_copy(update={"schedule": ScheduleSettings(), "data": data})


def identity_slice(config: Config, model: str = "") -> Config:
    return config.model_copy(update={"schedule": ScheduleSettings()})


def papers_slice(config: Config) -> PapersSlice:
    return PapersSlice(papers={n: own for n, own in config.papers.items() if n in config.models})
