"""The levers, and the controls over prevention and the border."""

from dataclasses import dataclass
from types import SimpleNamespace

import sympy as sp

from corridor.engine.declaration import Lever, Model, Purchase
from corridor.models.combined.funding import Money, effort, money_for
from corridor.models.combined.groups import Groups
from corridor.models.combined.prep import declare_prep

LEVERS = {
    "circumcision": Lever(
        "Circumcision",
        "adults",
        "The programme's pace is estimated from surveys, then follows spending.",
    ),
    "funding": Lever(
        "Funding",
        "adults",
        "Treatment has held through every cut so far, so the depth at which it gives way is partly "
        "an assumption.",
    ),
    "clearance": Lever(
        "Border clearance time",
        "truckers",
        "The size of this effect rests on an assumption: no study measures how waiting at a "
        "border changes sexual behaviour.",
        paid_by_health=False,
    ),
    "prep": Lever(
        "PrEP and the vaginal ring",
        "women",
        "Efficacy comes from trials. Effective use in a programme is an assumption.",
    ),
    "testing": Lever(
        "Testing",
        "adults",
        "The pace of diagnosis is fitted. What it costs to find the last people is partly assumed.",
    ),
    "retention": Lever(
        "Staying on treatment",
        "adults",
        "The cost and the effect of support and tracing are assumed: no study here gives them.",
    ),
}


@dataclass(frozen=True)
class LeverEffects:
    # By age band, and for truckers.
    circumcision_rates: dict[str, sp.Symbol]
    waiting_days: sp.Symbol
    # By group.
    risk_left_by_prep: dict[str, sp.Symbol]
    condom_use: sp.Symbol
    corridor_condom_use: sp.Symbol


def declare_levers(
    model: Model, groups: Groups, p: SimpleNamespace, inputs: SimpleNamespace, money: Money
) -> LeverEffects:
    clearance_days = model.control(
        "clearance_days", "clearance", inputs.clearance_days, "days", "Time to clear the border"
    )
    kept = model.define("prevention_effort", effort(money.prevention_kept, p.prevention_steepness))
    usual_oral = model.define("usual_oral_use", sp.Min(1, inputs.oral_prep_use * kept))
    condom_use, corridor_condom_use = _condoms(model, p, inputs, kept)
    return LeverEffects(
        circumcision_rates=_circumcision(model, groups, p, inputs, money),
        waiting_days=model.define("waiting_days", 365 * inputs.trucks_per_day * clearance_days),
        risk_left_by_prep=declare_prep(model, groups, p, usual_oral),
        condom_use=condom_use,
        corridor_condom_use=corridor_condom_use,
    )


def _condoms(
    model: Model, p: SimpleNamespace, inputs: SimpleNamespace, kept: sp.Symbol
) -> list[sp.Symbol]:
    """For the share of use that rests on programmes, the odds of use follow their effort."""
    scale = model.control(
        "condom_scale",
        "funding",
        1,
        "ratio",
        "Condoms and outreach for sex workers, over baseline",
        buys=Purchase("condoms", "fsw", usual=1),
    )
    more = model.define("more_outreach", kept * scale - 1)
    cost = money_for(1 + more, p.prevention_steepness)
    model.working_output("condom_cost", "fsw", "ratio", "mid-year", cost)
    return [
        model.define(
            f"{use.name}_now",
            use + p.condom_reliance * use * (1 - use) * more / (1 + use * more + 1e-9),
        )
        for use in (inputs.condom_use, inputs.corridor_condom_use)
    ]


def _circumcision(
    model: Model, groups: Groups, p: SimpleNamespace, inputs: SimpleNamespace, money: Money
) -> dict[str, sp.Symbol]:
    def scale(name: str, who: str, label: str) -> sp.Symbol:
        buys = Purchase("circumcision", who, usual=1)
        return model.control(name, "circumcision", 1, "ratio", f"{label}, over baseline", buys=buys)

    paid = effort(money.index["prevention"], p.prevention_steepness)
    paid *= scale("circumcision_scale", "men", "The programme's pace")
    efforts = {
        "young": paid * scale("young_circumcision_scale", "young_men", "Its pace at 15-24"),
        "general": paid * scale("adult_circumcision_scale", "adult_men", "Its pace at 25-49"),
    }
    campaign = model.control(
        "trucker_circumcision_rate",
        "circumcision",
        0,
        "per year",
        "Extra circumcisions per uncircumcised trucker",
        buys=Purchase("circumcision", "truckers", usual=0),
    )
    rates, cost = {}, sp.Integer(0)
    for band, ratio in (("young", 1), ("general", p.adult_circumcision_ratio)):
        usual = p.kappa_circumcision * ratio * inputs.circumcision_phase_in
        trying = model.define(f"{band}_circumcision_effort", efforts[band])
        rate = p.background_circumcision_rate + usual * trying
        rates[band] = model.define(f"{band}_circumcision_rate", rate)
        men = [group for group in groups.of_sex("men") if group.band.name == band]
        uncircumcised = sum(group.uninfected["uncircumcised"] for group in men)
        cost += usual * money_for(trying, p.prevention_steepness) * uncircumcised
    # A campaign is further effort among truckers, on the same curve.
    extra = money_for(trying + campaign / (p.kappa_circumcision + 1e-9), p.prevention_steepness)
    extra = p.kappa_circumcision * (extra - money_for(trying, p.prevention_steepness))
    cost += extra * groups["truckers"].uninfected["uncircumcised"]
    model.working_output("circumcision_cost", "men", "people", "mid-year", cost)
    return rates | {"truckers": model.define("truckers_circumcised", rates["general"] + campaign)}
