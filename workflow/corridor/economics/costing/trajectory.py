"""What one scenario delivers, and the health that follows, year by year."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from corridor.base.errors import UnknownName, suggestion
from corridor.catalogue.products import PRODUCTS
from corridor.engine.curves import Array
from corridor.engine.declaration import WORKING, Model
from corridor.populations.declaration import KEY_POPULATIONS

Key = tuple[str, ...]
_HEALTH: list[Key] = [
    *((what, "all_ages") for what in ("new_infections", "aids_deaths")),
    *((what, "adults") for what in ("with_symptoms", "with_aids")),
    ("plhiv", "children"),
]
_HEALTH_BY_GROUP = ("on_art", "aids_deaths", "excess_deaths")


def health_outputs(model: Model) -> list[Key]:
    """Those that are followed past the forecast."""
    working = (key for key in model.reported if key.age == WORKING)
    return [*_HEALTH, *(key for key in working if key.indicator in _HEALTH_BY_GROUP)]


def all_outputs(model: Model) -> list[Key]:
    working = [key for key in model.reported if key.age == WORKING]
    sizes = [*(("population_size", who) for who in KEY_POPULATIONS), ("circumcisions", "men")]
    return [*_HEALTH, *(key for key in sizes if key in model.outputs), *working]


@dataclass(frozen=True)
class Trajectory:
    """Arrays are (draws, years), in people or people a year. A rejected draw is NaN throughout.

    They start a year early, so that a year-end count can be averaged over the first year.
    Health may run on past the services, which end with the forecast.
    """

    outputs: Mapping[Key, Array]
    forecast_years: int

    def of(self, what: str, who: str) -> Array:
        return self._with_year_before(what, who)[:, 1:]

    def rise(self, what: str, who: str) -> Array:
        """From the year before."""
        values = self._with_year_before(what, who)
        return values[:, 1:] - values[:, :-1]

    def _with_year_before(self, what: str, who: str) -> Array:
        key = (what, who) if (what, who) in self.outputs else (what, who, WORKING)
        if key not in self.outputs:
            known = [f"{own[0]}, {own[1]}" for own in self.outputs]
            asked = f"{what}, {who}"
            raise UnknownName(f"there is no output '{asked}'. {suggestion(asked, known)}")
        return self.outputs[key]

    def by_group(self, what: str) -> dict[str, Array]:
        """The groups do not overlap."""
        return {
            k[1]: v[:, 1:] for k, v in self.outputs.items() if k[0] == what and k[-1] == WORKING
        }

    @property
    def infections(self) -> Array:
        return self.of("new_infections", "all_ages")

    @property
    def deaths(self) -> Array:
        return self.of("aids_deaths", "all_ages")

    @cached_property
    def years_on_art(self) -> dict[str, Array]:
        counts = {who: self.outputs["on_art", who, WORKING] for who in self.by_group("on_art")}
        return {who: (count[:, 1:] + count[:, :-1]) / 2 for who, count in counts.items()}

    @property
    def spending_change(self) -> Array:
        return np.sum(list(self.by_group("spending_change").values()), axis=0)

    def crowded_users(self, product: str, who: str) -> Array:
        """Its users, each counted by the square of all PrEP's coverage where she lives."""
        return self._crowded_users(product, who)[:, 1:]

    def with_crowding(self) -> dict[Key, Array]:
        """The outputs, with `crowded_users` among them, so that they can be added over counties."""
        pairs = ((product, who) for product in PRODUCTS for who in self.by_group("could_use_prep"))
        outputs = dict(self.outputs)
        for product, who in pairs:
            outputs[f"{product}_crowded_users", who, WORKING] = self._crowded_users(product, who)
        return outputs

    def _crowded_users(self, product: str, who: str) -> Array:
        if (key := (f"{product}_crowded_users", who, WORKING)) in self.outputs:
            return self.outputs[key]
        return self.outputs[f"{product}_users", who, WORKING] * self._crowding[who]

    @cached_property
    def _crowding(self) -> dict[str, Array]:
        def coverage(who: str) -> Array:
            users = sum(self.outputs[f"{name}_users", who, WORKING] for name in PRODUCTS)
            return users / self.outputs["could_use_prep", who, WORKING]

        return {who: coverage(who) ** 2 for who in self.by_group("could_use_prep")}

    def within_forecast(self) -> "Trajectory":
        return self._within_forecast

    @cached_property
    def _within_forecast(self) -> "Trajectory":
        return self.first(self.forecast_years)

    def first(self, years: int) -> "Trajectory":
        cut = {key: values[:, : years + 1] for key, values in self.outputs.items()}
        return Trajectory(cut, min(years, self.forecast_years))
