"""A plan's money: what is promised, and what it adds."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from corridor.catalogue.payers import GLOBAL_FUND
from corridor.config.schema import Scenario
from corridor.economics.costing.economy import Economy
from corridor.economics.costing.gains import Gains, gains_of
from corridor.economics.costing.incremental import TREATMENT
from corridor.economics.costing.ledger import Ledger
from corridor.engine.curves import Array
from corridor.models.combined.funding import PARTS
from corridor.models.combined.programmes.declaration import PROGRAMMES
from corridor.plans.plan import EXTRA

PLEDGE = "pledged_extra_domestic_health_spending"
# Below this many dollars a year, a line is rounding.
_NOTHING = 1


@dataclass
class Spending:
    """One scenario's, as means by forecast year, in that year's dollars."""

    economy: Economy
    scenario: Scenario
    for_life: bool = False

    def __post_init__(self) -> None:
        self.trajectory = self.economy.run(self.scenario, for_life=self.for_life)
        self.paid_for = self.economy.paid_for(self.scenario, self.trajectory)
        self.years = list(self.economy.projector.years[1:])

    @cached_property
    def gains(self) -> Gains:
        return gains_of(self.economy, self.trajectory, self.paid_for)

    @cached_property
    def bought(self) -> pd.DataFrame:
        """On top of its budget, with a column for each part of a cut and each line of the
        ledger."""
        costing = self.economy.costing
        own, covered = (
            {TREATMENT: costing.treatment(run), **costing.services(run)}
            for run in (self.trajectory, self.paid_for)
        )
        found = {line: own[line] - covered[line] for line in own}
        for part, usd in self.trajectory.by_group("bought_back").items():
            found[part] = found.get(part, 0) + usd
        return pd.DataFrame({name: self._mean(usd) for name, usd in found.items()}, self.years)

    def promised(self, ledger: Ledger) -> pd.DataFrame:
        """Its ledger, with the Global Fund's share of other donors' money in every line."""
        rows = ledger.of_scenario(self.trajectory, self.paid_for, self.scenario.paid_by).drop(
            columns="status"
        )
        is_other = rows["payer"] == "other_donors"
        fund = pd.Series(self._mean(self.trajectory.of("paid", GLOBAL_FUND.name)), self.years)
        share = (fund / rows[is_other].groupby("year")["usd"].sum().clip(lower=1)).clip(upper=1)
        of_fund = rows["usd"] * rows["year"].map(share) * is_other
        both = [
            rows.assign(usd=rows["usd"] - of_fund),
            rows.assign(payer=GLOBAL_FUND.name, usd=of_fund)[is_other],
        ]
        return pd.concat(both).sort_index(kind="stable")

    def _mean(self, usd: Array) -> Array:
        return np.nanmean(usd, axis=0) * [*map(self.economy.price_level, self.years)]


def extra_table(plan: Spending, promised: Spending) -> pd.DataFrame:
    """A line is below 0 where the plan saves, as on treatment after prevention."""
    added = plan.bought - promised.bought
    added = added.loc[:, added.abs().max() > _NOTHING]
    labels = (
        {TREATMENT: "Treatment"}
        | {name: own.label for name, own in PROGRAMMES.items()}
        | {"prep": "PrEP"}
        | PARTS
    )
    rows = [(year, name, labels[name], usd) for (year, name), usd in added.stack().items()]
    return pd.DataFrame(rows, columns=["year", "programme", "label", "usd"]).astype({"usd": float})


def money_table(promised: pd.DataFrame, extra: pd.DataFrame, paid_by: str | None) -> pd.DataFrame:
    rows = pd.concat([promised, extra.assign(payer=paid_by or EXTRA)] if len(extra) else [promised])
    return (
        rows.groupby(["year", "programme", "payer"], sort=False)["usd"]
        .sum()
        .reset_index()
        .sort_values("year", kind="stable")
    )


def fiscal_years(kes: pd.Series, figures: pd.DataFrame) -> pd.DataFrame:
    """`kes` is by calendar year, and each is spent evenly. The first and last are half years."""
    rows = figures[(figures["indicator"] == PLEDGE) & (figures["unit"] == "KES")]
    pledged = dict(zip(rows["year"], rows["value"], strict=True))
    return pd.DataFrame(
        [
            (
                f"{year}/{(year + 1) % 100:02}",
                (kes.get(year, 0) + kes.get(year + 1, 0)) / 2,
                pledged.get(year, np.nan),
            )
            for year in range(kes.index[0] - 1, kes.index[-1] + 1)
        ],
        columns=["fiscal_year", "extra_kes", "pledged_kes"],
    )
