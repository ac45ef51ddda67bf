"""The jobs that draw the charts, and write the pages and the briefs."""

from corridor.config.schema import Config
from corridor.config.slices import brief_slice, plans_in_force, what_if_slice
from corridor.counties.jobs import county_register
from corridor.jobs.declaration import (
    Task,
    every_model,
    files,
    files_of,
    job,
    main_model,
    of_every_model,
    small_models,
)

STAGE, LAST_STAGE = "Drawing the charts and pages", "Writing the briefs, and publishing"
BRIEFS = ("summary", "treasury", "circumcision", "funding", "clearance", "prep", "corridor")
_CHARTS = (*BRIEFS, "cut_depths", "prep_prices")
_PLOTS = (
    "fit",
    "prior_posterior",
    "traces",
    "corner",
    "ranks",
    "predictive",
    "residuals",
    "profiles",
)
_PLOT_FILES = files("{model}/plots", plots=[f"{name}.png" for name in _PLOTS])
_PAGE_FILES = files("{model}", forecasts="plots/forecasts/", page="diagnostics.html")
_REVIEWED = (
    "drivers",
    "backtest_scores",
    "backtest_count_scores",
    "cross_checks",
    "two_fits",
    "pulls",
)


def _tests_of(config: Config, model: str) -> list[str]:
    reads = (
        ["backtest.backtest_scores", "backtest.backtest_count_scores"]
        if model in config.backtests.models
        else []
    )
    if model in config.cross_checks:
        reads.append("cross_check")
    return [path for read in reads for path in files_of(read, config, model)]


_TABLES = [
    "identify.run",
    "ingest.figures",
    "summarise.diagnostics",
    "forecast",
    "costs",
    "allocate",
    "value_information",
    "futures",
    "regret",
    "county_forecast",
    "county_allocate",
]
_FINDINGS = [*_TABLES, "summarise", "plans", "compare_fits", _tests_of]


@job(STAGE, models=main_model, reads=["best_fit.profiles", "summarise"], writes=_PLOT_FILES)
def plot_calibration(task: Task) -> None:
    """Draw the fit, the posterior and the checks on them."""
    from corridor.reporting.pages.diagnostics import plot_calibration

    plot_calibration(task.folder)


@job(
    STAGE,
    models=every_model,
    reads=["backtest", "summarise.fit", "summarise.diagnostics"],
    writes=files("{model}/plots", "backtests.png"),
    is_released=lambda config, model: model in config.backtests.models,
)
def plot_backtests(task: Task) -> None:
    """Draw each backtest's predictions."""
    from corridor.reporting.plots.checks import plot_backtests

    plot_backtests(task.folder, task.file("backtests.png"))


@job(
    STAGE,
    models=main_model,
    reads=["summarise", "forecast", "second_fit", "compare_fits", _tests_of],
    writes=_PAGE_FILES | files("{model}/plots", "two_fits.png"),
    priority=2,
)
def report(task: Task) -> None:
    """Draw the fan charts, and write the diagnostics page."""
    from corridor.reporting.pages.diagnostics import write_diagnostics
    from corridor.reporting.plots.forecasts import ForecastPlots
    from corridor.reporting.plots.two_fits import plot_two_fits

    if task.files("two_fits.csv"):
        plot_two_fits(task.folder, task.file("two_fits.png"))
    ForecastPlots(task.folder).draw_all(task.file("forecasts"))
    write_diagnostics(task.folder, frozenset(n for n in _REVIEWED if task.files(f"{n}.csv")))


@job(
    STAGE,
    models=small_models,
    reads=["best_fit.profiles", "summarise", "forecast", _tests_of],
    writes=_PLOT_FILES | _PAGE_FILES,
)
def plot_and_report(task: Task) -> None:
    """Every chart of a small model, and its diagnostics page."""
    plot_calibration(task)
    report(task)


