"""`corridor job ...`: one command for each Snakemake rule. Internal, and free to change."""

from pathlib import Path

import typer

jobs = typer.Typer(help=__doc__)


@jobs.command()
def ingest(settings: Path, observations: Path, report: Path) -> None:
    from corridor.config.schema import DataSettings
    from corridor.ingest.report import ingest

    ingest(DataSettings.read(settings), observations, report)


@jobs.command()
def data_report(report: Path, page: Path) -> None:
    from corridor.reporting.pages import write_data_report

    write_data_report(report, page)


@jobs.command()
def best_fit(settings: Path, observations: Path, output: Path) -> None:
    from corridor.calibration.best_fit import find_best_fit
    from corridor.config.slices import FitSlice
    from corridor.files import write_csv
    from corridor.validation.profiles import profile_table

    told = FitSlice.read(settings)
    found = find_best_fit(told, observations, output)
    write_csv(output.with_name("profiles.csv"), profile_table(*found, told.calibration.profiles))


@jobs.command()
def sample(settings: Path, observations: Path, best_fit: Path, index: int, output: Path) -> None:
    from corridor.calibration.runs import run_ensemble
    from corridor.config.slices import FitSlice

    run_ensemble(FitSlice.read(settings), observations, best_fit, index, output)


@jobs.command()
def summarise(settings: Path, observations: Path, best_fit: Path, ensembles: list[Path]) -> None:
    from corridor.config.slices import SummarySlice
    from corridor.validation.summary import summarise

    summarise(SummarySlice.read(settings), observations, best_fit, ensembles, best_fit.parent)


@jobs.command()
def calibrate(settings: Path, observations: Path, best: Path) -> None:
    from tempfile import TemporaryDirectory

    from corridor.calibration.best_fit import find_best_fit
    from corridor.calibration.runs import run_ensemble
    from corridor.config.slices import SummarySlice
    from corridor.files import write_csv
    from corridor.validation.profiles import profile_table
    from corridor.validation.summary import summarise

    told = SummarySlice.read(settings)
    found = find_best_fit(told, observations, best)
    write_csv(best.with_name("profiles.csv"), profile_table(*found, told.calibration.profiles))
    with TemporaryDirectory() as folder:
        ensembles = [Path(folder, f"{n + 1}.npz") for n in range(told.calibration.ensembles)]
        for index, path in enumerate(ensembles, 1):
            run_ensemble(told, observations, best, index, path)
        summarise(told, observations, best, ensembles, best.parent)


@jobs.command()
def forecast(settings: Path, observations: Path, posterior: Path) -> None:
    from corridor.config.slices import ForecastSlice
    from corridor.counties.division import limited_solution
    from corridor.counties.shares import shares_beside
    from corridor.scenarios.forecast import forecast

    folder = posterior.parent
    forecast(
        ForecastSlice.read(settings),
        observations,
        posterior,
        folder,
        lambda projector, scenario: limited_solution(shares_beside(folder), projector, scenario),
    )


@jobs.command()
def county_fit(settings: Path, evidence: Path, national: Path, shares: Path) -> None:
    from corridor.config.slices import CountyFitSlice
    from corridor.counties.fit import fit_counties

    fit_counties(CountyFitSlice.read(settings), evidence, national, shares)


@jobs.command()
def county_verdict(settings: Path, diagnostics: Path, output: Path) -> None:
    from corridor.config.schema import CheckSettings
    from corridor.release.gate import give_county_verdict

    give_county_verdict(CheckSettings.read(settings), diagnostics, output)


@jobs.command()
def county_forecast(settings: Path, national: Path, shares: Path) -> None:
    from corridor.config.slices import CountyForecastSlice
    from corridor.counties.forecast import forecast_counties

    forecast_counties(CountyForecastSlice.read(settings), national, shares)


@jobs.command()
def county_allocate(settings: Path, national: Path, shares: Path) -> None:
    from corridor.config.slices import CountyAllocationSlice
    from corridor.economics.county_allocation import allocate_counties

    allocate_counties(CountyAllocationSlice.read(settings), national, shares)


@jobs.command()
def county_report(settings: Path, page: Path) -> None:
    from corridor.config.schema import ForecastSettings
    from corridor.reporting.county_page import write_county_report

    write_county_report(page.parent, ForecastSettings.read(settings).from_year - 1)


@jobs.command()
def plot_calibration(diagnostics: Path) -> None:
    from corridor.reporting.pages.diagnostics import plot_calibration

    plot_calibration(diagnostics.parent)


@jobs.command()
def plot_backtests(output: Path) -> None:
    from corridor.reporting.plots.checks import plot_backtests

    plot_backtests(output.parent.parent, output)


@jobs.command()
def report(page: Path, parts: list[Path]) -> None:
    from corridor.reporting.pages.diagnostics import write_diagnostics
    from corridor.reporting.plots.forecasts import ForecastPlots

    results, names = page.parent, frozenset(path.stem for path in parts)
    ForecastPlots(results).draw_all(results / "plots/forecasts")
    write_diagnostics(results, names)


@jobs.command()
def plot_and_report(page: Path, parts: list[Path]) -> None:
    plot_calibration(page)
    report(page, parts)


@jobs.command()
def backtest(settings: Path, observations: Path, output: Path) -> None:
    from corridor.config.slices import BacktestSlice
    from corridor.validation.backtest import run_backtests

    run_backtests(BacktestSlice.read(settings), observations, output.parent)


