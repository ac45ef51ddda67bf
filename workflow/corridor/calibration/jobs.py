"""The jobs that calibrate a model, and its gate."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from corridor.config.futures import MEASURED_ONLY
from corridor.config.slices import FitSlice, SummarySlice, second_fit_slice
from corridor.jobs.declaration import Task, every_model, files, job, main_model, never, small_models

STAGE = "Calibrating the models"
# With fewer targets its posterior is further from a Gaussian, and the proposal takes longer to
# tune.
_SECOND_WARMUP = 2
_FIT_FILES = files("{model}", "best_fit.json profiles.csv")
_POSTERIOR_FILES = files(
    "{model}",
    "posterior.nc diagnostics.json parameters.csv fit.csv paths.csv gaps.csv reproduction.csv "
    "settings.json model.json handover.json",
)


@job(
    STAGE,
    models=main_model,
    settings=FitSlice.of,
    reads=["ingest.fitted"],
    writes=_FIT_FILES,
    priority=10,
)
def best_fit(task: Task) -> None:
    """Find the posterior's mode with lmfit from several starts, and profile the main parameters."""
    from corridor.base.files import write_csv
    from corridor.calibration.best_fit import find_best_fit
    from corridor.validation.profiles import profile_table

    found = find_best_fit(task.settings, task.file("fitted.csv"), task.file("best_fit.json"))
    write_csv(task.file("profiles.csv"), profile_table(*found, task.settings.calibration.profiles))


@job(
    STAGE,
    models=every_model,
    copies=lambda config, model: range(1, config.for_model(model).calibration.ensembles + 1),
    settings=FitSlice.of,
    reads=["ingest.fitted", "best_fit.best_fit"],
    writes={"ensemble": "{model}/ensembles/{number}.npz"},
    is_released=never,
    priority=10,
)
def sample(task: Task) -> None:
    """Run one independent emcee ensemble."""
    from corridor.calibration.runs import run_ensemble

    run_ensemble(
        task.settings,
        task.file("fitted.csv"),
        task.file("best_fit.json"),
        task.number,
        task.file("*.npz"),
    )


@job(
    STAGE,
    models=main_model,
    settings=SummarySlice.of,
    reads=["ingest.fitted", "best_fit.best_fit", "sample", "ingest.revisions"],
    writes=_POSTERIOR_FILES,
    priority=10,
    minutes=60,
)
def summarise(task: Task) -> None:
    """Join the ensembles, sample on if they fall short, and check the result."""
    from corridor.validation.summary import write_summary

    write_summary(task)


@job(
    STAGE,
    models=small_models,
    settings=SummarySlice.of,
    reads=["ingest.fitted", "ingest.revisions"],
    writes=_FIT_FILES | _POSTERIOR_FILES,
)
def calibrate(task: Task) -> None:
    """All three of those steps, for a small model."""
    best_fit(task)
    inputs = [task.file("fitted.csv"), task.file("best_fit.json")]
    with TemporaryDirectory() as folder:
        paths = [Path(folder, f"{n}.npz") for n in range(task.settings.calibration.ensembles)]
        for number, path in enumerate(paths, 1):
            sample(replace(task, number=number, inputs=inputs, outputs=[path]))
        summarise(replace(task, inputs=[*task.inputs, *paths]))


@job(
    STAGE,
    settings=second_fit_slice,
    reads=["ingest.measured"],
    writes={"folder": f"{MEASURED_ONLY}/"},
    priority=15,
    minutes=120,
)
def second_fit(task: Task) -> None:
    """Calibrate the main model again, to surveys, cohorts and clinics' counts alone."""
    from corridor.calibration.second_fit import calibrate_or_explain

    folder = task.results / MEASURED_ONLY
    outputs = [folder / Path(str(path)).name for path in (_FIT_FILES | _POSTERIOR_FILES).values()]
    told = {name: getattr(task.settings, name) for name in SummarySlice.model_fields}
    longer = {"warmup_steps": _SECOND_WARMUP * told["calibration"].warmup_steps, "profiles": 1}

    def calibrate_with(steps_per_year: int) -> None:
        own = told["calibration"].model_copy(update=longer | {"steps_per_year": steps_per_year})
        settings = SummarySlice(**told | {"calibration": own})
        calibrate(replace(task, settings=settings, model=MEASURED_ONLY, outputs=outputs))

    calibrate_or_explain(task.settings, folder, calibrate_with)


@job(
    STAGE,
    models=every_model,
    settings=lambda config, model: config.for_model(model).checks,
    reads=["summarise.diagnostics"],
    writes=files("{model}", "verdict.txt"),
    priority=10,
)
def verdict(task: Task) -> None:
    """The gate: nothing is forecast from a calibration that failed its checks."""
    from corridor.release.gate import give_verdict

    give_verdict(task.settings, task.file("diagnostics.json"), task.file("verdict.txt"))
