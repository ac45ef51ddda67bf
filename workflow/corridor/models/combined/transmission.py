"""Who infects whom. Every contact is declared once and counts for both partners."""

from collections import defaultdict
from types import SimpleNamespace

import sympy as sp

from corridor.engine.declaration import TIME, Model
from corridor.models.combined.groups import Group, Groups
from corridor.models.combined.levers import LeverEffects
from corridor.models.combined.parameters import BEHAVIOUR_STEPS, random_walk

# The groups on one side of a kind of contact, each with its members' relative activity.
Pool = dict[str, sp.Expr | int]
_ON_CORRIDOR = ("corridor_clients", "corridor_truckers")


class _Mixing:
    """Adds up, for each group, the yearly hazard that its contacts bring."""

    def __init__(self, model: Model, groups: dict[str, Group], p: SimpleNamespace) -> None:
        self.model, self.groups = model, groups
        # By group, then by kind of contact.
        self.hazards: dict[str, dict[str, sp.Expr]] = defaultdict(dict)
        weights = {"stage1": p.early_stage_weight, "aids": p.aids_weight, "art": p.art_weight}
        self.infectious = {
            name: model.define(
                f"{name}_infectious",
                sum(weights.get(stage, 1) * state for stage, state in group.infected.items()),
            )
            for name, group in groups.items()
        }

    def size(self, pool: Pool) -> sp.Expr:
        return sum(activity * self.groups[name].size for name, activity in pool.items())

    def pair(self, name: str, women: Pool, men: Pool, exposures: sp.Expr) -> None:
        """`exposures` is the pools' contacts in a year, times the risk of each."""
        # The chance that a given woman meets a given man is the same seen from either side.
        per_couple = self.model.define(
            f"{name}_per_couple", exposures / (self.size(women) * self.size(men))
        )
        for pool, partners in ((women, men), (men, women)):
            infectious = sum(a * self.infectious[partner] for partner, a in partners.items())
            for group, activity in pool.items():
                self.hazards[group][name] = activity * per_couple * infectious

    def pair_evenly(self, name: str, women: Pool, men: Pool, rate: sp.Expr) -> None:
        """Both sides seek `rate` a head; the harmonic mean settles any difference in numbers."""
        both = self.size(women) + self.size(men)
        self.pair(name, women, men, rate * 2 * self.size(women) * self.size(men) / both)


def declare_transmission(
    model: Model, groups: Groups, p: SimpleNamespace, inputs: SimpleNamespace, levers: LeverEffects
) -> dict[str, sp.Symbol]:
    """Declares the flows of infection, and returns each group's infections a year."""
    mixing = _Mixing(model, groups.adults, p)
    _noncommercial_sex(model, mixing, p)
    _paid_sex(model, mixing, p, inputs, levers)

    # Circumcision is rarest where HIV is commonest, so men who enter uncircumcised keep that risk.
    susceptibility = {
        "uninfected": p.women_risk_ratio,
        "uncircumcised": p.regional_risk_ratio,
        "circumcised_on_entry": 1 - p.circumcision_efficacy,
        "circumcised_later": p.regional_risk_ratio * (1 - p.circumcision_efficacy),
    }
    infections, on_corridor = {}, sp.Integer(0)
    for name, group in groups.adults.items():
        prep = levers.risk_left_by_prep if group.sells_sex else 1
        hazard = model.define(f"{name}_hazard", prep * sum(mixing.hazards[name].values()))
        for kind, state in group.uninfected.items():
            model.flow(state, group.infected["stage1"], susceptibility[kind] * hazard)
        exposed = sum(susceptibility[kind] * state for kind, state in group.uninfected.items())
        infections[name] = model.define(f"{name}_infections", exposed * hazard)
        on_corridor += (
            prep
            * exposed
            * sum(part for contact, part in mixing.hazards[name].items() if contact in _ON_CORRIDOR)
        )
    total = model.yearly_total("infected_on_corridor", on_corridor)
    model.output(
        "paid_sex_infections", "corridor_fsw_and_clients", "15-49", "people", "year-end", total
    )
    return infections


def _noncommercial_sex(model: Model, mixing: _Mixing, p: SimpleNamespace) -> None:
    walk = random_walk(p, BEHAVIOUR_STEPS)
    fall = _fall(p.noncommercial_final_level, p.noncommercial_fall_year, p.noncommercial_fall_width)
    rate = model.define("noncommercial_rate_now", p.noncommercial_rate * fall * walk)
    mixing.pair_evenly(
        "national",
        {"general_women": 1, "other_fsw": p.fsw_rate_ratio, "corridor_fsw": p.fsw_rate_ratio},
        {"general_men": 1, "clients": 1, "truckers": 1},
        rate,
    )
    mixing.pair_evenly("border", {"border_women": 1}, {"border_men": 1}, rate * p.border_rate_ratio)


def _paid_sex(
    model: Model, mixing: _Mixing, p: SimpleNamespace, inputs: SimpleNamespace, levers: LeverEffects
) -> None:
    fall = _fall(p.risk_per_act_final_level, p.risk_per_act_fall_year, p.risk_per_act_fall_width)
    risk_per_act = model.define("risk_per_act_now", p.risk_per_act * fall)

    def pair(name: str, women: str, men: str, acts: sp.Expr, condom_use: sp.Expr) -> None:
        unprotected = 1 - condom_use * p.condom_reporting * p.condom_efficacy
        risk = model.define(f"{name}_risk", risk_per_act * unprotected)
        mixing.pair(name, {women: 1}, {men: 1}, acts * risk)

    other_acts = p.acts_off_corridor * mixing.groups["other_fsw"].size
    corridor_acts = inputs.corridor_acts * mixing.groups["corridor_fsw"].size
    trucker_acts = corridor_acts * inputs.trucker_share_of_clients
    client_acts = corridor_acts * (1 - inputs.trucker_share_of_clients)
    waiting_acts = model.define("waiting_acts", levers.waiting_days * p.acts_per_waiting_day)
    waiting_fsw_acts = waiting_acts * p.waiting_fsw_share
    waiting_town_acts = waiting_acts * (1 - p.waiting_fsw_share)
    condoms = inputs.corridor_condom_use

    pair("off_corridor", "other_fsw", "clients", other_acts, inputs.condom_use)
    pair("corridor_clients", "corridor_fsw", "clients", client_acts, condoms)
    pair("corridor_truckers", "corridor_fsw", "truckers", trucker_acts + waiting_fsw_acts, condoms)
    pair("waiting", "border_women", "truckers", waiting_town_acts, condoms * p.border_condom_ratio)


def _fall(final_level: sp.Expr, middle_year: sp.Expr, width: sp.Expr) -> sp.Expr:
    """A logistic curve from 1 down to `final_level`."""
    return final_level + (1 - final_level) / (1 + sp.exp((TIME - middle_year) / width))
