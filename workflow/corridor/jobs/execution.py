"""Runs one job, and holds it to what it declares."""

import os
import pkgutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from corridor.base.errors import CorridorError
from corridor.base.progress import warn
from corridor.base.watching import Opened, watching_files
from corridor.catalogue.tables import table_at
from corridor.jobs import receipts
from corridor.jobs.declaration import Job, Task

# Under results/, these are no job's files. Earlier releases never change.
_NOT_OF_THIS_RUN = ("releases", "latest", "start", "logs")


def run_on_order(job: Job, order: dict[str, Any]) -> None:
    """`order` is what `Jobs.order` wrote."""
    with receipts.kept_for_this_job(order):
        kind, path = order["settings"] or (None, "")
        settings = kind and pkgutil.resolve_name(kind).read(Path(path))
        paths = ([*map(Path, order[side])] for side in ("inputs", "outputs"))
        run_job(
            job, Task(settings, Path(order["results"]), order["model"], order["number"], *paths)
        )


def run_job(job: Job, task: Task) -> None:
    with watching_files() as opened:
        job.function(task)
    if strays := sorted(_undeclared(opened, task)):
        problem = (
            f"The job '{job.name}' {' and '.join(strays)}, which it does not declare, so its "
            "results could go stale. Add each to its `reads` or `writes`."
        )
        # A plugin that does so has run before, and must go on running.
        if job.function.__module__.startswith("corridor."):
            raise CorridorError(problem)
        warn(problem)
    for path in task.outputs:
        if table := table_at(path.relative_to(task.results)):
            table.check(path)


def _undeclared(opened: Opened, task: Task) -> Iterator[str]:
    def under_results(paths: Any) -> set[Path]:
        results = task.results.absolute()
        whole = (Path(os.path.normpath(path.absolute())) for path in paths)
        return {path.relative_to(results) for path in whole if results in path.parents}

    for verb, paths, declared in (
        ("reads", opened.read, under_results([*task.inputs, *task.outputs])),
        ("writes", opened.written, under_results(task.outputs)),
    ):
        for path in under_results(paths):
            is_scratch = any(part.startswith(".") for part in path.parts)
            is_declared = not declared.isdisjoint([path, *path.parents])
            if not (is_declared or is_scratch or path.parts[0] in _NOT_OF_THIS_RUN):
                yield f"{verb} {path.as_posix()}"
