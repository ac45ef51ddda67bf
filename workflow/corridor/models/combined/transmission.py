"""Who infects whom. Every contact is declared once and counts for both partners."""

from collections import defaultdict
from types import SimpleNamespace

import sympy as sp

from corridor.engine.declaration import Model
from corridor.models.combined.groups import BANDS, KEY_BAND, STAGES, Groups, diagnosed
from corridor.models.combined.levers import LeverEffects
from corridor.models.combined.parameters import BEHAVIOUR_STEPS, fall, random_walk

# The groups on one side of a kind of contact, each with its members' relative activity.
Pool = dict[str, sp.Expr | int]
_ON_CORRIDOR = ("corridor_clients", "corridor_truckers")


class _Mixing:
    """Adds up, for each group, the yearly hazard that its contacts bring."""

    def __init__(
        self, model: Model, groups: Groups, p: SimpleNamespace, art_weight: sp.Symbol
    ) -> None:
        self.model, self.groups = model, groups
        # By group, then by kind of contact.
        self.hazards: dict[str, dict[str, sp.Expr]] = defaultdict(dict)
        weighted = {stage: getattr(p, stage.weight) for stage in STAGES if stage.weight}
        self.infectious = {
            name: model.define(
                f"{name}_infectious",
                group.with_hiv
                + (art_weight - 1) * group.infected["art"]
                + sum(
                    (weight - 1) * (group.infected[stage.name] + group.infected[diagnosed(stage)])
                    for stage, weight in weighted.items()
                ),
            )
            for name, group in groups.items()
        }

    def size(self, pool: Pool) -> sp.Expr:
        sizes = (activity * self.groups[name].size for name, activity in pool.items())
        return self.model.shared("pool", sp.Add(*sizes))

    def pair(self, name: str, women: Pool, men: Pool, exposures: sp.Expr) -> None:
        """`exposures` is the pools' contacts in a year, times the risk of each."""
        # The chance that a given woman meets a given man is the same seen from either side.
        per_couple = self.model.define(
            f"{name}_per_couple", exposures / (self.size(women) * self.size(men))
        )
        for pool, partners in ((women, men), (men, women)):
            infectious = sum(a * self.infectious[partner] for partner, a in partners.items())
            hazard = self.model.shared(name, per_couple * infectious)
            for group, activity in pool.items():
                self.hazards[group][name] = activity * hazard

    def pair_evenly(self, name: str, women: Pool, men: Pool, rate: sp.Expr) -> None:
        """Both sides seek `rate` a head; the harmonic mean settles any difference in numbers."""
        both = self.size(women) + self.size(men)
        self.pair(name, women, men, rate * 2 * self.size(women) * self.size(men) / both)


def declare_transmission(
    model: Model,
    groups: Groups,
    p: SimpleNamespace,
    inputs: SimpleNamespace,
    levers: LeverEffects,
    art_weight: sp.Symbol,
) -> dict[str, sp.Symbol]:
    """Declares the flows of infection, and returns each group's infections a year."""
    mixing = _Mixing(model, groups, p, art_weight)
    _noncommercial_sex(model, mixing, p)
    _paid_sex(model, mixing, p, inputs, levers)

    # Circumcision is rarest where HIV is commonest, so men who enter uncircumcised keep that risk.
    susceptibility = {
        "uninfected": p.women_risk_ratio,
        "uncircumcised": p.regional_risk_ratio,
        "circumcised_on_entry": 1 - p.circumcision_efficacy,
        "circumcised_later": p.regional_risk_ratio * (1 - p.circumcision_efficacy),
    }
    gap = model.gap("infection_factor", "incidence", "adults", error=p.incidence_estimate_error)
    infections, on_corridor = {}, sp.Integer(0)
    for name, group in groups.items():
        exposure = model.shared("exposure", gap * levers.risk_left_by_prep.get(name, 1))
        hazard = model.define(f"{name}_hazard", exposure * sum(mixing.hazards[name].values()))
        for kind, state in group.uninfected.items():
            model.flow(state, group.infected["stage1"], susceptibility[kind] * hazard)
        exposed = sum(susceptibility[kind] * state for kind, state in group.uninfected.items())
        infections[name] = model.define(f"{name}_infections", exposed * hazard)
        on_corridor += (
            exposure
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
    left = fall(p.noncommercial_final_level, p.noncommercial_fall_year, p.noncommercial_fall_width)
    rate = model.define("noncommercial_rate_now", p.noncommercial_rate * left * walk)

    def by_age(sex: str) -> Pool:
        names = {band: f"{band.name}_{sex}" for band in BANDS}
        return {n: 1 if b is KEY_BAND else getattr(p, f"{n}_activity") for b, n in names.items()}

    mixing.pair_evenly(
        "national",
        by_age("women") | {"other_fsw": p.fsw_rate_ratio, "corridor_fsw": p.fsw_rate_ratio},
        by_age("men") | {"clients": 1, "truckers": 1},
        rate,
    )
    mixing.pair_evenly("border", {"border_women": 1}, {"border_men": 1}, rate * p.border_rate_ratio)


def _paid_sex(
    model: Model, mixing: _Mixing, p: SimpleNamespace, inputs: SimpleNamespace, levers: LeverEffects
) -> None:
    left = fall(p.risk_per_act_final_level, p.risk_per_act_fall_year, p.risk_per_act_fall_width)
    risk_per_act = model.define("risk_per_act_now", p.risk_per_act * left)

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
    condoms = levers.corridor_condom_use

    pair("off_corridor", "other_fsw", "clients", other_acts, levers.condom_use)
    pair("corridor_clients", "corridor_fsw", "clients", client_acts, condoms)
    pair("corridor_truckers", "corridor_fsw", "truckers", trucker_acts + waiting_fsw_acts, condoms)
    pair("waiting", "border_women", "truckers", waiting_town_acts, condoms * p.border_condom_ratio)
