"""The sums: what one course costs and gains over another, for each draw."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from corridor.economics.volumes import Service, Volumes
from corridor.engine.curves import Array


@dataclass(frozen=True)
class Costing:
    """`prices` has a draw of every unit cost and weight. Sums are discounted to year one."""

    prices: Mapping[str, Array]
    discount_rate: float

    def present(self, yearly: Array) -> Array:
        return yearly @ (1 + self.discount_rate) ** -np.arange(yearly.shape[-1], dtype=float)

    def reach(self, start: Array | float, end: Array) -> Array:
        """The average cost of reaching people between two shares, over that of the first person.

        The next person costs 1 + (last_person_ratio - 1) x share squared.
        """
        steepness = self.prices["last_person_ratio"][:, None] - 1
        return 1 + steepness * (start**2 + start * end + end**2) / 3

    def circumcision(self, course: Volumes, reference: Volumes) -> Array:
        more, fewer = self._changes(course.circumcision, reference.circumcision)
        return self.prices["circumcision"] * (more - fewer)

    def treatment(self, course: Volumes, reference: Volumes) -> tuple[Array, Array]:
        """The cost where a group has more on treatment, and the saving where it has fewer."""
        more, fewer = self._changes(course.treatment, reference.treatment)
        return self.prices["art"] * more, self.prices["art"] * fewer

    def finding(self, course: Volumes, reference: Volumes) -> Array:
        """Starting people twice as fast takes twice the search, though fewer are left to find."""
        efforts = [
            starts * (course.treatment_pace[group] - reference.treatment_pace[group])
            for group, starts in reference.art_starts.items()
        ]
        return self.prices["finding"] * self.present(np.sum(efforts, axis=0))

    def prep_delivery(self, course: Volumes, reference: Volumes) -> Array:
        reach = self.reach(reference.prep_coverage, course.prep_coverage)
        costs = [
            self.prices[f"{product}_delivery"]
            * self.present((users - reference.prep_users[product]) * reach)
            for product, users in course.prep_users.items()
        ]
        return np.sum(costs, axis=0)

    def prep_years(self, course: Volumes, reference: Volumes) -> dict[str, Array]:
        return {
            p: self.present(users - reference.prep_users[p])
            for p, users in course.prep_users.items()
        }

    def prep(self, course: Volumes, reference: Volumes) -> Array:
        years = self.prep_years(course, reference)
        products = sum(self.prices[f"{product}_product"] * years[product] for product in years)
        return products + self.prep_delivery(course, reference)

    def dalys(self, course: Volumes) -> Array:
        """Years lived in poor health, and years lost, within the forecast alone."""
        price = {name: values[:, None] for name, values in self.prices.items()}
        lived = (
            price["disability_with_symptoms"] * course.with_symptoms
            + price["disability_with_aids"] * course.with_aids
            + price["disability_on_art"] * course.years_on_art
        )
        lost, missing = np.empty_like(lived), np.zeros(len(lived))
        for year, deaths in enumerate(course.deaths.T):
            # A death comes at mid-year on average, and some would since have died anyway.
            lost[:, year] = missing + deaths / 2
            missing = (missing + deaths) * np.exp(-self.prices["other_death_rate"])
        return self.present(lived + lost)

    def _changes(
        self, course: dict[str, Service], reference: dict[str, Service]
    ) -> tuple[Array, Array]:
        more, fewer = [], []
        for group, service in course.items():
            change = service.volume - reference[group].volume
            gap_closed = np.clip(1 - service.unreached / reference[group].unreached, 0, 1)
            more.append(self.present(np.maximum(change, 0) * self.reach(0.0, gap_closed)))
            fewer.append(self.present(np.maximum(-change, 0)))
        return np.sum(more, axis=0), np.sum(fewer, axis=0)
