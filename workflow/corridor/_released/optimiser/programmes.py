"""Turns money for each programme into a scenario, and a scenario into what it averts."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq

from corridor.base.errors import CheckError
from corridor.config.economics import AllocationSettings, Programme
from corridor.config.schema import Scenario
from corridor.economics.costing.economy import Economy
from corridor.economics.costing.trajectory import Trajectory
from corridor.engine.curves import Array

_STRETCHES = np.array([0, 0.01, 0.05, 0.15, 0.35, 0.65, 1])
# The whole budget moving in proportion is itself one way to use the money.
EVERY_LINE, SCALE = "every_line", "spending_scale"


@dataclass(frozen=True)
class Outcome:
    """Of one scenario, by draw."""

    course: Trajectory
    paid_for: Trajectory
    # A yearly sum with the same present value as its change to the ledger's total.
    cost: Array
    gain: Array


class Programmes:
    """For more money, or for a cut. Money is a yearly amount, and positive either way."""

    def __init__(self, economy: Economy, settings: AllocationSettings, *, is_cut: bool) -> None:
        self.economy, self.settings, self.is_cut = economy, settings, is_cut
        self.years = economy.costing.present(np.ones(economy.baseline.forecast_years))
        sign = -1 if is_cut else 1
        self.members = {}
        for name, programme in settings.programmes.items():
            end = programme.least if is_cut else programme.most
            if end is not None and sign * (end - self.usual_level(programme)) > 1e-9:
                self.members[name] = programme
        every_line = Programme(label="Every line in proportion", control=SCALE, most=2, least=0)
        self.members[EVERY_LINE] = every_line
        self._usual = np.array([self.usual_level(p) for p in self.members.values()])
        ends = [p.least if is_cut else p.most for p in self.members.values()]
        self._range = np.array(ends) - self._usual
        largest = max(sign * budget for budget in settings.budgets_usd_per_year)
        if largest > 0:
            # The budget's cost is a straight line in its scale, so its curve can be cut short.
            whole = abs(self.outcome(np.eye(len(ends))[-1], for_life=False).cost.mean())
            self._range[-1] *= min(largest / whole, 1 if is_cut else np.inf)

        # Each programme alone, at several stretches: what it costs, and what it gains.
        self.curves: list[tuple[Array, Array]] = []
        # Each curve's first step; and by objective, its gains by sum and draw.
        self.first_runs: list[Outcome] = []
        self.draw_gains: dict[str, list[Array]] = {"dalys": [], "infections": []}
        self._stretch_for, self._money_for, first_steps = [], [], []
        for index, programme in enumerate(self.members.values()):
            runs = [self.outcome(np.eye(len(ends))[index] * step) for step in _STRETCHES[1:]]
            money = np.array([0, *(sign * run.cost.mean() for run in runs)])
            rising = np.r_[True, money[1:] > np.maximum.accumulate(money)[:-1]]
            if rising.sum() < 2:
                raise CheckError(
                    f"Changing '{programme.label}' moves no money. Check its `most` and `least` "
                    "under allocation.programmes, and its unit cost."
                )
            gains = np.array([0, *(run.gain.mean() for run in runs)])
            self.curves.append((money[rising], gains[rising]))
            self.first_runs.append(runs[0])
            for objective, found in self.draw_gains.items():
                is_own = objective == settings.objective
                own = [r.gain if is_own else self.gain(r.course, economy, objective) for r in runs]
                found.append(np.array([np.zeros_like(own[0]), *own])[rising])
            self._stretch_for.append(PchipInterpolator(money[rising], _STRETCHES[rising]))
            self._money_for.append(PchipInterpolator(_STRETCHES[rising], money[rising]))
            first_steps.append(runs[0].gain / np.maximum(sign * runs[0].cost, 1e-9))
        self.most_money = np.array([money[-1] for money, _ in self.curves])
        self.first_choices = np.bincount(np.argmax(first_steps, axis=0), minlength=len(ends))

    def levels(self, stretches: Array) -> Array:
        return self._usual + stretches * self._range

    def controls(self, stretches: Array) -> dict[str, float]:
        levels = zip(self.members.values(), self.levels(stretches), stretches, strict=True)
        return {programme.control: float(level) for programme, level, stretch in levels if stretch}

    def outcome(self, stretches: Array, *, for_life: bool = True) -> Outcome:
        return self.outcome_of(self.controls(stretches), self.economy, for_life=for_life)

    def outcome_of(
        self, controls: dict[str, float], economy: Economy, *, for_life: bool = True
    ) -> Outcome:
        scenario = Scenario(
            start_year=economy.projector.settings.from_year,
            ramp_years=self.settings.ramp_years,
            set=controls | ({} if controls.keys() <= {SCALE} else self.settings.given),
        )
        course = economy.run(scenario, for_life=for_life)
        if economy is self.economy and np.isnan(course.infections).any():
            raise CheckError(
                f"The solver failed with {controls}. Lower `most` under allocation.programmes, "
                "or raise `forecast.steps_per_year`."
            )
        paid_for = economy.paid_for(scenario, course)
        cost = economy.costing.net_cost(course.within_forecast(), paid_for, economy.baseline)
        gain = self.gain(course, economy) if for_life else np.full(len(cost), np.nan)
        return Outcome(course, paid_for, cost / self.years, gain)

    def gain(self, course: Trajectory, economy: Economy, objective: str | None = None) -> Array:
        """DALYs to the end of life, or infections to the end of the forecast."""
        if (objective or self.settings.objective) == "dalys":
            dalys = economy.costing.lifetime_dalys
            before = self._baseline_dalys if economy is self.economy else dalys(economy.baseline)
            return before - dalys(course)
        end = course.forecast_years
        return (economy.baseline.infections[:, :end] - course.infections[:, :end]).sum(axis=1)

    def stretches(self, money: Array) -> Array:
        """How far each programme goes, from 0 to 1, on that money."""
        money = np.clip(money, 0, self.most_money)
        found = np.array([float(f(m)) for f, m in zip(self._stretch_for, money, strict=True)])
        controls = [programme.control for programme in self.members.values()]
        for shares in self.economy.model.exclusive_shares:
            sharing = [at for at, name in enumerate(controls) if name in shares and money[at] > 0]
            if len(sharing) > 1:
                found[sharing] = self._shared_stretches(sharing, money)
        return np.clip(found, 0, 1)

    def usual_level(self, programme: Programme) -> float:
        buys, baseline = self.economy.model.controls[programme.control].buys, self.economy.baseline
        if buys is None or buys.usual is not None:
            return buys.usual if buys and buys.usual is not None else 1
        users, could = (baseline.of(n, buys.users) for n in (f"{buys.of}_users", "could_use_prep"))
        return float((users / could)[:, -1].mean())

    @cached_property
    def _baseline_dalys(self) -> Array:
        return self.economy.costing.lifetime_dalys(self.economy.baseline)

    def _shared_stretches(self, sharing: list[int], money: Array) -> Array:
        """PrEP products reach the same women, so each costs what their joint coverage does."""
        ranges = np.abs(self._range[sharing])

        def bought(coverage: float) -> Array:
            at = np.clip(coverage / ranges, 1e-6, 1)
            per_stretch = [self._money_for[i](s) / s for i, s in zip(sharing, at, strict=True)]
            return money[sharing] / np.array(per_stretch)

        coverage = brentq(lambda c: bought(c) @ ranges - c, 0, 10 * len(sharing), xtol=1e-12)
        # Money beyond the widest coverage allowed buys nothing.
        return bought(coverage) * ranges.max() / max(coverage, ranges.max())
