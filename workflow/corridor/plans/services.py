"""The services for which a plan sets targets, and what each one uses."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from corridor.catalogue.products import PRODUCT_BY_NAME
from corridor.catalogue.tables.plans import PREP
from corridor.economics.costing.incremental import TREATMENT
from corridor.engine.curves import Array
from corridor.engine.declaration import WORKING, Model
from corridor.models.combined.programmes.declaration import PROGRAMMES
from corridor.models.combined.programmes.prep import audiences
from corridor.populations.declaration import national_only

# An indicator, a population and its ages.
Output = tuple[str, str, str]
# Each as (draws, years).
Outputs = Mapping[tuple[str, ...], Array]


class Target(NamedTuple):
    indicator: str
    population: str
    ages: str
    # Its row in gaps.csv, and its line in the ledger.
    service: str
    line: str
    # What divides it among the counties, where they have no counts. None keeps it national.
    county_weight: str | None
    # A number of people in need; and, if they are not this target itself, the share who are served.
    need: Output
    served_share: Output | None = None

    @property
    def output(self) -> Output:
        return self.indicator, self.population, self.ages

    def unserved(self, outputs: Outputs) -> Array:
        if self.served_share:
            return outputs[self.need] * (1 - outputs[self.served_share])
        return outputs[self.need] - outputs[self.output]


class Item(NamedTuple):
    """Something to buy."""

    name: str
    unit: str
    # Under `planning.rates`.
    rate: str
    # From a target as (draws, years) that start a year early, and the model's outputs: what the
    # rate multiplies.
    used_by: Callable[[Array, Outputs], Array]


def targets_of(model: Model) -> list[Target]:
    circumcision = PROGRAMMES["circumcision"].county_weights("men")[0]
    found = [
        Target(
            "on_art",
            "adults",
            "15+",
            "adult_treatment",
            TREATMENT,
            "treated",
            ("plhiv", "adults", "15+"),
        ),
        Target(
            "on_art",
            "children",
            "0-14",
            "child_treatment",
            TREATMENT,
            "births_at_risk",
            ("plhiv", "children", "0-14"),
        ),
        Target(
            "mothers_treated",
            "pregnant_women",
            WORKING,
            "pregnancy",
            "pregnancy",
            "births_at_risk",
            ("pmtct_need", "pregnant_women", "all"),
        ),
        Target(
            "tests",
            "all_ages",
            "all",
            "testing",
            "testing",
            "tests",
            ("plhiv", "all_ages", "all"),
            ("know_status", "all_ages", "all"),
        ),
        Target(
            "circumcisions",
            "men",
            "15-49",
            "circumcision",
            "circumcision",
            circumcision,
            ("population_size", "men", "15-49"),
            ("circumcised", "men", "15-49"),
        ),
    ]
    for who in audiences():
        weight = None if who in national_only() else PROGRAMMES[PREP].county_weights(who)[0]
        found += [
            Target(
                f"{product}_users",
                who,
                WORKING,
                PREP,
                PREP,
                weight,
                ("could_use_prep", who, WORKING),
            )
            for product in PRODUCT_BY_NAME
        ]
    return [target for target in found if target.output in model.reported]


def outputs_for(targets: list[Target]) -> list[Output]:
    wanted = [key for own in targets for key in (own.output, own.need, own.served_share) if key]
    stopping = [_stopping(own) for own in targets if own.service == PREP]
    return list(dict.fromkeys([*wanted, *stopping]))


def items_of(target: Target) -> Iterator[Item]:
    def in_the_year(values: Array, _: Outputs) -> Array:
        return values[:, 1:]

    def person_years(at_year_end: Array, _: Outputs) -> Array:
        return (at_year_end[:, 1:] + at_year_end[:, :-1]) / 2

    def starts(users: Array, outputs: Outputs) -> Array:
        """Enough to replace those who stop, and to add the year's further users."""
        return (users[:, 1:] * (1 + outputs[_stopping(target)][:, 1:]) - users[:, :-1]).clip(0)

    if target.indicator == "on_art":
        rate = "child_viral_loads" if target.population == "children" else "adult_viral_loads"
        yield Item("drugs", "person-years", "drugs", person_years)
        yield Item("viral_loads", "tests", rate, person_years)
    elif target.indicator == "tests":
        yield Item("test_kits", "kits", "test_kits", in_the_year)
    for name, product in PRODUCT_BY_NAME.items():
        if target.indicator == f"{name}_users":
            yield Item(name, product.bought_as, name, in_the_year)
            if product.has_starter_pack:
                yield Item("starter_packs", "packs", "starter_packs", starts)


def _stopping(target: Target) -> Output:
    return "stopping_prep", target.population, WORKING