@jobs.command()
def cross_check(settings: Path, observations: Path, output: Path) -> None:
    from corridor.config.slices import CrossCheckSlice
    from corridor.validation.cross_checks import cross_check

    cross_check(CrossCheckSlice.read(settings), observations, output)


@jobs.command()
def rank_truths(settings: Path, observations: Path, batch: int, output: Path) -> None:
    from corridor.config.slices import SyntheticSlice
    from corridor.validation.synthetic import rank_truths

    rank_truths(SyntheticSlice.read(settings), observations, batch, output)


@jobs.command()
def score_ranks(scores: Path, plot: Path, batches: list[Path]) -> None:
    from corridor.reporting.plots.checks import plot_synthetic_ranks
    from corridor.validation.synthetic import score_ranks

    score_ranks(batches, scores)
    plot_synthetic_ranks(scores, plot)


@jobs.command()
def experiments(settings: Path, claims: Path, plots: list[Path]) -> None:
    from corridor.config.slices import PapersSlice
    from corridor.papers.experiments import run_experiments
    from corridor.reporting.plots.papers import plot_experiments

    run_experiments(PapersSlice.read(settings), claims)
    for path in plots:
        plot_experiments(path.parent.parent, claims, path)


@jobs.command()
def compare_models(settings: Path, observations: Path, fit: Path) -> None:
    from corridor.config.slices import ComparisonSlice
    from corridor.fingerprints import content_of
    from corridor.papers.comparison import compare_models
    from corridor.pieces import Pieces

    told, folder = ComparisonSlice.read(settings), fit.parent
    compare_models(told, observations, folder)
    charts = [folder / "fit.png", folder / "levers.png"]

    def draw() -> None:
        from corridor.reporting.plots.comparison import plot_answers, plot_shared_fit

        plot_shared_fit(folder.parent, told.models, charts[0])
        plot_answers(folder.parent, charts[1])

    # Most changes to a scenario move nothing that the charts show.
    shown = [folder.parent / m / name for m in told.models for name in ("paths.csv", "fit.csv")]
    kept = Pieces(told, keys_hold_the_data=True)
    kept.files(map(content_of, [fit, folder / "levers.csv", *shown]), charts, draw)
    kept.forget_the_rest()


@jobs.command()
def costs(settings: Path, output: Path) -> None:
    from corridor.config.slices import CostSlice
    from corridor.economics.costs import cost_scenarios

    cost_scenarios(CostSlice.read(settings), output)


@jobs.command()
def allocate(settings: Path, output: Path) -> None:
    from corridor.config.slices import AllocationSlice
    from corridor.economics.allocation import allocate

    allocate(AllocationSlice.read(settings), output)


@jobs.command()
def value_information(output: Path, draws: list[Path]) -> None:
    from corridor.economics.information import value_information

    value_information(draws, output)


@jobs.command()
def what_if(settings: Path, page: Path) -> None:
    from corridor.config.slices import CostSlice
    from corridor.economics.what_if import portable_model
    from corridor.reporting.pages.what_if import write_what_if

    told = CostSlice.read(settings)
    write_what_if(told, portable_model(told, page.parent / told.costs.model), page)


@jobs.command()
def identify(settings: Path, data_report: Path, output: Path) -> None:
    from corridor.config.schema import Config
    from corridor.release.identity import identify

    identify(Config.read(settings), data_report, output)


@jobs.command()
def changes(output: Path) -> None:
    from corridor.release.changes import write_changes

    write_changes(output)


@jobs.command()
def briefs(settings: Path, index: Path) -> None:
    from corridor.config.slices import BriefSlice
    from corridor.reporting.briefs.findings import Findings
    from corridor.reporting.briefs.national import write_briefs
    from corridor.reporting.pages.index import write_index

    findings = Findings(BriefSlice.read(settings), index.parent)
    write_index(findings, write_briefs(findings))


@jobs.command()
def county_briefs(settings: Path, folder: Path) -> None:
    from corridor.config.slices import BriefSlice
    from corridor.reporting.briefs.county_briefs import write_county_briefs
    from corridor.reporting.briefs.findings import Findings

    write_county_briefs(Findings(BriefSlice.read(settings), folder.parent.parent), folder)


@jobs.command()
def workbook(settings: Path, output: Path) -> None:
    from corridor.config.slices import BriefSlice
    from corridor.reporting.briefs.findings import Findings
    from corridor.reporting.workbook import write_workbook

    write_workbook(Findings(BriefSlice.read(settings), output.parent), output)


@jobs.command()
def publish(settings: Path, marker: Path, parts: list[Path]) -> None:
    from corridor.config.schema import DataSettings
    from corridor.release.publish import publish

    publish(marker, parts, DataSettings.read(settings))


@jobs.command()
def docs(folder: Path) -> None:
    from corridor.files import write_text
    from corridor.ingest.survey_template import write_template
    from corridor.models import load_printed, published_names
    from corridor.reporting.equations import refreshed

    write_template(folder / "survey_template.xlsx")
    for page in (folder / f"papers/{name}.md" for name in published_names()):
        if page.exists():
            write_text(page, refreshed(page.read_text(encoding="utf-8"), load_printed(page.stem)))


@jobs.command()
def verdict(settings: Path, diagnostics: Path, output: Path) -> None:
    from corridor.config.schema import CheckSettings
    from corridor.release.gate import give_verdict

    give_verdict(CheckSettings.read(settings), diagnostics, output)
