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
from corridor.economics.costing.appraisal import COLUMNS, Row, appraise, outcomes, with_shillings
from corridor.economics.costing.cuts import cut_depths, other_baselines
from corridor.economics.costing.economy import Economy
from corridor.economics.costing.expected import (
    EXPECTED_COLUMNS,
    OUTCOME_COLUMNS,
    OUTCOMES,
    expected_rows,
    outcome_rows,
)
from corridor.economics.costing.goal import against_goal
from corridor.economics.costing.ledger import Ledger, by_programme
from corridor.economics.costing.thresholds import threshold_table
from corridor.economics.costing.trajectory import Trajectory
from corridor.economics.decisions.options import decisions_of
from corridor.economics.decisions.studies import measured_by_studies
from corridor.economics.decisions.value_of_information import save_draws
from corridor.engine.curves import Array
from corridor.jobs.cache import CacheEntry, ResultCache, write_joined
from corridor.jobs.declaration import Task
from corridor.scenarios.levers import lever_of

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
    options: dict[str, list[Array]] = {}
    for name, scenario in settings.scenarios.items():
        entry = kept.of([name, scenario], partial(_of_scenario, name, scenario, economy, ledger))
        entries.append(entry)
        benefit = entry["net_benefit"]
        for decision in decisions_of(settings, model, name, is_cut=entry["is_cut"]):
            options.setdefault(decision, [np.zeros(len(benefit))]).append(benefit)
        progress.advance()
    kept.forget_the_rest()

    for table in usual:
        write_joined(task.file(f"{table}.csv"), entries)
    goal = against_goal(economy, settings.goal, settings.estimate_sources)
    write_json(task.file("goal.json"), {"price_year": economy.price_year} | goal)
    decisions = {lever: np.column_stack(benefits) for lever, benefits in options.items()}
    save_draws(task.file("cost_draws.npz"), decisions, *measured_by_studies(economy))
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
    trajectory, costs = economy.run(scenario), economy.settings
    paid_for = economy.paid_for(scenario, trajectory)
    is_free = not lever_of(economy.model, scenario)[1].paid_by_health

    def table(rows: Iterator[Row], columns: list[str]) -> pd.DataFrame:
        return pd.DataFrame([{"scenario": name} | row for row in rows], columns=columns)

    def appraisal(own: Trajectory, usual: Trajectory) -> str:
        rows = appraise(economy.costing, costs, own, usual, paid_for, is_free)
        return csv_text(with_shillings(table(rows, COLUMNS), costs))

    account = ledger().of_scenario(trajectory, paid_for).assign(scenario=name)
    gain, net = economy.benefit(trajectory, paid_for, is_free=is_free)
    threshold = costs.threshold_usd_per_daly.value
    by_draw = outcomes(economy, trajectory.within_forecast(), paid_for, is_free=is_free)
    means = expected_rows(by_draw, gain, net, threshold, is_free=is_free)
    return {
        "expected": csv_text(table(means, EXPECTED_COLUMNS)),
        "outcomes": csv_text(table(outcome_rows(by_draw), OUTCOME_COLUMNS)),
        "costs": appraisal(trajectory.within_forecast(), economy.baseline.within_forecast()),
        "lifetime": appraisal(trajectory, economy.baseline),
        "acceptability": csv_text(table(_chances(costs, gain, net), _CHANCE_COLUMNS)),
        "ledger": csv_text(account[_LEDGER_COLUMNS], _LEDGER_DIGITS),
        "net_benefit": threshold * gain - net,
        "outcome_draws": by_draw,
        "is_cut": np.array(np.nanmean(trajectory.spending_change) < 0),
    }


def _chances(settings: CostSettings, gain: Array, net: Array) -> Iterator[Row]:
    solved = np.isfinite(gain + net)
    for threshold in sorted({settings.threshold_usd_per_daly.value, *settings.other_thresholds}):
        chance = ((threshold * gain > net) & (gain > 0))[solved].mean()
        yield dict(zip(_CHANCE_COLUMNS[1:], (threshold, chance), strict=True))
