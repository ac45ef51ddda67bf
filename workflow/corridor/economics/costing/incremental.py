"""Incremental costs and DALYs (Murray 1994) of one trajectory against another."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from corridor.base.errors import UnknownName, suggestion
from corridor.catalogue.products import PRODUCTS
from corridor.economics.costing.trajectory import Trajectory
from corridor.engine.curves import Array
from corridor.models.combined.programmes import PROGRAMMES

TREATMENT = "treatment"


@dataclass(frozen=True)
class Costing:
    """`prices` has (draws,) of every unit cost and weight, in one year's USD.

    `trajectory` is the scenario, and `paid_for` has its change in total spending alone.
    Results are (draws,), in USD or DALYs discounted to the first forecast year, unless said.
    """

    prices: Mapping[str, Array]
    discount_rate: float
    # By ages at death.
    years_left: Mapping[str, float]
    # By group: those whom today's testing finds in a year.
    diagnoses: Mapping[str, Array]
    # Whether testing is priced by those diagnoses, and not by the test.
    is_by_diagnosis: bool = False

    def present(self, yearly: Array) -> Array:
        """From (draws, years): the sum over years t of x / (1 + rate)^t."""
        return yearly @ (1 + self.discount_rate) ** -np.arange(yearly.shape[-1], dtype=float)

    def with_means_of(self, other: "Costing") -> "Costing":
        """For a few of its draws, whose own mean prices would be several percent out."""

        def scaled(own: Mapping[str, Array], whole: Mapping[str, Array]) -> dict[str, Array]:
            return {n: v * np.nanmean(whole[n]) / (v.mean() or 1) for n, v in own.items()}

        prices, diagnoses = (
            scaled(self.prices, other.prices),
            scaled(self.diagnoses, other.diagnoses),
        )
        return replace(self, prices=prices, diagnoses=diagnoses)

    def services(self, trajectory: Trajectory) -> dict[str, Array]:
        """Every line of the ledger but treatment itself: (draws, forecast years), undiscounted."""
        within = trajectory.within_forecast()
        return {name: programme.cost(within, self) for name, programme in PROGRAMMES.items()}

    def all_services(self, trajectory: Trajectory) -> Array:
        return np.sum(list(self.services(trajectory).values()), axis=0)

    def treatment(self, trajectory: Trajectory) -> Array:
        """(draws, forecast years), undiscounted."""
        return self.price("art") * sum(trajectory.within_forecast().years_on_art.values())

    def treatment_changes(
        self, trajectory: Trajectory, paid_for: Trajectory, baseline: Trajectory
    ) -> tuple[Array, Array]:
        """The cost where a group has more on treatment, and the saving where it has fewer.

        A change in total spending pays for the treatment that it brings, until the forecast ends.
        """
        end, more, fewer = trajectory.forecast_years, [], []
        covered, usual = paid_for.years_on_art, baseline.years_on_art
        for who, years in trajectory.years_on_art.items():
            later = usual[who][:, end : years.shape[1]]
            change = years - np.hstack([covered[who][:, :end], later])
            more.append(self.present(np.maximum(change, 0)))
            fewer.append(self.present(np.maximum(-change, 0)))
        return self.prices["art"] * np.sum(more, axis=0), self.prices["art"] * np.sum(fewer, axis=0)

    def purchases(self, trajectory: Trajectory, paid_for: Trajectory) -> Array:
        """The change in total spending, and the services that are bought on top of it."""
        own, covered = map(self.all_services, (trajectory, paid_for))
        return self.present(trajectory.spending_change + own - covered)

    def net_cost(self, trajectory: Trajectory, paid_for: Trajectory, baseline: Trajectory) -> Array:
        more, saved = self.treatment_changes(trajectory, paid_for, baseline)
        return self.purchases(trajectory, paid_for) + more - saved

    def prep_years(self, trajectory: Trajectory, reference: Trajectory) -> dict[str, Array]:
        def users(of: Trajectory, product: str) -> Array:
            return self.present(np.sum(list(of.by_group(f"{product}_users").values()), axis=0))

        return {
            product: users(trajectory, product) - users(reference, product) for product in PRODUCTS
        }

    def dalys(self, trajectory: Trajectory) -> Array:
        """Years lived with disability, and years of life lost, within the forecast alone."""
        return self.dalys_so_far(trajectory.within_forecast())

    def dalys_so_far(self, trajectory: Trajectory) -> Array:
        """Those that fall within its own years."""
        lived = self._years_in_poor_health(trajectory)
        lost, missing = np.empty_like(lived), np.zeros(len(lived))
        for year, deaths in enumerate(np.sum(list(self._deaths(trajectory).values()), axis=0).T):
            # A death comes at mid-year on average, and some would since have died anyway.
            lost[:, year] = missing + deaths / 2
            missing = (missing + deaths) * np.exp(-self.prices["other_death_rate"])
        return self.present(lived + lost)

    def lifetime_dalys(self, trajectory: Trajectory) -> Array:
        """A death with L years left loses (1 - exp(-r L)) / r, where r = log(1 + rate)."""
        rate = np.log1p(self.discount_rate)
        worth = {a: -np.expm1(-rate * n) / rate if rate else n for a, n in self.years_left.items()}
        lost = sum(worth[ages] * deaths for ages, deaths in self._deaths(trajectory).items())
        return self.present(self._years_in_poor_health(trajectory) + lost)

    def price(self, name: str) -> Array:
        """A unit cost or a weight as (draws, 1), to multiply arrays by draw and year."""
        if name not in self.prices:
            raise UnknownName(f"there is no unit cost '{name}'. {suggestion(name, self.prices)}")
        return self.prices[name][:, None]

    def _deaths(self, trajectory: Trajectory) -> dict[str, Array]:
        excess = trajectory.by_group("excess_deaths")
        return {ages: n + excess[ages] for ages, n in trajectory.by_group("aids_deaths").items()}

    def _years_in_poor_health(self, trajectory: Trajectory) -> Array:
        weight, on_art = self.price, trajectory.years_on_art
        untreated_children = trajectory.of("plhiv", "children") - on_art["children"]
        ill = trajectory.of("with_symptoms", "adults") + untreated_children
        return (
            weight("disability_with_symptoms") * ill
            + weight("disability_with_aids") * trajectory.of("with_aids", "adults")
            + weight("disability_on_art") * sum(on_art.values())
        )
