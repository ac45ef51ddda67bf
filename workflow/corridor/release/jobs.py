"""The jobs that name a run, compare it with the last, and publish it."""

from corridor.config.schema import Config
from corridor.config.slices import identity_slice
from corridor.ingest.jobs import STAGE as FIRST_STAGE
from corridor.jobs.declaration import Task, files, job, never, released_files
from corridor.reporting.jobs import LAST_STAGE, STAGE


def _all_data_and_code(config: Config) -> str:
    from corridor.ingest.files.folder import budget_checksums
    from corridor.release.identity import present_content

    return present_content(config) + budget_checksums(config.data)


@job(
    FIRST_STAGE,
    settings=identity_slice,
    reads=["ingest.report"],
    also_reads=_all_data_and_code,
    writes=files("", "run.json checked.json"),
    private=("checked",),
    is_checkpoint=True,
    priority=30,
)
def identify(task: Task) -> None:
    """Give the run its id, and record what makes it."""
    from corridor.release.identity import identify

    identify(task.settings, task.file("data_report.json"), task.file("run.json"))


@job(
    STAGE,
    reads=[
        "identify.run",
        "ingest.figures",
        "summarise.diagnostics",
        "forecast",
        "costs",
        "allocate",
        "futures",
        "plans",
    ],
    writes=files("", text="changes.md", sections="changes.json")
    | files("{model}", "scorecard.csv"),
    priority=3,
)
def changes(task: Task) -> None:
    """Say what differs from the previous release."""
    from corridor.release.changes import write_comparison

    write_comparison(task)


@job(
    LAST_STAGE,
    settings=lambda config, _: config.data,
    reads=[released_files],
    writes=files("", "published.txt"),
    is_released=never,
)
def publish(task: Task) -> None:
    """Copy the run to results/releases/ID/, and switch results/latest to it."""
    from corridor.release.publish import publish

    publish(task.file("published.txt"), task.inputs, task.settings)
