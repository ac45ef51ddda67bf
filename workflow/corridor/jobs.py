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
    from corridor.calibration.stages import find_best_fit
    from corridor.config.slices import FitSlice

    find_best_fit(FitSlice.read(settings), observations, output)


@jobs.command()
def sample(settings: Path, observations: Path, best_fit: Path, index: int, output: Path) -> None:
    from corridor.calibration.stages import run_ensemble
    from corridor.config.slices import FitSlice

    run_ensemble(FitSlice.read(settings), observations, best_fit, index, output)


@jobs.command()
def summarise(settings: Path, observations: Path, best_fit: Path, ensembles: list[Path]) -> None:
    from corridor.calibration.summary import summarise
    from corridor.config.slices import SummarySlice

    summarise(SummarySlice.read(settings), observations, best_fit, ensembles, best_fit.parent)


@jobs.command()
def forecast(settings: Path, observations: Path, posterior: Path) -> None:
    from corridor.config.slices import ForecastSlice
    from corridor.scenarios.forecast import forecast

    forecast(ForecastSlice.read(settings), observations, posterior, posterior.parent)


@jobs.command()
def plot_calibration(diagnostics: Path, fit: Path, prior: Path, traces: Path, corner: Path) -> None:
    from corridor.reporting import fit_plot, posterior_plots

    fit_plot.plot_fit(diagnostics.parent, fit)
    posterior_plots.plot_prior_and_posterior(diagnostics.parent, prior)
    posterior_plots.plot_traces(diagnostics.parent, traces)
    posterior_plots.plot_corner(diagnostics.parent, corner)


@jobs.command()
def plot_forecasts(diagnostics: Path, folder: Path) -> None:
    from corridor.reporting.forecast_plots import ForecastPlots

    ForecastPlots(diagnostics.parent).draw_all(folder)


@jobs.command()
def experiments(settings: Path, claims: Path) -> None:
    from corridor.config.slices import PapersSlice
    from corridor.scenarios.experiments import run_experiments

    run_experiments(PapersSlice.read(settings), claims)


@jobs.command()
def plot_experiments(claims: Path, plots: list[Path]) -> None:
    from corridor.reporting.paper_plots import plot_experiments

    for path in plots:
        plot_experiments(path.parent.parent, claims, path)


@jobs.command()
def compare_models(settings: Path, observations: Path, fit: Path) -> None:
    from corridor.config.slices import ComparisonSlice
    from corridor.scenarios.comparison import compare_models

    compare_models(ComparisonSlice.read(settings), observations, fit.parent)


@jobs.command()
def plot_comparison(fit: Path, levers: Path, models: list[str]) -> None:
    from corridor.reporting.comparison_plots import plot_answers, plot_shared_fit

    plot_shared_fit(fit.parent.parent, models, fit)
    plot_answers(fit.parent.parent, levers)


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
