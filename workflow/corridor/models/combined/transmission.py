"""Who infects whom. Every contact is declared once and counts for both partners."""

from collections import defaultdict
from types import SimpleNamespace

import sympy as sp

from corridor.engine.declaration import TIME, Model
from corridor.models.combined.groups import (
    BANDS,
    HARD_TO_REACH,
    KEY_BAND,
    SEXES,
    STAGES,
    Group,
    Groups,
    parameter_or_number,
    with_odds_times,
)
from corridor.models.combined.levers import LeverEffects
from corridor.models.combined.parameters import (
    BEHAVIOUR_STEPS,
    FUTURE_STEPS,
    fall,
    gap_factor,
    random_walk,
)
from corridor.populations.declaration import (
    DECLARED,
    PAID_SEX_ON_CORRIDOR,
    own_steps,
    populations_of,
    subgroups,
)

# The groups on one side of a kind of contact, each with its members' relative activity.
Pool = dict[str, sp.Expr | int]
_ON_CORRIDOR = ("corridor_clients", "corridor_truckers")


class Mixing:
    """Proportionate mixing. Adds up each group's force of infection, per year, by contact."""

    def __init__(
        self,
        model: Model,
        groups: Groups,
        p: SimpleNamespace,
        inputs: SimpleNamespace,
        levers: LeverEffects,
        unsuppressed: dict[str, sp.Symbol],
    ) -> None:
        self.model, self.groups, self.p, self.inputs, self.levers = model, groups, p, inputs, levers
        left = fall(
            p.noncommercial_final_level, p.noncommercial_fall_year, p.noncommercial_fall_width
        )
        rate = p.noncommercial_rate * left * random_walk(p, BEHAVIOUR_STEPS)
        self.noncommercial_rate = model.define("noncommercial_rate_now", rate)
        left = fall(p.risk_per_act_final_level, p.risk_per_act_fall_year, p.risk_per_act_fall_width)
        self.risk_per_act = model.define("risk_per_act_now", p.risk_per_act * left)
        # By group, then by kind of contact.
        self.hazards: dict[str, dict[str, sp.Expr]] = defaultdict(dict)
        # The kinds of contact in which every uninfected state is as susceptible as any other.
        self.alike_for_all: set[str] = set()
        weighted = {stage: getattr(p, stage.weight) for stage in STAGES if stage.weight}
        self.infectious = {
            name: model.define(
                f"{name}_infectious",
                group.with_hiv
                + (unsuppressed[name] - 1) * group.infected["art"]
                + sum((weight - 1) * group.untreated_in(s) for s, weight in weighted.items()),
            )
            for name, group in groups.items()
        }

    def size(self, pool: Pool) -> sp.Expr:
        sizes = (activity * self.groups[name].size for name, activity in pool.items())
        return self.model.shared("pool", sp.Add(*sizes))

    def pair(self, name: str, women: Pool, men: Pool, exposures: sp.Expr) -> None:
        """`exposures` is the pools' contacts in a year, times the risk of each.

        A group may be on both sides. Each contact then exposes two of its members.
        """
        # The chance that a given woman meets a given man is the same seen from either side.
        per_couple = self.model.define(
            f"{name}_per_couple", exposures / (self.size(women) * self.size(men))
        )
        for pool, partners in ((women, men), (men, women)):
            infectious = sum(a * self.infectious[partner] for partner, a in partners.items())
            hazard = self.model.shared(name, per_couple * infectious)
            for group, activity in pool.items():
                self.hazards[group][name] = self.hazards[group].get(name, 0) + activity * hazard

    def pair_evenly(self, name: str, women: Pool, men: Pool, rate: sp.Expr) -> None:
        """Both sides seek `rate` a head; the harmonic mean settles any difference in numbers."""
        both = self.size(women) + self.size(men)
        # Within one pool, a contact counts towards the rate of both partners.
        contacts = (1 if women == men else 2) * self.size(women) * self.size(men) / both
        self.pair(name, women, men, rate * contacts)

    def within(
        self, name: str, pool: Pool, rate: sp.Expr, *, circumcision_protects: bool = True
    ) -> None:
        """The force of infection is `rate` times the pool's infectious share."""
        if not circumcision_protects:
            self.alike_for_all.add(name)
        self.pair_evenly(name, pool, pool, rate)

    def paid_sex(self, name: str, women: str, men: str, acts: sp.Expr, condom_use: sp.Expr) -> None:
        """`acts` is the two groups' acts together in a year."""
        unprotected = 1 - condom_use * self.p.condom_reporting * self.p.condom_efficacy
        risk = self.model.define(f"{name}_risk", self.risk_per_act * unprotected)
        self.pair(name, {women: 1}, {men: 1}, acts * risk)


