"""Births to women with HIV, and the children who acquire it: treated, dying, or turning 15."""

from dataclasses import dataclass
from itertools import pairwise
from types import SimpleNamespace

import sympy as sp

from corridor.engine.declaration import Model
from corridor.models.combined.care import Care
from corridor.models.combined.groups import BANDS, LAST_AGE_OF_PREVALENCE, Groups
from corridor.models.combined.programmes import Effects

# Five steps in a row make the time to 15 far less variable than a single one would.
_STEPS, _CHILDHOOD_YEARS = 5, 15


@dataclass(frozen=True)
class Children:
    """Those with HIV. Children without it are not followed."""

    # Infants whose disease runs fast unless they are treated.
    rapid: sp.Symbol
    untreated: list[sp.Symbol]
    treated: list[sp.Symbol]

    @property
    def on_art(self) -> sp.Expr:
        return sp.Add(*self.treated)

    @property
    def with_hiv(self) -> sp.Expr:
        return self.rapid + sp.Add(*self.untreated) + self.on_art


@dataclass(frozen=True)
class ChildEvents:
    """People a year."""

    infections: sp.Symbol
    deaths: sp.Symbol
    turning_15: sp.Expr
    starts: sp.Expr


def declare_child_states(model: Model) -> Children:
    def steps(kind: str) -> list[sp.Symbol]:
        return [model.state(f"children_{kind}_{n + 1}", infected=True) for n in range(_STEPS)]

    return Children(model.state("children_rapid", infected=True), steps("untreated"), steps("art"))


def declare_childhood(
    model: Model,
    children: Children,
    groups: Groups,
    p: SimpleNamespace,
    care: Care,
    infections: sp.Symbol,
) -> ChildEvents:
    model.entry(children.rapid, infections * p.child_rapid_share)
    model.entry(children.untreated[0], infections * (1 - p.child_rapid_share))
    starting = model.define("children_starting", care.child_starting * care.admitted_if_ill)
    model.flow(children.rapid, children.treated[0], starting)
    # Clinics also keep untreated children alive, with antibiotics and food.
    spared = p.child_care_efficacy * sp.Min(1, care.clinics)
    rapid, slow = (
        model.shared("child_dying", rate * (1 - spared))
        for rate in (p.child_rapid_death_rate, p.child_death_rate)
    )
    death_rates = {children.rapid: rapid}
    for untreated, treated in zip(children.untreated, children.treated, strict=True):
        model.flow(untreated, treated, starting)
        model.flow(treated, untreated, care.child_lapsing)
        death_rates |= {untreated: slow, treated: p.child_art_death_rate}
    for state, rate in death_rates.items():
        model.flow(state, None, rate)
        model.flow(state, None, p.child_other_death_rate)
    ageing = _STEPS / _CHILDHOOD_YEARS
    for steps, joins in ((children.untreated, "stage3"), (children.treated, "art")):
        for younger, older in pairwise(steps):
            model.flow(younger, older, ageing)
        for sex, share in (("women", p.women_share), ("men", 1 - p.women_share)):
            model.flow(steps[-1], groups.general(sex, BANDS[0]).infected[joins], ageing * share)
    deaths = model.define("child_deaths", sp.Add(*(s * rate for s, rate in death_rates.items())))
    turning_15 = ageing * (children.untreated[-1] + children.treated[-1])
    return ChildEvents(
        infections, deaths, turning_15, starting * (children.with_hiv - children.on_art)
    )


def declare_births(
    model: Model,
    groups: Groups,
    p: SimpleNamespace,
    inputs: SimpleNamespace,
    effects: Effects,
    care: Care,
    infections: dict[str, sp.Symbol],
) -> sp.Symbol:
    """Returns the children who acquire HIV in a year, in pregnancy, birth or breastfeeding."""
    women = [g for g in groups.of_sex("women") if g.is_under(LAST_AGE_OF_PREVALENCE)]
    per_woman = model.define("births_per_head", inputs.births / sp.Add(*(g.size for g in women)))
    on_art = sp.Add(*(group.infected["art"] for group in women))
    untreated = sp.Add(*(group.with_hiv for group in women)) - on_art
    to_treated = model.define("births_to_treated", per_woman * p.fertility_on_art * on_art)
    to_others = model.define("births_to_untreated", per_woman * p.fertility_untreated * untreated)
    newly_infected = per_woman * sp.Add(*(infections[group.name] for group in women))
    newly_infected *= effects.factor("new_mothers")

    missed = sp.exp(-p.kappa_pregnancy * effects.factor("pregnancy_effort") * care.testing_yield)
    found = model.define("found_in_pregnancy", 1 - missed)
    reached = model.define("reached_in_pregnancy", found * care.admitted_if_ill)
    # Before full treatment was offered in pregnancy, short courses removed part of the risk.
    full = inputs.full_treatment_in_pregnancy
    efficacy = full * p.late_start_efficacy + (1 - full) * p.short_course_efficacy
    excess = (p.mother_to_child_risk - p.risk_on_art) * (1 - reached * efficacy)
    mothers = model.define("mothers_with_hiv", to_treated + to_others)
    covered = (to_treated + reached * to_others) / (mothers + 1e-9)
    model.output("pmtct_need", "pregnant_women", "all", "people", "mid-year", mothers)
    model.output("pmtct_coverage", "pregnant_women", "all", "proportion", "mid-year", covered)
    model.working_output(
        "mothers_treated", "pregnant_women", "people", "mid-year", covered * mothers
    )
    return model.define(
        "child_infections",
        mothers * p.risk_on_art
        + to_others * excess
        + newly_infected * p.years_of_exposure * p.new_mother_risk,
    )
