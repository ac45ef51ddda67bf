"""ledger.csv: every year's spending by programme and payer, in that year's dollars.

Each programme costs its unit costs times what the model delivers. The rest of a payer's money is
`unexplained`. That line is what is left over: it takes the first dollars of a cut that treatment
would otherwise lose, and it gets its share of a rise, for which the model gives no benefit.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from corridor.catalogue.payers import ASSUMED, DONORS, GLOBAL_FUND, PAYERS, REPORTED
from corridor.economics.costing.economy import Economy
from corridor.economics.costing.incremental import TREATMENT
from corridor.economics.costing.trajectory import Trajectory
from corridor.engine.curves import Array, Curve
from corridor.models.combined.payers import UnmetReport, payer_history, unmet_reports
from corridor.models.combined.programmes import PROGRAMMES

UNEXPLAINED, RECONCILED = "unexplained", "reconciled"
# No report splits spending by programme, so no line is observed.
MODELLED, RESIDUAL = "unit cost times a count", "what is left over"
_LABELS = {TREATMENT: "Treatment", UNEXPLAINED: "Not explained by unit costs"}
_IS_DONOR = np.array([payer in DONORS for payer in PAYERS])


class Ledger:
    def __init__(self, economy: Economy) -> None:
        self.economy = economy
        assumed = {
            n: Curve.through(c.points) for n, c in economy.stored.settings.assumptions.items()
        }
        self._known = payer_history(
            economy.evidence, assumed["early_spending"], assumed["private_share"]
        )
        self.reconciliation = pd.DataFrame(
            sorted(unmet_reports(economy.evidence, self._known)), columns=UnmetReport._fields
        )
        self._status = {int(t): REPORTED for t in economy.evidence.series("spending", "all_ages")}
        unmet = self.reconciliation.query("indicator == 'spending'")["year"]
        self._status |= dict.fromkeys(unmet, RECONCILED)
        self.years = range(min(self._status), economy.projector.years.stop)
        value = dict(zip(economy.model.parameters, economy.projector.sets.T, strict=True))
        self._tilts = {
            n: float(np.median(value[own.donor_tilt]))
            for n, own in PROGRAMMES.items()
            if own.donor_tilt
        }
        ratios = value["donor_treatment_share"] / value["domestic_treatment_share"]
        self._treatment_tilt = float(np.median(ratios))

    def payers(self) -> pd.DataFrame:
        """The baseline's sums, each with its kind of evidence."""
        rows = []
        for year in self.years:
            for payer, sums in self._known.items():
                usd, evidence = sums.get(year + 0.5) or (sums[max(sums)].usd, ASSUMED)
                rows.append({"year": year, "payer": payer, "usd": usd, "evidence": evidence})
        return pd.DataFrame(rows)

    def of_baseline(self) -> pd.DataFrame:
        trajectory = self.economy.history(self.years[0])
        return self._table(self.years, trajectory, trajectory, trajectory)

    def of_scenario(
        self, trajectory: Trajectory, paid_for: Trajectory, paid_by: str = "government"
    ) -> pd.DataFrame:
        """What it buys on top of its budget is charged to that payer."""
        return self._table(
            self.economy.projector.years[1:], trajectory, paid_for, self.economy.baseline, paid_by
        )

    def totals(self, trajectory: Trajectory, paid_for: Trajectory) -> Array:
        """All spending, as (draws, forecast years). The ledger's rows add up to its mean."""
        years = list(self.economy.projector.years[1:])
        usual = self.payers().groupby("year")["usd"].sum()[years].to_numpy()
        bought = sum(self._lines(trajectory).values()) - sum(self._lines(paid_for).values())
        return usual + (trajectory.spending_change + bought) * [
            *map(self.economy.price_level, years)
        ]

    def _table(
        self,
        years: range,
        trajectory: Trajectory,
        paid_for: Trajectory,
        usual: Trajectory,
        paid_by: str = "government",
    ) -> pd.DataFrame:
        costing = self.economy.costing
        levels = np.array([self.economy.price_level(year) for year in years])
        own, covered = (self._lines(c) for c in (trajectory, paid_for))
        # When its money falls, clinics keep people on treatment for less before they lose any.
        money, before = (c.of("treatment_money", "all_ages") for c in (paid_for, usual))
        full = covered[TREATMENT]
        squeezed = np.minimum(full, np.maximum(money, full * money / np.maximum(before, 1)))
        bought = np.nanmean(sum(own.values()) - sum(covered.values()), axis=0)
        own[TREATMENT] = costing.treatment(trajectory) - (full - squeezed)
        lines = {line: np.nanmean(cost, axis=0) * levels for line, cost in own.items()}

        sums = self.payers().pivot(index="year", columns="payer", values="usd")
        totals = sums.loc[list(years), list(PAYERS)].to_numpy(copy=True)
        for index, payer in enumerate(PAYERS):
            totals[:, index] += np.nanmean(trajectory.of("spending_change", payer), axis=0) * levels
        totals[:, PAYERS.index("other_donors" if paid_by == GLOBAL_FUND.name else paid_by)] += (
            bought * levels
        )
        rows = [
            (year, line, payer, usd, self._status.get(year, ASSUMED))
            for at, year in enumerate(years)
            for line, split in self.split({n: c[at] for n, c in lines.items()}, totals[at]).items()
            for payer, usd in zip(PAYERS, split, strict=True)
        ]
        return pd.DataFrame(rows, columns=["year", "programme", "payer", "usd", "status"])

    def _lines(self, trajectory: Trajectory) -> dict[str, Array]:
        costing = self.economy.costing
        return {TREATMENT: costing.treatment(trajectory), **costing.services(trajectory)}

    def split(self, lines: Mapping[str, float], totals: Array) -> dict[str, Array]:
        """No payer pays more than it has: what one cannot, the others do, or the line shrinks."""
        totals = np.maximum(totals, 0)
        tilts = np.array([self._tilts.get(line, self._treatment_tilt) for line in lines])
        weights = np.where(_IS_DONOR, tilts[:, None], 1) * totals
        costs = np.array(list(lines.values()))
        costs = costs * min(1, totals.sum() / max(costs.sum(), 1))
        paid = costs[:, None] * weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-9)
        paid *= np.minimum(1, totals / np.maximum(paid.sum(axis=0), 1e-9))
        room = np.maximum(totals - paid.sum(axis=0), 0)
        paid += np.outer(costs - paid.sum(axis=1), room / max(room.sum(), 1e-9))
        left = np.maximum(totals - paid.sum(axis=0), 0)
        return dict(zip(lines, np.maximum(paid, 0), strict=True)) | {UNEXPLAINED: left}


def by_programme(accounts: pd.DataFrame, year: int) -> pd.DataFrame:
    rows = accounts[accounts["year"] == year]
    rows = rows.assign(from_donors=rows["usd"] * rows["payer"].isin(DONORS))
    sums = rows.groupby(["year", "programme"], sort=False)[["usd", "from_donors"]].sum()
    donor_share = sums.pop("from_donors") / sums["usd"].clip(lower=1)
    lines = sums.assign(
        share=sums["usd"] / sums["usd"].sum(), donor_share=donor_share
    ).reset_index()
    labels = _LABELS | {name: programme.label for name, programme in PROGRAMMES.items()}
    basis = np.where(lines["programme"] == UNEXPLAINED, RESIDUAL, MODELLED)
    return lines.assign(basis=basis, label=lines["programme"].map(labels))