def declare_transmission(
    model: Model,
    groups: Groups,
    p: SimpleNamespace,
    inputs: SimpleNamespace,
    levers: LeverEffects,
    unsuppressed: dict[str, sp.Symbol],
) -> dict[str, sp.Symbol]:
    """Declares the flows of infection, and returns each group's infections a year."""
    mixing = Mixing(model, groups, p, inputs, levers, unsuppressed)
    women, men = (_national_pool(p, sex) for sex in SEXES)
    mixing.pair_evenly("national", women, men, mixing.noncommercial_rate)
    for contacts in filter(None, (population.contacts for population in DECLARED.values())):
        contacts(mixing)

    # Circumcision is rarest where HIV is commonest, so men who enter uncircumcised keep that risk.
    susceptibility = {
        "uninfected": p.women_risk_ratio,
        "uncircumcised": p.regional_risk_ratio,
        "circumcised_on_entry": 1 - p.circumcision_efficacy,
        "circumcised_later": p.regional_risk_ratio * (1 - p.circumcision_efficacy),
    }
    gap = gap_factor(model, p, "infection_factor", "incidence", p.incidence_estimate_error)
    future = p.incidence_level * random_walk(p, FUTURE_STEPS, TIME - inputs.future_starts)
    future = model.define("future_risk", future)
    # In a few draws it would grow unchecked for sixty years, and swamp every lifetime mean.
    risk = (
        gap * future * p.women_risk_ratio * mixing.hazards[groups.general("women").name]["national"]
    )
    excess = inputs.after_forecast * sp.Max(0, 1000 * risk / p.incidence_ceiling - 1)
    future = model.define("checked_risk", future / (1 + excess))
    infections, on_corridor = {}, sp.Integer(0)
    for name, group in groups.items():
        # What the nation's estimate lacks is no evidence about a group that has its own.
        trends = [
            random_walk(p, own_steps(own.name)) for own in populations_of(name) if own.has_own_trend
        ]
        trend = model.shared("trend", sp.Mul(*trends) if trends else gap)
        exposure = model.shared("exposure", trend * levers.effects.factor("infection", name))
        parts = mixing.hazards[name]
        alike = exposure * sum(
            parts[contact] for contact in parts if contact in mixing.alike_for_all
        )
        exposure = model.shared("exposure", exposure * future)
        sexual = sum(parts[contact] for contact in parts if contact not in mixing.alike_for_all)
        hazard, hard = (
            model.define(f"{name}_hazard", exposure * sexual),
            _hard_share(model, p, group),
        )
        for kind, state in group.uninfected.items():
            rate = model.define(f"{name}_{kind}_hazard", susceptibility[kind] * hazard + alike)
            model.flow(state, group.infected[STAGES[0].name], rate * model.shared("easy", 1 - hard))
            model.flow(state, group.infected[HARD_TO_REACH[STAGES[0]]], rate * hard)
        exposed = sum(susceptibility[kind] * state for kind, state in group.uninfected.items())
        infections[name] = model.define(
            f"{name}_infections", exposed * hazard + group.at_risk * alike
        )
        on_corridor += exposure * exposed * sum(parts.get(contact, 0) for contact in _ON_CORRIDOR)
    total = model.yearly_total("infected_on_corridor", on_corridor)
    model.output("paid_sex_infections", PAID_SEX_ON_CORRIDOR, "15-49", "people", "year-end", total)
    return infections


def _national_pool(p: SimpleNamespace, sex: str) -> Pool:
    names = {band: f"{band.name}_{sex}" for band in BANDS}
    pool = {n: 1 if b is KEY_BAND else getattr(p, f"{n}_activity") for b, n in names.items()}
    joining = (
        group for group in subgroups().values() if group.sex == sex and group.national_activity
    )
    return pool | {group.name: parameter_or_number(p, group.national_activity) for group in joining}


def _hard_share(model: Model, p: SimpleNamespace, group: Group) -> sp.Symbol:
    """Of those who acquire HIV."""
    ratio = p.men_hard_to_reach_ratio if group.sex == "men" else 1
    others = 1 - with_odds_times(p.hard_to_reach_share, ratio)
    for population in populations_of(group.name):
        others *= 1 - parameter_or_number(p, population.extra_hard_to_reach)
    return model.shared("hard_to_reach", 1 - others)