@job(
    STAGE,
    settings=lambda config, model: config.for_model(model).forecast,
    reads=["county_fit", "county_forecast.forecast"],
    also_reads=county_register,
    writes=files(
        "counties",
        plots=[f"plots/{name}.png" for name in ("map", "ranking", "validation")],
        page="diagnostics.html",
    ),
    priority=3,
)
def county_report(task: Task) -> None:
    """Draw the county maps, and write their page of checks."""
    from corridor.reporting.county_page import write_county_report

    write_county_report(task.results / "counties", task.settings.from_year - 1)


@job(
    STAGE,
    settings=what_if_slice,
    reads=[
        "identify.run",
        "ingest.fitted",
        "verdict",
        "summarise",
        "forecast",
        "costs",
        "futures",
        "second_fit",
        "plans",
        "county_fit.shares",
    ],
    writes=files("", page="what_if.html")
    | files(
        "{model}", tables=["what_if_draws.csv", "what_if_future_draws.csv", "what_if_agreement.csv"]
    ),
    priority=2,
)
def what_if(task: Task) -> None:
    """Write the page that runs the model in a browser."""
    from corridor.economics.what_if.portable import portable_model
    from corridor.reporting.pages.what_if import write_what_if

    write_what_if(
        task.settings, portable_model(task.settings, task.folder), task.file("what_if.html")
    )


@job(
    STAGE,
    settings=lambda config, model: config.planning,
    reads=["identify.run", "plans"],
    writes=lambda config: (
        files("", page="plans.html")
        | files("plans", workbooks=[f"{name}.xlsx" for name in plans_in_force(config)])
    ),
    priority=3,
)
def plan_workbooks(task: Task) -> None:
    """Write each plan's workbook, and the page that compares them."""
    from corridor.base.files import read_json
    from corridor.plans.plan import stored_plans
    from corridor.reporting.pages.plans import write_plans_page
    from corridor.reporting.plans.workbook import write_plan_workbook

    plans, about = (
        stored_plans(task.results / "plans"),
        f"corridor, run {read_json(task.file('run.json'))['id']}.",
    )
    for name, plan in plans.items():
        write_plan_workbook(plan, task.settings, about, task.file(f"plans/{name}.xlsx"))
    write_plans_page(plans, task.settings.years_shown, about, task.file("plans.html"))


@job(STAGE, settings=brief_slice, reads=_TABLES, writes=files("", "tables.xlsx"), priority=4)
def workbook(task: Task) -> None:
    """Write the tables as one workbook."""
    from corridor.reporting.results import RunResults
    from corridor.reporting.workbook import write_workbook

    write_workbook(RunResults(task.settings, task.results), task.file("tables.xlsx"))


@job(
    LAST_STAGE,
    settings=brief_slice,
    reads=[*_FINDINGS, "county_report", "changes.sections", of_every_model("summarise")],
    writes={
        **{kind: [f"briefs/{name}.{kind}" for name in BRIEFS] for kind in ("pdf", "docx")},
        **{kind: [f"charts/{name}.{kind}" for name in _CHARTS] for kind in ("png", "svg")},
        **files("", "headline.txt", page="index.html", slides="briefs/slides.pptx"),
    },
    reported={"pdf": "Briefs", "png": "Charts"},
    priority=3,
)
def briefs(task: Task) -> None:
    """Write the national briefs, the slides and the index page."""
    from corridor.reporting.briefs.national import write_briefs, write_deck
    from corridor.reporting.pages.index import write_index
    from corridor.reporting.results import RunResults

    findings = RunResults(task.settings, task.results)
    write_deck(findings, task.file("slides.pptx"))
    write_index(findings, write_briefs(findings))


@job(
    LAST_STAGE,
    settings=brief_slice,
    reads=_FINDINGS,
    writes={"folder": "briefs/counties/"},
    priority=3,
)
def county_briefs(task: Task) -> None:
    """Write two pages for each county."""
    from corridor.reporting.briefs.county_briefs import write_county_briefs
    from corridor.reporting.results import RunResults

    write_county_briefs(RunResults(task.settings, task.results), task.file("briefs/counties"))
