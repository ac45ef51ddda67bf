"""The costs job: what each scenario costs and gains, and the tables that follow from that."""

from collections.abc import Callable, Iterator
from functools import cache, partial

import numpy as np
import pandas as pd

from corridor.base.files import csv_text, replacing, write_json
from corridor.base.progress import Progress
from corridor.config.economics import CostSettings
from corridor.config.fields import BASELINE
from corridor.config.schema import Scenario
from corridor.config.slices import CostSlice
from corridor.counties.apportionment import warn_of_limited_sums
from corridor.economics.costing.accounts import Accounts
from corridor.economics.costing.appraisal import COLUMNS, Row, appraise, with_shillings
from corridor.economics.costing.cuts import cut_depths, other_baselines
from corridor.economics.costing.economy import Economy
from corridor.economics.costing.expected import (
    EXPECTED_COLUMNS,
    OUTCOME_COLUMNS,
    OUTCOMES,
    outcome_rows,
)
from corridor.economics.costing.goal import against_goal
from corridor.economics.costing.ledger import Ledger, by_programme
from corridor.economics.costing.thresholds import threshold_table
from corridor.economics.costing.trajectory import Trajectory
from corridor.engine.curves import Array
from corridor.jobs.cache import CacheEntry, ResultCache, write_joined
from corridor.jobs.declaration import Task

_CHANCE_COLUMNS = ["scenario", "threshold_usd_per_daly", "probability"]
_LEDGER_COLUMNS, _LEDGER_DIGITS = ["scenario", "year", "programme", "payer", "usd", "status"], 12


def write_costs(task: Task[CostSlice]) -> None:
    settings = task.settings
    economy = Economy(settings, task.folder, settings.forecast.draws)
    model, kept = economy.model, ResultCache(settings, is_national=True)
    progress = Progress(f"{model.name}, costs", len(settings.scenarios) + 1)
    ledger = cache(lambda: Ledger(economy))
    usual = kept.of([BASELINE], lambda: _of_baseline(settings, economy, ledger()))
    progress.advance()
    entries = [usual]
    for name, scenario in settings.scenarios.items():
        entry = kept.of([name, scenario], partial(_of_scenario, name, scenario, economy, ledger))
        entries.append(entry)
        warn_of_limited_sums(model, name, scenario)
        progress.advance()
    kept.forget_the_rest()

    for table in usual:
        write_joined(task.file(f"{table}.csv"), entries)
    goal = against_goal(economy, settings.goal, settings.estimate_sources)
    write_json(task.file("goal.json"), {"price_year": economy.price_year} | goal)
    with replacing(task.file(OUTCOMES)) as temporary:
        draws = np.array([entry["outcome_draws"] for entry in entries[1:]])
        np.savez(temporary, scenarios=np.array(list(settings.scenarios), dtype=str), draws=draws)


def _of_baseline(settings: CostSlice, economy: Economy, ledger: Ledger) -> CacheEntry:
    """Every table, with the rows that no scenario changes."""
    account, thresholds = ledger.of_baseline().assign(scenario=BASELINE), threshold_table(economy)
    for_young_women = thresholds[thresholds["users"] == "young_women"]
    tables = {
        **dict.fromkeys(("costs", "lifetime"), pd.DataFrame(columns=COLUMNS)),
        "acceptability": pd.DataFrame(columns=_CHANCE_COLUMNS),
        "expected": pd.DataFrame(columns=EXPECTED_COLUMNS),
        "outcomes": pd.DataFrame(columns=OUTCOME_COLUMNS),
        "spending": pd.DataFrame(columns=["scenario", "year", "median", "lower", "upper"]),
        "thresholds": for_young_women[["product", "price_usd", "median", "lower", "upper"]],
        "thresholds_by_group": thresholds,
        "budget_today": by_programme(account, settings.forecast.from_year),
        "cut_depths": cut_depths(economy),
        "other_baselines": other_baselines(economy),
    }
    return {name: csv_text(table) for name, table in tables.items()} | {
        "ledger": csv_text(account[_LEDGER_COLUMNS], _LEDGER_DIGITS),
        "payers": csv_text(ledger.payers(), _LEDGER_DIGITS),
        "reconciliation": csv_text(ledger.reconciliation, _LEDGER_DIGITS),
    }


def _of_scenario(
    name: str, scenario: Scenario, economy: Economy, ledger: Callable[[], Ledger]
) -> CacheEntry:
    own, costs = Accounts(name, scenario, economy, ledger()), economy.settings

    def table(rows: Iterator[Row], columns: list[str]) -> pd.DataFrame:
        return pd.DataFrame([{"scenario": name} | row for row in rows], columns=columns)

    def appraisal(trajectory: Trajectory, usual: Trajectory) -> str:
        rows = appraise(economy.costing, costs, trajectory, usual, own.paid_for, own.is_free)
        return csv_text(with_shillings(table(rows, COLUMNS), costs))

    return {
        "expected": csv_text(own.expected()),
        "outcomes": csv_text(table(outcome_rows(own.outcomes), OUTCOME_COLUMNS)),
        "costs": appraisal(own.trajectory.within_forecast(), economy.baseline.within_forecast()),
        "lifetime": appraisal(own.trajectory, economy.baseline),
        "acceptability": csv_text(table(_chances(costs, own.dalys, own.net_cost), _CHANCE_COLUMNS)),
        "ledger": csv_text(own.lines(), _LEDGER_DIGITS),
        "spending": csv_text(own.spending(), _LEDGER_DIGITS),
        "outcome_draws": own.outcomes,
    }


def _chances(settings: CostSettings, gain: Array, net: Array) -> Iterator[Row]:
    solved = np.isfinite(gain + net)
    for threshold in sorted({settings.threshold_usd_per_daly.value, *settings.other_thresholds}):
        chance = ((threshold * gain > net) & (gain > 0))[solved].mean()
        yield dict(zip(_CHANCE_COLUMNS[1:], (threshold, chance), strict=True))
