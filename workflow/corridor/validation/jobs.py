"""The jobs that test a model."""

from corridor.config.schema import Config
from corridor.config.slices import CountSlice, backtest_slice, cross_check_slice, synthetic_slice
from corridor.jobs.declaration import Task, every_model, files, job, never

STAGE = "Testing the models"


def literature(config: Config) -> str:
    from corridor.ingest.files.literature import literature_figures

    return literature_figures(config.data)


@job(
    STAGE,
    models=every_model,
    settings=backtest_slice,
    reads=["ingest.history"],
    writes=files(
        "{model}",
        "backtest.csv backtest_held_out.csv backtest_scores.csv backtest_counts.csv "
        "backtest_count_scores.csv",
    ),
    is_released=lambda config, model: model in config.backtests.models,
    priority=5,
)
def backtest(task: Task) -> None:
    """Fit again at past cut-offs, and score the predictions."""
    from corridor.validation.backtest import run_backtests

    run_backtests(task.settings, task.file("history.csv"), task.folder)


@job(
    STAGE,
    models=lambda config: [model for model in config.models if model in config.cross_checks],
    settings=cross_check_slice,
    reads=["verdict", "summarise", "ingest.fitted", "ingest.history"],
    also_reads=literature,
    writes=files("{model}", "cross_checks.csv after_the_cut.csv"),
)
def cross_check(task: Task) -> None:
    """Set the model beside figures that it was never fitted to."""
    from corridor.validation.cross_checks import cross_check

    cross_check(
        task.settings,
        task.file("history.csv"),
        task.file("cross_checks.csv"),
        task.file("after_the_cut.csv"),
    )


@job(
    STAGE,
    settings=lambda config, model: config.for_model(model).forecast,
    reads=["verdict", "summarise", "second_fit", "ingest.fitted"],
    writes=files("{model}", "two_fits.csv pulls.csv"),
    priority=3,
)
def compare_fits(task: Task) -> None:
    """Set the two fits side by side, and find the series that pull them apart."""
    from corridor.validation.two_fits import compare_fits

    compare_fits(task.settings, task.file("fitted.csv"), task.folder)


@job(
    STAGE,
    settings=CountSlice.of,
    reads=["verdict", "summarise", "ingest.history"],
    writes=files("{model}", "count_forecast.csv"),
)
def count_forecast(task: Task) -> None:
    """Forecast what clinics will count, for a later release to score."""
    from corridor.validation.counts import write_count_forecast

    write_count_forecast(task.settings, task.file("history.csv"), task.file("count_forecast.csv"))


@job(
    STAGE,
    models=every_model,
    copies=lambda config, _: range(config.synthetic.batches),
    settings=synthetic_slice,
    reads=["ingest.fitted"],
    writes={"ranks": "{model}/sbc/{number}.csv"},
    is_released=never,
    minutes=120,
)
def rank_truths(task: Task) -> None:
    """Calibrate to one batch of synthetic data sets."""
    from corridor.validation.synthetic import rank_truths

    rank_truths(task.settings, task.file("fitted.csv"), task.number, task.file("sbc/*.csv"))


@job(
    STAGE,
    reads=["summarise.parameters", "rank_truths"],
    writes=files("{model}", "sbc.csv", plot="plots/sbc.png"),
    is_released=never,
)
def sbc(task: Task) -> None:
    """Simulation-based calibration. It runs only when asked for: snakemake --cores 8 sbc"""
    from corridor.reporting.plots.checks import plot_synthetic_ranks
    from corridor.validation.synthetic import score_ranks

    score_ranks(task.files("sbc/*.csv"), task.file("sbc.csv"))
    plot_synthetic_ranks(task.file("sbc.csv"), task.file("sbc.png"))
