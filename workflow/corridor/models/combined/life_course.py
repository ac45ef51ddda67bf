"""Everything but infection: entry, circumcision, disease, treatment, ageing, death, turnover."""

from dataclasses import dataclass
from itertools import pairwise
from types import SimpleNamespace

import sympy as sp

from corridor.engine.declaration import Model
from corridor.models.combined.children import declare_children
from corridor.models.combined.groups import SEXES, Group, Groups, entry_shares
from corridor.models.combined.levers import LeverEffects

_OWN_TREATMENT_RATE = {"other_fsw": "fsw", "corridor_fsw": "fsw", "truckers": "truckers"}


@dataclass(frozen=True)
class Events:
    """People a year, by group."""

    hiv_deaths: dict[str, sp.Symbol]
    circumcisions: dict[str, sp.Expr]
    art_starts: dict[str, sp.Expr]


def declare_life_course(
    model: Model, groups: Groups, p: SimpleNamespace, inputs: SimpleNamespace, levers: LeverEffects
) -> Events:
    everyone = [*groups.adults.values(), *groups.older.values()]
    hiv_deaths = {group.name: _disease(model, group, p, inputs, levers) for group in everyone}
    circumcisions = {g.name: _circumcision(model, g, levers) for g in groups.of_sex("men")}
    with_hiv_at_15 = declare_children(model, groups, p)
    uninfected_at_15 = model.define(
        "uninfected_at_15", inputs.entrants - sum(with_hiv_at_15.values())
    )
    for sex in SEXES:
        entrants = {kind: uninfected_at_15 * share for kind, share in entry_shares(sex, p).items()}
        for kind, people in entrants.items():
            model.entry(groups.general(sex).uninfected[kind], people)
        for state in groups.older[sex].infected.values():
            model.flow(state, None, p.older_death_rate)
        losses = {
            group.name: model.define(
                f"{group.name}_losses",
                hiv_deaths[group.name] + _ageing_and_death(model, group, groups.older[sex], p),
            )
            for group in groups.of_sex(sex)
        }
        growth = model.define(
            f"{sex}_growth_rate",
            (sum(entrants.values()) + with_hiv_at_15[sex] - sum(losses.values()))
            / sum(group.size for group in groups.of_sex(sex)),
        )
        for group in groups.of_sex(sex):
            if group is not groups.general(sex):
                shortfall = losses[group.name] + growth * group.size
                _turnover(model, group, groups.general(sex), shortfall, p)
    art_starts = {
        group.name: sum(
            flow.source * flow.rate
            for flow in model.flows
            if flow.target == group.infected["art"] and flow.source in group.infected.values()
        )
        for group in everyone
    }
    return Events(hiv_deaths, circumcisions, art_starts)


def _disease(
    model: Model, group: Group, p: SimpleNamespace, inputs: SimpleNamespace, levers: LeverEffects
) -> sp.Symbol:
    """Progression and treatment. Returns HIV deaths a year."""
    stage1, stage2, stage3, aids, art = group.infected.values()
    for earlier, later in pairwise([stage1, stage2, stage3, aids]):
        model.flow(earlier, later, p.progression_rate)
    start_rate = levers.art_start_rates[_OWN_TREATMENT_RATE.get(group.name, group.sex)]
    model.flow(stage1, art, start_rate * inputs.stage1_eligible)
    model.flow(stage2, art, start_rate * inputs.stage2_eligible)
    model.flow(stage3, art, start_rate * inputs.stage3_eligible)
    model.flow(aids, art, start_rate * p.aids_start_ratio)
    model.flow(art, stage3, levers.art_dropout_rate)
    model.flow(aids, None, p.aids_death_rate)
    model.flow(art, None, p.art_death_rate)
    return model.define(
        f"{group.name}_hiv_deaths", aids * p.aids_death_rate + art * p.art_death_rate
    )


def _circumcision(model: Model, group: Group, levers: LeverEffects) -> sp.Expr:
    is_truckers = group.name == "truckers"
    rate = levers.trucker_circumcision_rate if is_truckers else levers.circumcision_rate
    model.flow(group.uninfected["uncircumcised"], group.uninfected["circumcised_later"], rate)
    return group.uninfected["uncircumcised"] * rate


def _ageing_and_death(model: Model, group: Group, older: Group, p: SimpleNamespace) -> sp.Expr:
    """Returns how many a year turn 50 or die of other causes."""
    for kind, state in group.states.items():
        model.flow(state, None, p.death_rate)
        if kind in group.uninfected:
            model.flow(state, None, p.ageing_rate_uninfected)
        else:
            rate = p.ageing_rate_on_art if kind == "art" else p.ageing_rate_untreated
            model.flow(state, older.infected[kind], rate)
    on_art = group.infected["art"]
    return (
        p.death_rate * group.size
        + p.ageing_rate_uninfected * sum(group.uninfected.values())
        + p.ageing_rate_untreated * (sum(group.infected.values()) - on_art)
        + p.ageing_rate_on_art * on_art
    )


def _turnover(
    model: Model, group: Group, general: Group, shortfall: sp.Expr, p: SimpleNamespace
) -> None:
    """People return to the general group, and just enough join to hold this group's share."""
    exit_rate = {
        "other_fsw": p.fsw_exit_rate,
        "corridor_fsw": p.fsw_exit_rate,
        "clients": p.client_exit_rate,
        "truckers": p.trucker_exit_rate,
        "border_women": p.border_exit_rate,
        "border_men": p.border_exit_rate,
    }[group.name]
    # Widowhood, separation and earlier risk make HIV commoner among women who enter sex work.
    hiv_ratio = p.fsw_entry_hiv_ratio if group.sells_sex else 1
    candidates = sum(general.uninfected.values()) + hiv_ratio * sum(general.infected.values())
    joining_rate = model.define(
        f"{group.name}_joining_rate", (exit_rate * group.size + shortfall) / candidates
    )
    for kind, state in group.states.items():
        model.flow(state, general.states[kind], exit_rate)
        weight = hiv_ratio if kind in group.infected else 1
        model.flow(general.states[kind], state, joining_rate * weight)
