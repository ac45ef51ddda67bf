"""A plan's targets, the quantities that they use, and the gap between them and what is promised."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from corridor.calibration.intervals import with_mean
from corridor.catalogue.areas import county_names
from corridor.catalogue.observations import COUNTRY
from corridor.catalogue.tables.plans import COVERED_BY, SERVICE_LABELS
from corridor.config.plans import PlanningSettings
from corridor.config.schema import Scenario
from corridor.engine.curves import Array
from corridor.plans.services import Outputs, items_of, outputs_for
from corridor.plans.starting_points import StartingPoint
from corridor.scenarios.projection import Projector

# Fewer people than this in every year is no target.
_NOBODY = 0.5


class Delivered:
    """What one scenario delivers, as clinics would count it."""

    def __init__(
        self, projector: Projector, points: Sequence[StartingPoint], scenario: Scenario
    ) -> None:
        wanted = [*outputs_for([own.target for own in points]), *(own.output for own in points)]
        projector = projector.with_outputs(list(dict.fromkeys(wanted)))
        solution, self.years = projector.run(scenario), list(projector.years[1:])
        self.solved = ~solution.failed & np.isfinite([own.factor for own in points]).all(axis=0)
        self.outputs: Outputs = {
            key: values[self.solved] for key, values in projector.by_output(solution).items()
        }
        self.points = [
            own for own in points if self.counted(own)[:, 1:].mean(axis=0).max() >= _NOBODY
        ]

    def counted(self, point: StartingPoint) -> Array:
        """(draws, years), from the year before the forecast."""
        return self.outputs[point.output] * point.factor[self.solved, None]

    def targets(self) -> pd.DataFrame:
        tables = []
        for own in self.points:
            last = dict(
                zip(
                    [COUNTRY, *county_names()], [own.counted[0], *own.county_counts[0]], strict=True
                )
            )
            rows = self._by_area(own, self.counted(own)[:, 1:])
            tables.append(
                rows.assign(
                    indicator=own.target.indicator,
                    population=own.target.population,
                    last_counted=rows["area"].map(last),
                )
            )
        return pd.concat(tables)

    def quantities(self, settings: PlanningSettings) -> pd.DataFrame:
        tables = [
            self._by_area(
                own, settings.rates[item.rate].value * item.used_by(self.counted(own), self.outputs)
            ).assign(item=item.name, population=own.target.population, unit=item.unit)
            for own in self.points
            for item in items_of(own.target)
        ]
        table = pd.concat(tables)
        return table.assign(with_buffer=table["value"] * (1 + settings.buffer))

    def gaps(
        self, promised: "Delivered", ledger: pd.DataFrame, paid_by: str | None
    ) -> pd.DataFrame:
        """Those whom the promised money serves are shared among the payers as its line of the
        ledger is."""
        return pd.concat(self._gaps(promised, ledger, paid_by)).sort_values("year", kind="stable")

    def _gaps(
        self, promised: "Delivered", ledger: pd.DataFrame, paid_by: str | None
    ) -> Iterator[pd.DataFrame]:
        def column(payer: str) -> str:
            return payer if payer in COVERED_BY else COVERED_BY[-1]

        def mean(values: Array) -> Array:
            return values[:, 1:].mean(axis=0)

        for service in SERVICE_LABELS:
            if not (points := [own for own in self.points if own.target.service == service]):
                continue
            target, served = (
                sum(mean(run.counted(own)) for own in points) for run in (self, promised)
            )
            covered = np.minimum(target, served)
            paid = ledger[ledger["programme"] == points[0].target.line]
            paid = (
                paid.groupby(["year", paid["payer"].map(column)])["usd"]
                .sum()
                .unstack()[list(COVERED_BY)]
            )
            table = paid.div(paid.sum(axis=1).clip(lower=1e-9), axis=0).mul(covered, axis=0)
            gap = (target - table.sum(axis=1)).clip(lower=0)
            if paid_by:
                table[column(paid_by)] += gap
                gap *= 0
            # Products share their audience, which is counted once.
            unserved = np.sum([mean(own.target.unserved(self.outputs)) for own in points], axis=0)
            needs = [own.target.need for own in points]
            unserved -= sum(
                mean(self.outputs[need]) * (needs.count(need) - 1) for need in set(needs)
            )
            yield table.assign(
                service=service, need=target + np.maximum(unserved, 0), target=target, gap=gap
            ).reset_index()

    def _by_area(self, point: StartingPoint, values: Array) -> pd.DataFrame:
        """A county's mean is its mean share of the nation's, so that they add up."""
        areas, shares = [COUNTRY], np.ones((len(values), 1))
        if point.county_shares is not None:
            own = point.county_shares[self.solved]
            has_any = own.any(axis=0)
            areas += list(np.array(county_names())[has_any])
            shares = np.hstack([shares, own[:, has_any]])
        ends = with_mean((shares[:, :, None] * values[:, None]).reshape(len(values), -1))
        means = np.outer(shares.mean(axis=0), values.mean(axis=0)).ravel()
        return pd.DataFrame(
            {
                "area": np.repeat(areas, len(self.years)),
                "year": self.years * len(areas),
                "value": means,
                "lower": np.minimum(ends["lower"], means),
                "upper": np.maximum(ends["upper"], means),
            }
        )
