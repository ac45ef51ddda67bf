"""The jobs that cost and value the options."""

from corridor.config.slices import AllocationSlice, CostSlice, FutureSlice, RegretSlice
from corridor.jobs.declaration import Task, files, job
from corridor.scenarios.jobs import shares_if_limited

STAGE = "Costing the options"
_BOTH_FITS = ["verdict", "summarise", "second_fit", "ingest.fitted"]
_COST_TABLES = (
    *("lifetime", "acceptability", "ledger", "payers", "thresholds", "thresholds_by_group"),
    *("budget_today", "cut_depths", "other_baselines", "reconciliation", "expected", "outcomes"),
)


@job(
    STAGE,
    settings=CostSlice.of,
    reads=["verdict", "summarise", "ingest.fitted", "ingest.history", shares_if_limited],
    writes=files(
        "{model}",
        "costs.csv goal.json",
        spending="spending.csv",
        outcomes="outcome_draws.npz",
        tables=[f"{name}.csv" for name in _COST_TABLES],
    ),
    private=("spending",),
    priority=10,
)
def costs(task: Task) -> None:
    """Cost every scenario, draw by draw."""
    from corridor.economics.scenario_costs import write_costs

    write_costs(task)


@job(
    STAGE,
    settings=AllocationSlice.of,
    reads=_BOTH_FITS,
    writes=files(
        "{model}",
        "priorities.csv priority_details.csv programme_verdicts.csv programme_tipping_points.csv "
        "budgets.csv curves.npz",
        splits="allocation.csv",
        outcomes="allocation_outcomes.csv",
        moves=["reallocation.csv", "reallocation_outcomes.csv"],
        draws="allocation_draws.npz",
    ),
    priority=10,
)
def allocate(task: Task) -> None:
    """Put every programme's steps in order, and read each budget from them."""
    from corridor.economics.decisions.allocation import write_allocation

    write_allocation(task)


@job(
    STAGE,
    settings=FutureSlice.of,
    reads=[*_BOTH_FITS, shares_if_limited],
    writes=files(
        "{model}",
        "futures.csv tipping_points.csv watched.csv replacements.csv verdicts.csv "
        "verdict_details.csv stress_draws.csv",
        draws=["future_draws.npz", "decision_draws.npz"],
        averted="averted_draws.npz",
    ),
    private=("draws", "averted"),
    priority=10,
)
def futures(task: Task) -> None:
    """Value every scenario in every future, and give its verdict in `pooled`."""
    from corridor.economics.decisions.futures import write_futures

    write_futures(task)


@job(
    STAGE,
    settings=RegretSlice.of,
    reads=[*_BOTH_FITS, "allocate.curves"],
    writes=files("{model}", "regret.csv future_splits.csv", draws="regret_draws.npz"),
    private=("draws",),
    priority=10,
)
def regret(task: Task) -> None:
    """Find each future's best split of each budget, and the one that holds up best in all."""
    from corridor.economics.decisions.regret import write_regrets

    write_regrets(task)


@job(
    STAGE,
    reads=["allocate.draws", "futures.draws", "regret.draws"],
    writes=files("{model}", "information.csv"),
    priority=3,
)
def value_information(task: Task) -> None:
    """Find what each study would be worth to each decision."""
    from corridor.economics.decisions.value_of_information import value_information

    value_information(task.files("*_draws.npz"), task.file("information.csv"))
