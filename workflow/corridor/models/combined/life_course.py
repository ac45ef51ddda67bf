"""Entry, circumcision, ageing, other deaths, and turnover in the key populations."""

from itertools import pairwise
from types import SimpleNamespace

import sympy as sp

from corridor.engine.declaration import Model
from corridor.models.combined.groups import (
    BANDS,
    KEY_BAND,
    SEXES,
    Group,
    Groups,
    entry_shares,
    parameter_or_number,
)
from corridor.models.combined.parameters import gap_factor
from corridor.models.combined.programmes import Effects
from corridor.populations.declaration import subgroups

_NEXT_BAND = dict(pairwise(BANDS))


def declare_life_course(
    model: Model,
    groups: Groups,
    p: SimpleNamespace,
    inputs: SimpleNamespace,
    hiv_deaths: dict[str, sp.Symbol],
    with_hiv_at_15: sp.Expr,
) -> None:
    gap = gap_factor(
        model, p, "ageing_factor", "prevalence", p.prevalence_estimate_error, lasts=False
    )
    uninfected_at_15 = model.define("uninfected_at_15", inputs.entrants - with_hiv_at_15)
    for sex, share in zip(SEXES, (p.women_share, 1 - p.women_share), strict=True):
        youngest = groups.general(sex, BANDS[0])
        for kind, part in entry_shares(sex, p).items():
            model.entry(youngest.uninfected[kind], uninfected_at_15 * share * part)
        # Those who leave the ages 15-49, of which each key population holds a fixed share.
        losses = {}
        for group in groups.of_sex(sex):
            died, aged = _death_and_ageing(model, group, groups, p, inputs, gap)
            if group.band.first_age <= KEY_BAND.first_age:
                leaving = hiv_deaths[group.name] + died + (aged if group.band is KEY_BAND else 0)
                losses[group.name] = model.define(f"{group.name}_losses", leaving)
        growth = model.define(
            f"{sex}_growth_rate",
            (inputs.entrants * share - sp.Add(*losses.values()))
            / sp.Add(*(groups[name].size for name in losses)),
        )
        for group in (group for group in groups.of_sex(sex) if group.is_key):
            shortfall = losses[group.name] + growth * group.size
            _turnover(model, group, groups.general(sex), shortfall, p)


def declare_circumcision(
    model: Model, groups: Groups, p: SimpleNamespace, effects: Effects
) -> dict[str, sp.Expr]:
    """Returns the circumcisions a year in each group of men under 50."""
    done = {}
    for group in (men for men in groups.of_sex("men") if men.is_under(50)):
        funded = sp.Add(*effects.on("circumcision", group.name))
        rate = model.shared("circumcising", p.background_circumcision_rate + funded)
        before = group.uninfected["uncircumcised"]
        model.flow(before, group.uninfected["circumcised_later"], rate)
        done[group.name] = before * rate
    return done


def _death_and_ageing(
    model: Model,
    group: Group,
    groups: Groups,
    p: SimpleNamespace,
    inputs: SimpleNamespace,
    gap: sp.Symbol,
) -> tuple[sp.Expr, sp.Expr]:
    """Returns how many a year die of other causes, and how many move up a band."""
    band, death_rate = group.band, getattr(p, group.band.death_rate)
    with_hiv = model.shared("other_deaths", death_rate + p.excess_death_rate)
    for kind, state in group.states.items():
        model.flow(state, None, with_hiv if kind in group.infected else death_rate)
    died = death_rate * group.at_risk + with_hiv * group.with_hiv
    if band.last_age is None:
        return died, sp.Integer(0)
    # The oldest in a band have had half its width longer to die than its average member.
    survival = sp.exp(-death_rate * (band.last_age + 1 - band.first_age) / 2)
    usual = model.shared("ageing", getattr(inputs, f"{band.name}_ageing") * survival)
    own = [getattr(p, name) for name in band.ageing_with_hiv or ()]
    if band is KEY_BAND:
        own = [model.shared("ageing", rate * gap) for rate in own]
    untreated, treated = own or (usual, usual)
    older = groups.general(group.sex, _NEXT_BAND[band])
    for kind, state in group.states.items():
        rate = treated if kind in ("art", "lapsed") else untreated
        model.flow(state, older.states[kind], usual if kind in group.uninfected else rate)
    ever_treated = group.infected["art"] + group.infected["lapsed"]
    aged = usual * group.at_risk + untreated * group.with_hiv + (treated - untreated) * ever_treated
    return died, aged


def _turnover(
    model: Model, group: Group, general: Group, shortfall: sp.Expr, p: SimpleNamespace
) -> None:
    """People return to the general group, and just enough join to hold this group's share."""
    own = subgroups()[group.name]
    exit_rate, hiv_ratio = (
        getattr(p, own.exit_rate.name),
        parameter_or_number(p, own.entry_hiv_ratio),
    )
    candidates = general.at_risk + hiv_ratio * general.with_hiv
    joining = model.define(
        f"{group.name}_joining_rate", (exit_rate * group.size + shortfall) / candidates
    )
    with_hiv = model.shared("joining", joining * hiv_ratio) if hiv_ratio != 1 else joining
    for kind, state in group.states.items():
        model.flow(state, general.states[kind], exit_rate)
        model.flow(general.states[kind], state, with_hiv if kind in group.infected else joining)
