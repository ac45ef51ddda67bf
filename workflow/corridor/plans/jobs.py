"""The job that makes the plans."""

from corridor.catalogue.tables.plans import DECLARED
from corridor.config.slices import plan_slice
from corridor.economics.jobs import STAGE
from corridor.jobs.declaration import Task, files, job


@job(
    STAGE,
    settings=plan_slice,
    reads=[
        "verdict",
        "summarise",
        "second_fit",
        "ingest.fitted",
        "ingest.history",
        "ingest.figures",
        "allocate.curves",
        "county_verdict",
        "county_fit.shares",
    ],
    writes={"tables": [table.path for table in DECLARED]} | files("plans", "scenarios.json"),
    priority=10,
)
def plans(task: Task) -> None:
    """Find each plan's least money, and its targets, quantities and gaps."""
    from corridor.plans.writing import write_plans

    write_plans(task)
