"""`corridor job NAME`: one job outside the workflow. It leaves no receipt, so the next run does
again whatever it changed."""

from collections.abc import Sequence
from pathlib import Path

from corridor.base.errors import InputError, suggestion
from corridor.jobs.declaration import Task, files_of
from corridor.jobs.execution import run_job
from corridor.loading.load import load_config
from corridor.running.leftovers import sole_use
from corridor.running.registry import job_named
from corridor.running.runner import RESULTS


def run_alone(name: str, model: str, number: int, overlays: Sequence[Path]) -> None:
    config = load_config(Path("config"), overlays)
    job, model = job_named(name), model or config.costs.model
    if name == "publish":
        raise InputError(
            "Only a whole run may publish, since only it checks every part. Use `run`."
        )
    if model not in (models := job.models(config) if job.models else [config.costs.model]):
        raise InputError(
            f"--model: '{name}' does not run for '{model}'. {suggestion(model, models)}"
        )
    inputs = [RESULTS / path for read in job.reads for path in files_of(read, config, model)]
    if missing := [path for path in inputs if not path.exists()]:
        raise InputError(
            f"{missing[0]} is not there yet. Make it: snakemake --cores 8 {missing[0]}"
        )
    outputs = [RESULTS / path for path in files_of(name, config, model, number)]
    settings = job.settings and job.settings(config, model)
    with sole_use():
        run_job(job, Task(settings, RESULTS, model, number, inputs, outputs))
