"""Runs each programme alone at several scale-ups, to give its curve; and several together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from corridor.base.errors import CheckError
from corridor.config.economics import AllocationSettings, Programme
from corridor.config.schema import Scenario
from corridor.counties.apportionment import county_weights_of
from corridor.economics.costing.economy import Economy
from corridor.economics.costing.gains import Gains, gains_of
from corridor.economics.costing.trajectory import Trajectory
from corridor.economics.decisions.responses import Response
from corridor.engine.curves import Array
from corridor.models.combined.programmes.declaration import national_controls, programme_of

SCALE_UPS, FEW_SCALE_UPS = (0.03, 0.12, 0.3, 0.6, 1.0), (0.1, 0.4, 1.0)
# The whole budget moving in proportion is itself one way to use the money.
EVERY_LINE, SCALE = "every_line", "spending_scale"
_MOST_FAILED = 0.01


@dataclass(frozen=True)
class Outcome:
    """Of one scenario, by draw."""

    trajectory: Trajectory
    paid_for: Trajectory
    # A yearly sum with the same present value as its change to the ledger's total.
    cost: Array
    gains: Gains


class Programmes:
    """For more money, or for a cut."""

    def __init__(self, economy: Economy, settings: AllocationSettings, *, is_cut: bool) -> None:
        self.economy, self.settings, self.is_cut = economy, settings, is_cut
        self.years = economy.costing.present(np.ones(economy.baseline.forecast_years))
        sign = -1 if is_cut else 1
        self.members = {}
        for name, programme in settings.programmes.items():
            end = programme.least if is_cut else programme.most
            if end is not None and sign * (end - self.usual_level(programme)) > 1e-9:
                self.members[name] = programme
        # Its curve need go no further than the largest budget.
        whole = economy.projector.setting.inputs["last_spending"].values[0]
        reach = (
            1.5
            * max(*(sign * budget for budget in settings.budgets_usd_per_year), 0.01 * whole)
            / whole
        )
        label = "Every line in proportion"
        self.members[EVERY_LINE] = Programme(
            label=label, control=SCALE, most=1 + reach, least=max(0, 1 - reach)
        )

    def responses(self, scale_ups: Sequence[float] = SCALE_UPS) -> list[Response]:
        return [self.response(name, scale_ups) for name in self.members]

    def response(self, name: str, scale_ups: Sequence[float]) -> Response:
        programme, model = self.members[name], self.economy.model
        usual, limit = (
            self.usual_level(programme),
            programme.least or 0 if self.is_cut else programme.most,
        )
        money, people, gains = [0.0], [0.0], []
        for scale_up in scale_ups:
            run = self.outcome_of({programme.control: usual + scale_up * (limit - usual)})
            money.append(np.nanmean(run.cost) * (-1 if self.is_cut else 1))
            people.append(self._people(programme, run.trajectory))
            # A rare draw that the solver rejects is given the mean.
            gains.append(
                run.gains.map(lambda draws: np.nan_to_num(draws, nan=float(np.nanmean(draws))))
            )
        rising = np.r_[True, np.diff(np.maximum.accumulate(money)) > 1e-6 * max(money)]
        if rising.sum() < 2:
            raise CheckError(
                f"Changing '{programme.label}' moves no money. Check its `most` and `least` "
                "under allocation.programmes, and its unit cost."
            )
        control = model.controls[programme.control]
        is_prep = control.buys and control.buys.service == "prep"
        return Response(
            programme=name,
            label=programme.label,
            control=programme.control,
            is_cut=self.is_cut,
            usual=usual,
            limit=limit,
            county_weights=()
            if national_controls(model, [programme.control])
            else county_weights_of(control),
            product=control.buys.of if control.buys and is_prep else "",
            users=control.buys.users if control.buys else "",
            scale_ups=np.array([0, *scale_ups])[rising],
            money=np.array(money)[rising],
            people=np.array(people)[rising],
            gains=Gains(*np.stack([0 * np.array(gains[0]), *gains], axis=1)[:, rising]),
        )

    def scenario(self, controls: Mapping[str, float]) -> Scenario:
        levels = dict(controls)
        for shares in self.economy.model.exclusive_shares:
            # PrEP's products reach the same people.
            total = sum(levels.get(name, 0) for name in shares)
            levels |= {
                name: levels[name] / total for name in shares if name in levels and total > 1
            }
        return Scenario(
            start_year=self.economy.projector.settings.from_year,
            ramp_years=self.settings.ramp_years,
            set=levels | ({} if levels.keys() <= {SCALE} else self.settings.given),
        )

    def outcome_of(self, controls: Mapping[str, float]) -> Outcome:
        economy, scenario = self.economy, self.scenario(controls)
        trajectory = economy.run(scenario)
        if np.isnan(trajectory.infections.sum(axis=1)).mean() > _MOST_FAILED:
            raise CheckError(
                f"The solver failed with {controls}. Lower `most` under allocation.programmes, "
                "or raise `forecast.steps_per_year`."
            )
        paid_for = economy.paid_for(scenario, trajectory)
        gains = gains_of(economy, trajectory, paid_for)
        more, saved = economy.costing.treatment_changes(
            trajectory.within_forecast(), paid_for, economy.baseline
        )
        return Outcome(trajectory, paid_for, (gains.bought + more - saved) / self.years, gains)

    def usual_level(self, programme: Programme) -> float:
        buys, baseline = self.economy.model.controls[programme.control].buys, self.economy.baseline
        if buys is None or buys.usual is not None:
            return buys.usual if buys and buys.usual is not None else 1
        users, could = (baseline.of(n, buys.users) for n in (f"{buys.of}_users", "could_use_prep"))
        return float(np.nanmean((users / could)[:, -1]))

    def _people(self, programme: Programme, trajectory: Trajectory) -> float:
        """The further people served in the first year at full pace."""
        buys, costing = self.economy.model.controls[programme.control].buys, self.economy.costing
        line, year = (
            buys and programme_of(buys),
            min(int(np.ceil(self.settings.ramp_years)), trajectory.forecast_years - 1),
        )
        units = replace(
            costing, prices={name: np.ones_like(own) for name, own in costing.prices.items()}
        )

        def served(own: Trajectory) -> float:
            if not line:
                return float(np.nanmean(np.sum([*own.years_on_art.values()], axis=0)[:, year]))
            return float(
                np.nanmean((line.reaches(own) if line.reaches else line.cost(own, units))[:, year])
            )

        after, before = (
            served(own.within_forecast()) for own in (trajectory, self.economy.baseline)
        )
        # More effort for the same people cannot reach more of them than there are.
        return abs(after - before) if line and line.reaches else min(abs(after - before), before)
