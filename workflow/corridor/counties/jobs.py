"""The jobs that divide the nation among the counties."""

from corridor.config.schema import Config
from corridor.config.slices import CountyAllocationSlice, CountyFitSlice, CountyForecastSlice
from corridor.jobs.declaration import Task, files, job

STAGE = "Dividing among the counties"
_SHARES = ["verdict", "summarise", "county_verdict", "county_fit.shares"]


def county_register(config: Config) -> str:
    from corridor.catalogue.areas import counties

    return str(counties())


@job(
    STAGE,
    settings=CountyFitSlice.of,
    reads=["verdict", "summarise", "ingest.counties"],
    also_reads=county_register,
    writes=files("counties", "shares.npz validation.csv diagnostics.json"),
    priority=20,
)
def county_fit(task: Task) -> None:
    """Fit the counties' shares of the nation, and test their predictions."""
    from corridor.counties.fit import write_county_fit

    write_county_fit(task)


@job(
    STAGE,
    settings=lambda config, model: config.for_model(model).checks,
    reads=["county_fit.validation", "county_fit.diagnostics"],
    writes=files("counties", "verdict.txt"),
    priority=20,
)
def county_verdict(task: Task) -> None:
    """Stop the run if the county model failed a check."""
    from corridor.release.gate import give_county_verdict

    give_county_verdict(task.settings, task.file("diagnostics.json"), task.file("verdict.txt"))


@job(
    STAGE,
    settings=CountyForecastSlice.of,
    reads=_SHARES,
    writes=files("counties", "forecast.csv impact.csv expected_impact.csv"),
    priority=3,
)
def county_forecast(task: Task) -> None:
    """Divide the baseline and every scenario among the counties."""
    from corridor.counties.forecast import write_county_forecasts

    write_county_forecasts(task)


@job(
    STAGE,
    settings=CountyAllocationSlice.of,
    reads=["county_verdict", "county_fit.shares", "allocate.curves", "allocate.outcomes"],
    writes=files(
        "counties",
        "best_buys.csv verdicts.csv own_sums.csv",
        splits="allocation.csv",
        outcomes="allocation_outcomes.csv",
    ),
)
def county_allocate(task: Task) -> None:
    """Divide each programme's money among the counties, and give each county its verdicts."""
    from corridor.economics.decisions.county_allocation import write_county_allocation

    write_county_allocation(task)
