"""The jobs that read the data."""

from corridor.config.schema import Config
from corridor.jobs.declaration import Task, files, job

STAGE = "Reading the data"


def data_checksums(config: Config) -> dict[str, str]:
    from corridor.ingest.files.folder import DataChecksums

    return DataChecksums.of(config).for_ingest()


@job(
    STAGE,
    settings=lambda config, _: config.data,
    also_reads=data_checksums,
    writes=files("", "observations.csv", report="data_report.json")
    | files("evidence", "fitted.csv history.csv counties.csv revisions.csv figures.csv")
    | files("evidence/measured", measured="fitted.csv"),
    is_checkpoint=True,
    memory_mb=4000,
)
def ingest(task: Task) -> None:
    """Check every data file, and say how each row is used."""
    from corridor.ingest.report import write_evidence

    write_evidence(task)


@job(STAGE, reads=["ingest.report"], writes=files("", "data_report.html"))
def data_report(task: Task) -> None:
    """Show what was taken from each file, and what was left."""
    from corridor.reporting.pages import write_data_report

    write_data_report(task.file("data_report.json"), task.file("data_report.html"))
