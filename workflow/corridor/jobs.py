"""`corridor job ...`: one command for each Snakemake rule. Internal, and free to change."""

from pathlib import Path

import typer

jobs = typer.Typer(help=__doc__)


@jobs.command()
def ingest(settings: Path, output: Path) -> None:
    from corridor.config.schema import DataSettings
    from corridor.ingest.evidence import Evidence
    from corridor.progress import say

    evidence = Evidence.gather(DataSettings.read(settings))
    evidence.write(output)
    say(evidence.summary())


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
def verdict(settings: Path, diagnostics: Path, output: Path) -> None:
    from corridor.config.schema import CheckSettings
    from corridor.release.gate import give_verdict

    give_verdict(CheckSettings.read(settings), diagnostics, output)
