"""All that a verdict needs to know of an option, draw by draw."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from corridor.economics.costing.economy import Economy
from corridor.economics.costing.trajectory import Trajectory
from corridor.engine.curves import Array

SHORT_HORIZON_YEARS = 20


class Gains(NamedTuple):
    """Against the baseline, with draws on the last axis. DALYs and dollars are discounted."""

    # To the end of life.
    dalys: Array
    net_cost: Array
    dalys_20_years: Array
    net_cost_20_years: Array
    # The part of the cost that is not a change in treatment.
    bought: Array
    # Averted within the forecast.
    infections: Array
    deaths: Array

    def map(self, change: Callable[[Array], Array]) -> "Gains":
        return Gains(*map(change, self))

    def shared(self, services: Array, health: Array, infections: Array) -> "Gains":
        """The part that falls to a place with these shares of the nation's."""
        bought = self.bought * services
        lifetime, short = (
            bought + (net - self.bought) * health for net in (self.net_cost, self.net_cost_20_years)
        )
        return Gains(
            self.dalys * health,
            lifetime,
            self.dalys_20_years * health,
            short,
            bought,
            self.infections * infections,
            self.deaths * health,
        )


def gains_of(
    economy: Economy, trajectory: Trajectory, paid_for: Trajectory, *, is_free: bool = False
) -> Gains:
    """With `is_free`, health pays only for the change in treatment."""
    costing, usual, end = economy.costing, economy.baseline, trajectory.forecast_years
    short = [own.first(SHORT_HORIZON_YEARS) for own in (trajectory, paid_for, usual)]
    bought = costing.purchases(trajectory, paid_for) * (not is_free)
    bought_soon = (
        bought if end <= SHORT_HORIZON_YEARS else costing.purchases(*short[:2]) * (not is_free)
    )
    return Gains(
        dalys=costing.lifetime_dalys(usual) - costing.lifetime_dalys(trajectory),
        net_cost=bought + np.subtract(*costing.treatment_changes(trajectory, paid_for, usual)),
        dalys_20_years=costing.dalys_so_far(short[2]) - costing.dalys_so_far(short[0]),
        net_cost_20_years=bought_soon + np.subtract(*costing.treatment_changes(*short)),
        bought=bought,
        infections=(usual.infections - trajectory.infections)[:, :end].sum(axis=1),
        deaths=(usual.deaths - trajectory.deaths)[:, :end].sum(axis=1),
    )
