"""Disease and the cascade: undiagnosed, diagnosed, treated, suppressed and lapsed."""

from dataclasses import dataclass
from itertools import pairwise
from types import SimpleNamespace

import sympy as sp

from corridor.engine.declaration import TIME, Model, Term
from corridor.models.combined.funding import Money
from corridor.models.combined.groups import (
    BANDS,
    HARD_TO_REACH,
    STAGES,
    Group,
    Groups,
    diagnosed,
    with_odds_times,
)
from corridor.models.combined.parameters import (
    DRIFTS,
    TREATMENT_STEPS,
    drift_steps,
    fall,
    gap_factor,
    random_walk,
)
from corridor.models.combined.programmes import Effects
from corridor.models.combined.programmes.testing import search_of, searches
from corridor.models.combined.supply import declare_closures, declare_shortfall
from corridor.populations.declaration import populations_of

# No step of care takes less on average. It also keeps the equations from becoming stiff.
_LEAST_YEARS = 0.35
# The shortfall at which new starts have fallen by a factor of e.
_RATIONING = 0.04


@dataclass(frozen=True)
class Care:
    """The rates in force."""

    # What a dollar for testing finds, over today's.
    testing_yield: sp.Symbol
    clinics: sp.Symbol
    # Each of `DRIFTS`, over its level before clinics' yearly counts begin.
    drifts: dict[str, sp.Symbol]
    # By group.
    diagnosis: dict[str, sp.Symbol]
    starting: dict[str, sp.Symbol]
    lapsing: dict[str, sp.Symbol]
    # Of those on treatment. Only they pass HIV on.
    unsuppressed: dict[str, sp.Symbol]
    child_starting: sp.Symbol
    child_lapsing: sp.Symbol
    returning: sp.Symbol
    art_death_rate: sp.Symbol
    aids_death_rate: sp.Symbol
    # The share of starts that go ahead when money is short: for most people, and with AIDS.
    admitted: sp.Symbol
    admitted_if_ill: sp.Symbol


@dataclass(frozen=True)
class CareEvents:
    """People a year."""

    deaths: sp.Symbol
    diagnoses: sp.Expr
    starts: sp.Expr


def no_faster(rate: Term) -> sp.Expr:
    return rate / (1 + _LEAST_YEARS * rate)


def declare_care(
    model: Model,
    p: SimpleNamespace,
    money: Money,
    on_art: sp.Expr,
    groups: Groups,
    effects: Effects,
) -> Care:
    """`on_art` is everyone on treatment, since they share one budget."""
    # Care improves only while there are data. To forecast the rest of these curves would be to
    # count on gains that nobody has seen.
    seen = sp.Min(TIME, model.inputs["end_of_data"] - p.years_short_of_data)
    access_to_come, to_come = (
        model.define(
            f"{gain}_to_come", fall(0, getattr(p, f"{gain}_gain_year"), p.care_gain_width, seen)
        )
        for gain in ("access", "quality")
    )

    def from_early(level: sp.Symbol) -> sp.Expr:
        return 1 - (1 - level) * access_to_come

    def to_final(level: sp.Symbol) -> sp.Expr:
        return level + (1 - level) * to_come

    # How clinics count may go on drifting. What they do is held where it was last seen.
    drifts = {
        name: model.define(
            f"{name}_drift",
            random_walk(p, drift_steps(name), TIME if name == "overcount" else seen),
        )
        for name in DRIFTS
    }
    clinics = money.clinic_effort
    linking = model.define("linking", clinics * from_early(p.starting_early_level))
    # What a dollar buys drifts, as prices fall and clinics change how they work.
    testing_yield = from_early(p.testing_early_level) * random_walk(p, TREATMENT_STEPS)
    testing_yield = model.define("testing_yield", testing_yield)
    diagnosis, starting, support = {}, {}, effects.factor("retention")
    for name, group in groups.items():
        found = _base_rate(p, group) * effects.factor("diagnosis", name) * testing_yield
        found *= drifts["finding"]
        started = p.art_start_rate * linking * effects.factor("starting", name)
        diagnosis[name], starting[name] = (
            model.shared("diagnosis", found),
            model.shared("starting", started),
        )
    shortfall = declare_shortfall(model, p, money, on_art)
    still_open = model.define("clinics_open", 1 - declare_closures(model, p, money))
    supplied = model.define("supplied", sp.exp(-shortfall / _RATIONING))
    admitted = model.define("admitted", supplied * still_open)
    if_ill = (supplied + (1 - supplied) * p.triage_share * (1 - shortfall)) * still_open
    usual_lapsing = (
        p.art_dropout_rate * to_final(p.dropout_final_level) * drifts["lapsing"] / support
    )
    usual_lapsing = model.define("usual_lapsing", usual_lapsing)
    lost = model.define(
        "lost_for_lack_of_money", (1 - still_open + still_open * shortfall) * money.loss_rate
    )
    of_women = model.define("art_weight_now", p.art_weight * to_final(p.unsuppressed_final_level))
    left = effects.factor("unsuppressed")
    dying = p.art_death_rate * (1 - p.unsuppressed_death_share * (1 - left))
    lapsing, unsuppressed = {}, {}
    for name, group in groups.items():
        own = sp.Mul(
            *(getattr(p, key.care_ratio) for key in populations_of(name) if key.care_ratio)
        )
        own /= effects.factor("support", name)
        lapsing[name] = model.shared(
            "lapsing", model.shared("own_lapsing", usual_lapsing * own) + lost
        )
        own *= p.men_unsuppressed_ratio if group.sex == "men" else 1
        own *= p.young_unsuppressed_ratio if group.band is BANDS[0] else 1
        unsuppressed[name] = model.shared("unsuppressed", with_odds_times(of_women, own * left))
    gap = gap_factor(model, p, "death_factor", "aids_deaths", p.death_estimate_error)
    return Care(
        testing_yield=testing_yield,
        clinics=clinics,
        drifts=drifts,
        diagnosis=diagnosis,
        starting=starting,
        child_starting=model.define("child_starting", no_faster(p.kappa_children * linking)),
        lapsing=lapsing,
        unsuppressed=unsuppressed,
        child_lapsing=model.define("child_lapsing", usual_lapsing + lost),
        returning=model.define(
            "returning", model.define("seeking", no_faster(p.return_rate * support)) * admitted
        ),
        art_death_rate=model.define(
            "art_deaths_per_head", gap * dying * to_final(p.art_death_final_level)
        ),
        aids_death_rate=model.define("aids_deaths_per_head", gap * p.aids_death_rate),
        admitted=admitted,
        admitted_if_ill=model.define("admitted_if_ill", if_ill),
    )


