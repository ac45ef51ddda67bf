"""Who is in the combined model: eight groups aged 15-49, and older people living with HIV."""

from dataclasses import dataclass
from types import SimpleNamespace

import sympy as sp

from corridor.engine.declaration import Model

STAGES = ("stage1", "stage2", "stage3", "aids", "art")
SEXES = ("women", "men")
SEX_WORKERS = ("other_fsw", "corridor_fsw")


@dataclass(frozen=True)
class Group:
    name: str
    sex: str
    uninfected: dict[str, sp.Symbol]
    infected: dict[str, sp.Symbol]
    size: sp.Symbol
    sells_sex: bool = False

    @property
    def states(self) -> dict[str, sp.Symbol]:
        return {**self.uninfected, **self.infected}


@dataclass(frozen=True)
class Groups:
    adults: dict[str, Group]
    # By sex. They give deaths and treatment at 15+, and do not transmit.
    older: dict[str, Group]

    def general(self, sex: str) -> Group:
        return self.adults[f"general_{sex}"]

    def of_sex(self, sex: str) -> list[Group]:
        return [group for group in self.adults.values() if group.sex == sex]


def entry_shares(sex: str, p: SimpleNamespace) -> dict[str, sp.Expr]:
    """How people turning 15 divide among one sex's uninfected states."""
    if sex == "women":
        return {"uninfected": p.women_share}
    men = 1 - p.women_share
    return {
        "uncircumcised": men * (1 - p.circumcised_on_entry),
        "circumcised_on_entry": men * p.circumcised_on_entry,
        "circumcised_later": sp.Integer(0),
    }


def declare_groups(model: Model, p: SimpleNamespace, inputs: SimpleNamespace) -> Groups:
    corridor_share = inputs.corridor_fsw_per_adult / p.women_share
    shares = {
        "women": {
            "other_fsw": inputs.fsw_per_adult / p.women_share - corridor_share,
            "corridor_fsw": corridor_share,
            "border_women": p.border_share,
        },
        "men": {
            "clients": p.client_share,
            "truckers": p.trucker_share,
            "border_men": p.border_share,
        },
    }
    adults = {}
    for sex in SEXES:
        general = {f"general_{sex}": 1 - sum(shares[sex].values())}
        for name, share in {**general, **shares[sex]}.items():
            people = {k: inputs.adults * share * part for k, part in entry_shares(sex, p).items()}
            infected_share = p.fsw_infected_1980 if name in SEX_WORKERS else 0
            adults[name] = _group(model, name, sex, people, infected_share)
    return Groups(adults, {sex: _group(model, f"older_{sex}", sex, {}, 0) for sex in SEXES})


def _group(
    model: Model, name: str, sex: str, people: dict[str, sp.Expr], infected_share: sp.Expr | int
) -> Group:
    uninfected = {
        kind: model.state(f"{name}_{kind}", count * (1 - infected_share))
        for kind, count in people.items()
    }
    first_cases = {"stage1": sum(people.values()) * infected_share}
    infected = {
        stage: model.state(f"{name}_{stage}", first_cases.get(stage, 0), infected=True)
        for stage in STAGES
    }
    size = model.define(f"{name}_size", sum(uninfected.values()) + sum(infected.values()))
    return Group(name, sex, uninfected, infected, size, name in SEX_WORKERS)
