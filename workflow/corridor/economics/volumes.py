"""What a scenario delivers and whom it spares, year by year, as the cost sums need it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from corridor.config.economics import PRODUCTS
from corridor.engine.curves import Array

_TREATED = ("women", "men", "fsw", "truckers")
OUTPUTS = [
    *((what, "adults") for what in ("new_infections", "aids_deaths", "with_symptoms", "with_aids")),
    *(
        (what, who)
        for what in ("on_art", "art_coverage", "art_starts", "treatment_pace")
        for who in _TREATED
    ),
    *((what, who) for what in ("circumcisions", "circumcised") for who in ("men", "truckers")),
    *((f"{product}_users", "fsw") for product in PRODUCTS),
    ("population_size", "fsw"),
    ("plhiv", "fsw"),
    ("spending", "all_ages"),
]


@dataclass(frozen=True)
class Service:
    """How much is delivered, and the share of those who could have it who go without."""

    volume: Array
    unreached: Array


@dataclass(frozen=True)
class Volumes:
    """Each array is by draw and forecast year. The groups within a service do not overlap."""

    infections: Array
    deaths: Array
    with_symptoms: Array
    with_aids: Array
    treatment: dict[str, Service]
    art_starts: dict[str, Array]
    treatment_pace: dict[str, Array]
    circumcision: dict[str, Service]
    prep_users: dict[str, Array]
    prep_coverage: Array
    spending: Array

    @classmethod
    def from_outputs(cls, outputs: Mapping[tuple[str, str], Array]) -> "Volumes":
        """`outputs` start in the year before the forecast."""
        now = {key: values[:, 1:] for key, values in outputs.items()}

        def over_the_year(what: str, who: str) -> Array:
            return (outputs[what, who][:, 1:] + outputs[what, who][:, :-1]) / 2

        def without_key_groups(by_group: dict[str, Array]) -> dict[str, Array]:
            others = {
                "women": by_group["women"] - by_group["fsw"],
                "men": by_group["men"] - by_group["truckers"],
            }
            return by_group | others

        years_on_art = without_key_groups({who: over_the_year("on_art", who) for who in _TREATED})
        done = {"truckers": now["circumcisions", "truckers"]}
        done["men"] = now["circumcisions", "men"] - done["truckers"]
        users = {product: now[f"{product}_users", "fsw"] for product in PRODUCTS}
        return cls(
            infections=now["new_infections", "adults"],
            deaths=now["aids_deaths", "adults"],
            with_symptoms=now["with_symptoms", "adults"],
            with_aids=now["with_aids", "adults"],
            treatment={
                who: Service(years, 1 - over_the_year("art_coverage", who))
                for who, years in years_on_art.items()
            },
            art_starts=without_key_groups({who: now["art_starts", who] for who in _TREATED}),
            treatment_pace={who: now["treatment_pace", who] for who in _TREATED},
            circumcision={who: Service(n, 1 - now["circumcised", who]) for who, n in done.items()},
            prep_users=users,
            prep_coverage=sum(users.values())
            / (now["population_size", "fsw"] - now["plhiv", "fsw"]),
            spending=now["spending", "all_ages"],
        )

    @property
    def years_on_art(self) -> Array:
        return np.sum([service.volume for service in self.treatment.values()], axis=0)