def _base_rate(p: SimpleNamespace, group: Group) -> sp.Symbol:
    return getattr(p, searches()[search_of(group)].rate)


def declare_disease(model: Model, group: Group, p: SimpleNamespace, care: Care) -> CareEvents:
    states, who = group.infected, group.name
    art, lapsed = states["art"], states["lapsed"]
    unaware, aware = ([states[name(s)] for s in STAGES] for name in (lambda s: s.name, diagnosed))
    hard = [*(states[name] for name in HARD_TO_REACH.values()), unaware[len(HARD_TO_REACH)]]
    for earlier, later in (*pairwise(unaware), *pairwise(aware), *pairwise(hard)):
        model.flow(earlier, later, p.progression_rate)
    is_young = group.band is BANDS[0]
    diagnoses, starts = [], [lapsed * care.returning]
    for stage, before, after in zip(STAGES, unaware, aware, strict=True):
        urgency = getattr(p, stage.urgency) if stage.urgency else 1
        eligible = model.inputs[stage.eligibility] if stage.eligibility else 1
        # Tests find people at any stage. Illness also brings them to a clinic, tested or not.
        found = care.diagnosis[who] * (p.young_testing_ratio if is_young else 1)
        found += (urgency - 1) * _base_rate(p, group) * p.testing_early_level * care.clinics
        found = model.shared("found", no_faster(found))
        started = model.shared("started", no_faster(care.starting[who] * urgency * eligible))
        started *= care.admitted_if_ill if stage is STAGES[-1] else care.admitted
        model.flow(before, after, found)
        model.flow(after, art, started)
        diagnoses.append(before * found)
        starts.append(after * started)
    model.flow(art, lapsed, care.lapsing[who])
    model.flow(lapsed, art, care.returning)
    # The immune system has recovered on treatment, and takes some years to decline again.
    model.flow(lapsed, aware[-2], p.lapsed_progression_rate)
    on_art = care.art_death_rate * (1 if group.is_under(50) else p.older_art_death_ratio)
    on_art = model.shared("dying_on_art", on_art)
    death_rates = {
        unaware[-1]: care.aids_death_rate,
        aware[-1]: care.aids_death_rate,
        art: on_art,
        lapsed: on_art * p.lapsed_death_ratio,
    }
    for state, rate in death_rates.items():
        model.flow(state, None, rate)
    deaths = sp.Add(*(state * rate for state, rate in death_rates.items()))
    return CareEvents(
        model.define(f"{group.name}_hiv_deaths", deaths), sp.Add(*diagnoses), sp.Add(*starts)
    )
