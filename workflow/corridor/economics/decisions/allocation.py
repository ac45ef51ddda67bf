"""The allocation job: the curves, the priorities, and each budget read from them."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from corridor.base.files import write_csv
from corridor.base.progress import Progress
from corridor.calibration.intervals import with_mean
from corridor.catalogue.tables import columns_of
from corridor.config.futures import POOLED
from corridor.config.slices import AllocationSlice
from corridor.economics.costing.appraisal import ratio
from corridor.economics.costing.economy import Economy
from corridor.economics.costing.expected import icer
from corridor.economics.decisions.curves import FEW_SCALE_UPS, SCALE, SCALE_UPS, Outcome, Programmes
from corridor.economics.decisions.doubts import Watched, judge_of, watched
from corridor.economics.decisions.priorities import Steps, controls_for, gains_for
from corridor.economics.decisions.responses import CURVES, Curves
from corridor.economics.decisions.tipping import tipping_rows
from corridor.economics.decisions.value_of_information import save_draws
from corridor.engine.curves import Array
from corridor.jobs.declaration import Task

_WORTH_TESTING = 0.005
_DRAWS_FOR_SHARES = 32


def write_allocation(task: Task[AllocationSlice]) -> None:
    settings = task.settings
    allocator = Allocator(Economy(settings, task.folder, settings.forecast.draws, POOLED), settings)
    budgets, rate = (
        sorted(set(settings.allocation.budgets_usd_per_year)),
        settings.costs.kes_per_usd.value,
    )
    splits, outcomes = zip(*map(allocator.of_budget, budgets), strict=True)
    moves, gained = allocator.of_todays_money()
    steps = allocator.steps[False].table(allocator.curves.judge)
    programmes = list(allocator.programme_verdicts(watched(allocator.economy, settings.futures)))
    tables = {
        **dict.fromkeys(("priorities", "priority_details"), steps),
        "allocation": pd.concat(splits),
        **dict.fromkeys(("allocation_outcomes", "budgets"), pd.DataFrame(outcomes)),
        "reallocation": moves,
        "reallocation_outcomes": pd.DataFrame([gained]),
        "programme_verdicts": pd.DataFrame([verdict for verdict, _ in programmes]),
        "programme_tipping_points": pd.DataFrame([row for _, rows in programmes for row in rows]),
    }
    for name, table in tables.items():
        shillings = (
            {"kes_per_year": table["usd_per_year"] * rate} if "usd_per_year" in table else {}
        )
        write_csv(
            task.file(f"{name}.csv"),
            table.assign(**shillings).reindex(columns=columns_of(name)),
            digits=9,
        )
    allocator.curves.write(task.file(CURVES))
    save_draws(
        task.file("allocation_draws.npz"),
        {"allocation": allocator.rival_splits(middle_budget(budgets))},
    )


def middle_budget(budgets: list[float]) -> float:
    """Of the rises in a sorted list, or of its cuts if it has none. Studies are valued for it."""
    rises = [budget for budget in budgets if budget > 0] or budgets
    return rises[len(rises) // 2]


class Allocator:
    """It reads each split from the steps, and then reports a whole run of it."""

    def __init__(self, economy: Economy, settings: AllocationSlice) -> None:
        self.economy, self.settings = economy.solved(), settings.allocation
        self.more, self.less = (
            Programmes(self.economy, self.settings, is_cut=c) for c in (False, True)
        )
        progress, responses = (
            Progress("Allocation, curves", len(self.more.members) + len(self.less.members)),
            [],
        )
        for side, scale_ups in ((self.more, SCALE_UPS), (self.less, FEW_SCALE_UPS)):
            for name in side.members:
                responses.append(side.response(name, scale_ups))
                progress.advance()
        self.curves = Curves(responses, judge_of(self.economy), self.settings.objective)
        self.steps = {
            cut: Steps.of(self.curves.side(is_cut=cut), self.settings.objective)
            for cut in (False, True)
        }

    def of_budget(self, budget: float) -> tuple[pd.DataFrame, dict[str, Any]]:
        steps, aim = self.steps[budget < 0], self.settings.objective
        responses, money = steps.responses, steps.split(abs(budget))
        spread = money.sum() * np.eye(len(money))[-1]
        best, even = (self.more.outcome_of(controls_for(responses, own)) for own in (money, spread))
        gain, even_gain, read = (
            getattr(own, aim) for own in (best.gains, even.gains, gains_for(responses, money))
        )
        shares, firsts = (
            money / money.sum(),
            [getattr(own.gains, aim)[1] / own.money[1] for own in responses],
        )
        # A move is right if that money does more there than spread over every line.
        surely = [
            _chance(getattr(own.gains_at(own.scale_up_for(usd)), aim) - share * even_gain)
            if share >= _WORTH_TESTING and own is not responses[-1]
            else np.nan
            for own, usd, share in zip(responses, money, shares, strict=True)
        ]
        table = pd.DataFrame(
            {
                "budget_usd_per_year": budget,
                **{
                    name: [getattr(own, name) for own in responses]
                    for name in ("programme", "label", "control")
                },
                "share": shares,
                "usd_per_year": np.sign(budget) * money + 0,
                "level": [
                    float(own.level(own.scale_up_for(usd)))
                    for own, usd in zip(responses, money, strict=True)
                ],
                "proportional_share": self._todays_shares(self.less if budget < 0 else self.more),
                "probability_first_choice": np.bincount(
                    np.argmax(firsts, axis=0), minlength=len(money)
                )
                / len(gain),
                "probability_right": surely,
            }
        )
        good = (
            min(abs(budget), steps.good_value_ends(self.curves.judge.usd_per_daly))
            if budget > 0
            else np.nan
        )
        outcome = {
            "budget_usd_per_year": budget,
            "unallocated_usd_per_year": max(0, round(abs(budget) - money.sum())),
            "good_value_usd_per_year": good,
            "past_good_value_usd_per_year": budget - good,
            "objective": aim,
            **dict.fromkeys(("best_mean", "gain_in_a_whole_run"), np.nanmean(gain)),
            **dict.fromkeys(("grid_mean", "gain_from_the_steps"), read.mean()),
            **self._results(best),
            **_limits({"proportional": even_gain, "gain_over_proportional": gain - even_gain}),
            **self._results(even, "proportional_"),
            "spending_scale": controls_for(responses, spread)[SCALE],
            "ramp_years": self.settings.ramp_years,
            "ledger_usd_per_year": np.nanmean(best.cost),
            **_cost_per_daly(best),
            "probability_beats_proportional": _chance(gain - even_gain),
            "unseen_gain_mean": np.nanmean(gain - even_gain),
        }
        return table, outcome | {
            "proportional_infections_averted": outcome["proportional_infections_averted_median"]
        }

    def programme_verdicts(
        self, quantities: Sequence[Watched]
    ) -> Iterator[tuple[dict, list[dict]]]:
        """For each programme: all its steps that pay, taken together, or else its first."""
        steps, judge = self.steps[False], self.curves.judge
        paying = steps.taken(steps.good_value_ends(judge.usd_per_daly)).round()
        for at in dict.fromkeys(steps.programme):
            own, response = steps.programme == at, steps.responses[at]
            taken = paying * own if paying[own].any() else np.arange(len(own)) == own.argmax()
            gains, about = steps.gains_of(taken), {"programme": response.programme}
            sums = {"usd_per_year": taken @ steps.usd, "people_reached": taken @ steps.people}
            sums |= {
                "infections_averted": gains.infections.mean(),
                "deaths_averted": gains.deaths.mean(),
            }
            points = tipping_rows(judge.usd_per_daly * gains.dalys - gains.net_cost, quantities)
            verdict = (
                about
                | {"label": response.label, "serves": response.users}
                | sums
                | judge(gains, is_new=True)._asdict()
            )
            yield verdict, [about | row for row in points]

    def of_todays_money(self) -> tuple[pd.DataFrame, dict[str, Any]]:
        """The best move between programmes, with no more money. The unexplained line stays put."""
        aim, sides = (
            self.settings.objective,
            [self.curves.side(is_cut=cut)[:-1] for cut in (False, True)],
        )
        sums: list[Array] = [np.zeros(len(side)) for side in sides]
        if all(sides):
            both = [Steps.of(side, aim) for side in sides]
            means = [getattr(steps.gains, aim).mean(axis=1) for steps in both]
            moved = np.linspace(0, min(steps.usd.sum() for steps in both), 400)
            most = max(
                moved,
                key=lambda usd: sum(s.taken(usd) @ m for s, m in zip(both, means, strict=True)),
            )
            sums = [steps.split(most) for steps in both]
        names = [[own.programme for own in side] for side in sides]
        for name in set(names[0]) & set(names[1]):
            given, taken = (own.index(name) for own in names)
            cancelled = min(float(sums[0][given]), float(sums[1][taken]))
            sums[0][given] -= cancelled
            sums[1][taken] -= cancelled
        total, rows = float(sums[0].sum()), []
        controls = controls_for(sides[0], sums[0]) | controls_for(sides[1], sums[1])
        for side, money, other, others in zip(sides, sums, sides[::-1], sums[::-1], strict=True):
            for own, usd in (pair for pair in zip(side, money, strict=True) if pair[1] > 0):
                gain = (
                    getattr(own.gains_at(own.scale_up_for(usd)), aim)
                    + getattr(gains_for(other, others), aim) * usd / total
                )
                rows.append(
                    (
                        own.programme,
                        own.label,
                        -usd if own.is_cut else usd,
                        own.control,
                        controls[own.control],
                        _chance(gain),
                    )
                )
        outcome = self.more.outcome_of(controls)
        gained = {"moved_usd_per_year": total, "objective": aim, **self._results(outcome)}
        gained["probability_better"] = _chance(getattr(outcome.gains, aim))
        return pd.DataFrame(rows, columns=columns_of("reallocation")[:-1]), gained

    def rival_splits(self, budget: float) -> Array:
        """By draw, the net benefit of the best split, and of each that puts one programme first.

        New money need not be spent, so for a rise the last option is 0.
        """
        steps = self.steps[budget < 0]
        options = [steps.gains_of(steps.taken(abs(budget)))]
        for at in range(len(steps.responses)):
            order = np.argsort(steps.programme != at, kind="stable")
            taken = np.empty(len(order))
            taken[order] = np.clip(
                (abs(budget) - np.cumsum(steps.usd[order])) / steps.usd[order] + 1, 0, 1
            )
            options.append(steps.gains_of(taken))
        benefits = [self.curves.judge.usd_per_daly * own.dalys - own.net_cost for own in options]
        return np.column_stack([*benefits, 0 * benefits[0]] if budget > 0 else benefits)

    def _todays_shares(self, programmes: Programmes) -> Array:
        """Each programme's share of today's budget: what stopping it would save on its own line."""
        few = self.economy.on_draws(
            np.arange(min(_DRAWS_FOR_SHARES, len(self.economy.outlook.sets)))
        )
        costing, shares = few.costing.with_means_of(self.economy.costing), []
        usual = costing.all_services(few.baseline)
        for programme in list(programmes.members.values())[:-1]:
            if few.model.controls[programme.control].is_spending:
                cost = costing.treatment(few.baseline)
            else:
                cost = usual - costing.all_services(
                    few.run(programmes.scenario({programme.control: 0}), for_life=False)
                )
            shares.append(max(0.0, float(np.nanmean(cost[:, -1]))))
        total = max(few.projector.setting.inputs["last_spending"].values[0], sum(shares))
        return np.r_[shares, total - sum(shares)] / total

    def _results(self, outcome: Outcome, prefix: str = "") -> dict[str, Any]:
        costing = self.economy.costing
        found = {
            "infections_averted": outcome.gains.infections,
            "dalys_averted": costing.dalys(self.economy.baseline)
            - costing.dalys(outcome.trajectory),
            "deaths_averted": outcome.gains.deaths,
            "lifetime_dalys_averted": outcome.gains.dalys,
        }
        return _limits({prefix + name: draws for name, draws in found.items()})


def _cost_per_daly(outcome: Outcome) -> dict[str, Any]:
    solved = np.isfinite(outcome.gains.dalys + outcome.gains.net_cost)
    cost, gain = outcome.gains.net_cost[solved], outcome.gains.dalys[solved]
    found, expected = ratio(cost, gain), icer(cost, gain)
    ends = {f"usd_per_daly_{end}": found.get(end, np.nan) for end in ("median", "lower", "upper")}
    return ends | {"icer": expected["mean"], "expected_reading": expected["reading"]}


def _limits(results: dict[str, Array]) -> dict[str, Any]:
    return {
        f"{name}_{end}": float(value)
        for name, draws in results.items()
        for end, value in with_mean(draws[np.isfinite(draws)]).items()
    }


def _chance(gain: Array) -> float:
    return float((gain[np.isfinite(gain)] > 0).mean())
