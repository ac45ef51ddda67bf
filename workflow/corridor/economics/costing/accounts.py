"""One scenario's rows of expected.csv, of the ledger, and of `spending` in the forecast."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from corridor.calibration.intervals import with_mean
from corridor.catalogue.tables import columns_of
from corridor.config.schema import Scenario
from corridor.economics.costing.appraisal import outcomes
from corridor.economics.costing.economy import Economy
from corridor.economics.costing.expected import expected_rows
from corridor.economics.costing.ledger import Ledger
from corridor.scenarios.levers import lever_of


@dataclass
class Accounts:
    name: str
    scenario: Scenario
    economy: Economy
    ledger: Ledger

    def __post_init__(self) -> None:
        economy, self.trajectory = self.economy, self.economy.run(self.scenario)
        self.paid_for = economy.paid_for(self.scenario, self.trajectory)
        self.is_free = not lever_of(economy.model, self.scenario)[1].paid_by_health
        self.dalys, self.net_cost = economy.benefit(
            self.trajectory, self.paid_for, is_free=self.is_free
        )
        self.outcomes = outcomes(
            economy, self.trajectory.within_forecast(), self.paid_for, is_free=self.is_free
        )

    def expected(self) -> pd.DataFrame:
        threshold = self.economy.settings.threshold_usd_per_daly.value
        rows = expected_rows(
            self.outcomes, self.dalys, self.net_cost, threshold, is_free=self.is_free
        )
        return pd.DataFrame(rows).assign(scenario=self.name)[columns_of("expected")]

    def lines(self) -> pd.DataFrame:
        table = self.ledger.of_scenario(self.trajectory, self.paid_for, self.scenario.paid_by)
        return table.assign(scenario=self.name)[columns_of("ledger")]

    def spending(self) -> pd.DataFrame:
        """Its middle value is the mean, so that it is the ledger's total."""
        totals = self.ledger.totals(self.trajectory, self.paid_for)
        found = with_mean(totals[np.isfinite(totals).all(axis=1)])
        ends = {
            "lower": np.minimum(found["lower"], found["mean"]),
            "upper": np.maximum(found["upper"], found["mean"]),
        }
        years = self.economy.projector.years[1:]
        return pd.DataFrame({"scenario": self.name, "year": years, "median": found["mean"]} | ends)
