"""The functions of the old `corridor.jobs`. Each takes its settings as a JSON file."""

from pathlib import Path
from tempfile import TemporaryDirectory

from corridor._released import functions
from corridor._released.functions import run_beside
from corridor.calibration.runs import run_ensemble
from corridor.cli import docs as docs
from corridor.config import schema, slices
from corridor.economics.decisions import value_of_information
from corridor.papers.experiments import run_experiments
from corridor.release import gate, identity
from corridor.release import publish as publishing
from corridor.reporting.pages import diagnostics as diagnostics_page
from corridor.reporting.pages import write_data_report
from corridor.reporting.plots import checks, comparison, papers
from corridor.validation import backtest as backtests
from corridor.validation import cross_checks, synthetic


def ingest(settings: Path, observations: Path, report: Path) -> None:
    functions.ingest(schema.DataSettings.read(settings), observations, report)


def data_report(report: Path, page: Path) -> None:
    write_data_report(report, page)


def best_fit(settings: Path, observations: Path, output: Path) -> None:
    given = {"fitted.csv": observations, "best_fit.json": output}
    run_beside("best_fit", slices.FitSlice.read(settings), output.parent, output.parent, given)


def sample(settings: Path, observations: Path, best_fit: Path, index: int, output: Path) -> None:
    run_ensemble(slices.FitSlice.read(settings), observations, best_fit, index, output)


def summarise(settings: Path, observations: Path, best_fit: Path, ensembles: list[Path]) -> None:
    told = slices.SummarySlice.read(settings)
    functions.summarise(told, observations, best_fit, ensembles, best_fit.parent)


def calibrate(settings: Path, observations: Path, best: Path) -> None:
    told = slices.SummarySlice.read(settings)
    given = {"fitted.csv": observations, "best_fit.json": best}
    run_beside("best_fit", told, best.parent, best.parent, given)
    with TemporaryDirectory() as folder:
        ensembles = [Path(folder, f"{n}.npz") for n in range(told.calibration.ensembles)]
        for index, path in enumerate(ensembles, 1):
            run_ensemble(told, observations, best, index, path)
        functions.summarise(told, observations, best, ensembles, best.parent)


def verdict(settings: Path, diagnostics: Path, output: Path) -> None:
    gate.give_verdict(schema.CheckSettings.read(settings), diagnostics, output)


def forecast(settings: Path, observations: Path, posterior: Path) -> None:
    told, given = slices.ForecastSlice.read(settings), {"fitted.csv": observations}
    run_beside(
        "forecast", told, posterior.parent, posterior.parent, given | {"posterior.nc": posterior}
    )


def county_fit(settings: Path, evidence: Path, national: Path, shares: Path) -> None:
    functions.fit_counties(slices.CountyFitSlice.read(settings), evidence, national, shares)


def county_verdict(settings: Path, diagnostics: Path, output: Path) -> None:
    gate.give_county_verdict(schema.CheckSettings.read(settings), diagnostics, output)


def county_forecast(settings: Path, national: Path, shares: Path) -> None:
    functions.forecast_counties(slices.CountyForecastSlice.read(settings), national, shares)


def county_allocate(settings: Path, national: Path, shares: Path) -> None:
    functions.allocate_counties(slices.CountyAllocationSlice.read(settings), national, shares)


def county_report(settings: Path, page: Path) -> None:
    told = schema.ForecastSettings.read(settings)
    run_beside("county_report", told, page.parent, page.parent, {})


def plot_calibration(diagnostics: Path) -> None:
    diagnostics_page.plot_calibration(diagnostics.parent)


def plot_backtests(output: Path) -> None:
    checks.plot_backtests(output.parents[1], output)


def report(page: Path, parts: list[Path]) -> None:
    given = {"forecasts": page.parent / "plots/forecasts"}
    run_beside("report", None, page.parent, page.parent, given)


def plot_and_report(page: Path, parts: list[Path]) -> None:
    plot_calibration(page)
    report(page, parts)


def backtest(settings: Path, observations: Path, output: Path) -> None:
    backtests.run_backtests(slices.BacktestSlice.read(settings), observations, output.parent)


def cross_check(settings: Path, observations: Path, output: Path) -> None:
    cross_checks.cross_check(slices.CrossCheckSlice.read(settings), observations, output)


def rank_truths(settings: Path, observations: Path, batch: int, output: Path) -> None:
    synthetic.rank_truths(slices.SyntheticSlice.read(settings), observations, batch, output)


def score_ranks(scores: Path, plot: Path, batches: list[Path]) -> None:
    synthetic.score_ranks(batches, scores)
    checks.plot_synthetic_ranks(scores, plot)


def experiments(settings: Path, claims: Path, plots: list[Path]) -> None:
    run_experiments(slices.PapersSlice.read(settings), claims)
    plot_experiments(claims, plots)


def plot_experiments(claims: Path, plots: list[Path]) -> None:
    for path in plots:
        papers.plot_experiments(path.parents[1], claims, path)


def compare_models(settings: Path, observations: Path, fit: Path) -> None:
    told = slices.ComparisonSlice.read(settings)
    run_beside("compare_models", told, fit.parent, fit.parent, {"fitted.csv": observations})


def plot_comparison(fit: Path, levers: Path, models: list[str]) -> None:
    comparison.plot_shared_fit(fit.parents[1], models, fit)
    comparison.plot_answers(fit.parents[1], levers)


def costs(settings: Path, output: Path) -> None:
    functions.cost_scenarios(slices.CostSlice.read(settings), output)


def allocate(settings: Path, output: Path) -> None:
    functions.allocate(slices.AllocationSlice.read(settings), output)


def value_information(output: Path, draws: list[Path]) -> None:
    value_of_information.value_information(draws, output)


def what_if(settings: Path, page: Path) -> None:
    told = slices.FutureSlice.read(settings)
    run_beside("what_if", told, page.parent / told.costs.model, page.parent, {"what_if.html": page})


def identify(settings: Path, data_report: Path, output: Path) -> None:
    identity.identify(schema.Config.read(settings), data_report, output)


def changes(output: Path) -> None:
    functions.write_changes(output)


def briefs(settings: Path, index: Path) -> None:
    _write("briefs", settings, index.parent, {})


def county_briefs(settings: Path, folder: Path) -> None:
    _write("county_briefs", settings, folder.parents[1], {"briefs/counties": folder})


def workbook(settings: Path, output: Path) -> None:
    _write("workbook", settings, output.parent, {"tables.xlsx": output})


def publish(settings: Path, marker: Path, parts: list[Path]) -> None:
    publishing.publish(marker, parts, schema.DataSettings.read(settings))


def _write(job: str, settings: Path, results: Path, given: dict[str, Path]) -> None:
    told = slices.BriefSlice.read(settings)
    run_beside(job, told, results / told.costs.model, results, given)
