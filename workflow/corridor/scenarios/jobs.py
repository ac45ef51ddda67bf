"""The job that forecasts each scenario."""

from corridor.config.schema import Config
from corridor.config.slices import ForecastSlice
from corridor.jobs.declaration import Task, every_model, files, files_of, job


def shares_if_limited(config: Config, model: str) -> list[str]:
    """National results wait for the counties only if a scenario is limited to some of them."""
    is_limited = any(own.counties is not None for own in config.scenarios.get(model, {}).values())
    reads = ("county_fit.shares", "county_verdict") if is_limited else ()
    return [path for read in reads for path in files_of(read, config)]


def _spending_if_costed(config: Config, model: str) -> list[str]:
    return files_of("costs.spending", config) if model == config.costs.model else []


@job(
    "Running the scenarios",
    models=every_model,
    settings=ForecastSlice.of,
    reads=[
        "verdict",
        "summarise.posterior",
        "summarise.model",
        "summarise.settings",
        "ingest.fitted",
        shares_if_limited,
        _spending_if_costed,
    ],
    writes=files(
        "{model}",
        "forecast.csv impact.csv impact_by_year.csv expected_impact.csv drivers.csv scenarios.json "
        "infections.npz",
        by_age="forecast_by_age.csv",
    ),
    priority=10,
)
def forecast(task: Task) -> None:
    """Run every scenario over the posterior."""
    from corridor.counties.division import limited_solution
    from corridor.counties.shares import shares_beside
    from corridor.scenarios.forecast import forecast

    forecast(
        task.settings,
        task.file("fitted.csv"),
        task.file("posterior.nc"),
        task.folder,
        lambda *limited: limited_solution(shares_beside(task.folder), *limited),
        next(iter(task.files("spending.csv")), None),
    )
