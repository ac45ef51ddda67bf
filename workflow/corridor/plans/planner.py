"""Makes a plan: chooses what to buy, runs it whole, and gathers its tables."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq

from corridor.calibration.intervals import with_mean
from corridor.catalogue.tables import TABLES
from corridor.config.futures import POOLED
from corridor.config.plans import KEEP_SERVICES, KEEP_TREATMENT, SUM, PlanSettings
from corridor.config.schema import Scenario
from corridor.config.slices import PlanSlice
from corridor.counties.shares import shares_beside
from corridor.economics.costing.economy import Economy
from corridor.economics.costing.gains import Gains
from corridor.economics.costing.ledger import Ledger
from corridor.economics.decisions.priorities import Steps
from corridor.economics.decisions.responses import CURVES, Curves, Response
from corridor.engine.curves import Array
from corridor.ingest.evidence import FIGURES, Evidence
from corridor.models.combined.funding import PART_CONTROLS, PARTS
from corridor.plans.choices import Choice, Menu, funding_of
from corridor.plans.goals import Goal, goal_of
from corridor.plans.money import Spending, extra_table, fiscal_years, money_table
from corridor.plans.plan import FIXED_SUM, KEEPING, OPTION, REACHING, Plan
from corridor.plans.search import Search
from corridor.plans.services import targets_of
from corridor.plans.starting_points import StartingPoint, starting_points
from corridor.plans.targets import Delivered

_SHARES_OF_A_PART = np.array([0, 0.35, 0.7, 1])
# In USD a year. A part of a cut that is smaller is nothing to make up.
_NOTHING = 1000
# A whole run spends a sum to within this share of it. The curves may be this many times out.
_SUM_TOLERANCE, _MOST_STRETCH = 0.005, 3
_OF_GROUPS = {
    "child_infections_averted": "children",
    "young_women_infections_averted": "young_women",
}


class Planner:
    """`folder` is the main model's, in a run or in a release."""

    def __init__(self, settings: PlanSlice, folder: Path) -> None:
        self.settings, self.folder = settings, folder
        self.rate = settings.costs.kes_per_usd.value

    @cached_property
    def economy(self) -> Economy:
        return Economy(self.settings, self.folder, self.settings.forecast.draws, POOLED).solved()

    @cached_property
    def curves(self) -> Curves:
        return Curves.read(self.folder / CURVES)

    @cached_property
    def figures(self) -> pd.DataFrame:
        return Evidence.read(self.folder.parent / FIGURES).table

    @cached_property
    def points(self) -> list[StartingPoint]:
        economy = self.economy
        return starting_points(
            targets_of(economy.model),
            self.figures,
            self.settings.estimate_sources,
            economy.projector,
            shares_beside(self.folder),
        )

    def starting_points(self) -> pd.DataFrame:
        table = pd.DataFrame(
            [row for own in self.points for row in own.rows()],
            columns=TABLES["plans/starting_points.csv"].names,
        )
        return table.astype(dict.fromkeys(("counted_year", "estimate_year"), "Int64"))

    def plan(self, name: str, asked: PlanSettings) -> Plan:
        kind = kind_of(asked)
        goal = (
            goal_of(asked.goal, self.economy, self.settings)
            if kind in (KEEPING, REACHING)
            else None
        )
        promised = Spending(self.economy, funding_of(asked, self.settings)[1], for_life=True)
        parts = self._parts(asked, promised)
        programmes = [
            Choice(own.programme, own.label, own.control, own)
            for own in self.curves.side(is_cut=False)
            # Money for everything would count twice what the parts of a cut already buy.
            if not (self.economy.model.controls[own.control].is_spending and (parts or goal))
            and (kind != KEEPING or own.control in self.settings.planning.floors | asked.floors)
        ]
        menu = Menu(
            self.economy.model,
            self.settings,
            asked,
            [*parts, *programmes],
            goal.by if goal else None,
        )
        amounts, binds = (
            self._least_money(menu, goal, parts) if goal else self._spent(menu, promised)
        )
        return self._gathered(name, menu, amounts, promised, goal, binds)

    def _parts(self, asked: PlanSettings, promised: Spending) -> dict[Choice, float]:
        """Those of the funding's cut that there are to make up, and each one's USD a year."""
        every = [Choice(control, PARTS[part], control) for control, part in PART_CONTROLS.items()]
        menu = Menu(self.economy.model, self.settings, asked, every, None)
        usd = (Spending(self.economy, menu.scenario(menu.most)).bought - promised.bought).mean()
        return {
            own: usd[part] for own, part in zip(every, PARTS, strict=True) if usd[part] > _NOTHING
        }

    def _least_money(self, menu: Menu, goal: Goal, parts: dict[Choice, float]) -> tuple[Array, str]:
        """The amounts; and what binds, if they fall short."""

        def margins(draws: int) -> Callable[[Array], Array]:
            projector, own = self.economy.projector.on_draws(np.arange(draws)), goal.on_draws(draws)
            return lambda amounts: own.margins(
                projector.run(menu.scenario(amounts), goal.figures).values
            )

        draws = len(goal.wanted)
        costs = [
            PchipInterpolator(own.response.scale_ups, own.response.money)
            if own.response
            else PchipInterpolator([0, 1], [0, parts[own]])
            for own in menu.choices
        ]
        anchor = np.array([0.0 if own.response else 1.0 for own in menu.choices])
        few = margins(min(draws, self.settings.planning.draws))
        search = Search(few, margins(draws), costs, menu.least, menu.most, anchor, menu.plan.chance)
        if not search.meets(menu.least):
            menu.least = np.minimum(
                menu.floors(self.settings.planning.floors | menu.plan.floors), menu.most
            )
        amounts, is_met = replace(search, least=menu.least).best()
        return amounts, "" if is_met else menu.what_binds(amounts, search.worth(amounts))

    def _spent(self, menu: Menu, promised: Spending) -> tuple[Array, str]:
        """For a fixed sum or an option. The curves divide it, and a whole run sets its total."""
        asked = menu.plan
        if not (asked.goal or asked.spend):
            return menu.least, ""
        curves = [
            own.response or self._curve_of_part(menu, at, promised)
            for at, own in enumerate(menu.choices)
        ]
        if asked.goal:
            wanted, steps = (
                asked.goal[SUM] / self.rate,
                Steps.of(curves, self.curves.objective).up_to(menu.most),
            )
            split = steps.split
        else:
            sums = np.array([asked.spend.get(own.name, 0) for own in menu.choices]) / self.rate
            wanted = sum(asked.spend.values()) / self.rate

            def split(usd: float) -> Array:
                return sums * usd / wanted

        def amounts(usd: float) -> Array:
            found = [own.scale_up_for(money) for own, money in zip(curves, split(usd), strict=True)]
            return np.clip(found, menu.least, menu.most)

        def over(usd: float) -> float:
            added = Spending(self.economy, menu.scenario(amounts(usd))).bought - promised.bought
            return added.sum(axis=1).mean() / wanted - 1

        def held(usd: float) -> tuple[Array, str]:
            """What one programme of an option cannot use must not pass to its others."""
            spent = amounts(min(usd, wanted) if asked.spend else usd)
            return spent, menu.what_binds(amounts(usd), split(usd))

        if (excess := over(0)) >= 0:
            is_within = excess < _SUM_TOLERANCE
            return menu.least, "" if is_within else "Its floors alone cost more than the sum."
        if over(_MOST_STRETCH * wanted) < 0:
            return held(_MOST_STRETCH * wanted)
        found = brentq(over, 0, _MOST_STRETCH * wanted, rtol=_SUM_TOLERANCE / 10)
        if asked.spend and (amounts(found) >= menu.most)[split(found) > 0].any():
            return held(found)
        return amounts(found), ""

    def _curve_of_part(self, menu: Menu, at: int, promised: Spending) -> Response:
        """Against the promised money alone, as a programme's curve is against the baseline."""
        choice, alone = menu.choices[at], np.eye(len(menu.choices))[at]
        runs = [
            promised,
            *(
                Spending(self.economy, menu.scenario(share * alone), for_life=True)
                for share in _SHARES_OF_A_PART[1:]
            ),
        ]
        gains = np.nan_to_num(
            np.stack([np.array(run.gains) - np.array(promised.gains) for run in runs], axis=1)
        )
        return replace(
            self.curves.responses[0],
            programme=choice.name,
            scale_ups=_SHARES_OF_A_PART,
            money=np.array([(run.bought - promised.bought).sum(axis=1).mean() for run in runs]),
            people=0 * _SHARES_OF_A_PART,
            gains=Gains(*gains),
        )

    def _gathered(
        self,
        name: str,
        menu: Menu,
        amounts: Array,
        promised: Spending,
        goal: Goal | None,
        binds: str,
    ) -> Plan:
        asked, scenario, projector = menu.plan, menu.scenario(amounts), self.economy.projector
        own, ledger = (
            Spending(self.economy, scenario, for_life=True),
            promised.promised(Ledger(self.economy)),
        )
        extra, choices = extra_table(own, promised), menu.table(amounts)
        delivered, unaided = (
            Delivered(projector, self.points, run) for run in (scenario, promised.scenario)
        )
        gains = Gains(*(np.array(own.gains) - np.array(promised.gains)))
        about = {
            "reachable": not binds,
            "extra_kes": extra["usd"].sum() * self.rate,
            "label": asked.label or name.replace("_", " ").capitalize(),
            "kind": kind_of(asked),
            "funding": funding_of(asked, self.settings)[0],
            "paid_by": asked.paid_by,
            "binds": binds,
            **self._gains(gains, scenario, promised.scenario),
        }
        goals = pd.DataFrame()
        if goal:
            after, before = (
                projector.run(run, goal.figures).values for run in (scenario, promised.scenario)
            )
            about |= {
                "chance": goal.chance(after),
                "chance_asked": asked.chance,
                "chance_with_nothing_added": goal.chance(before),
            }
            goals = goal.table(after, before, asked.chance)
        kes = extra.groupby("year")["usd"].sum().reindex(own.years, fill_value=0) * self.rate
        tables = {
            **dict.fromkeys(("plans", "details"), pd.DataFrame([about])),
            "goals": goals,
            "choices": choices,
            "money": money_table(ledger, extra, asked.paid_by),
            "extra": extra,
            "fiscal_years": fiscal_years(kes, self.figures),
            "targets": delivered.targets(),
            "quantities": delivered.quantities(self.settings.planning),
            "gaps": delivered.gaps(unaided, ledger, asked.paid_by),
        }
        for table, rows in tables.items():
            shillings = {"kes": rows["usd"] * self.rate} if "usd" in rows else {}
            tables[table] = (
                rows.assign(plan=name, **shillings)
                .reindex(columns=TABLES[f"plans/{table}.csv"].names)
                .reset_index(drop=True)
            )
        return Plan(name, scenario, **tables, starting_points=self.starting_points())

    def _gains(self, gains: Gains, scenario: Scenario, promised: Scenario) -> dict[str, float]:
        dalys, cost = np.nanmean(gains.dalys), np.nanmean(gains.net_cost)
        found: dict[str, Any] = {
            "dalys_averted": dalys,
            "icer": cost / dalys if dalys > 0 else np.nan,
        }
        for what, draws in {"infections": gains.infections, "deaths": gains.deaths}.items():
            ends = with_mean(draws[np.isfinite(draws)])
            found |= {
                f"{what}_averted": ends["mean"],
                f"{what}_lower": ends["lower"],
                f"{what}_upper": ends["upper"],
            }
        projector = self.economy.projector.with_outputs(
            [("new_infections", who) for who in _OF_GROUPS.values()]
        )
        before, after = (projector.infections(projector.run(run)) for run in (promised, scenario))
        found |= {name: np.nanmean(before[who] - after[who]) for name, who in _OF_GROUPS.items()}
        return {name: float(value) for name, value in found.items()}


def kind_of(asked: PlanSettings) -> str:
    if asked.goal is None:
        return OPTION
    if asked.goal in (KEEP_TREATMENT, KEEP_SERVICES):
        return KEEPING
    return FIXED_SUM if isinstance(asked.goal, dict) and SUM in asked.goal else REACHING
