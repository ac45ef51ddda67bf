"""The levers, and how the border and outreach bear on contacts."""

from dataclasses import dataclass
from types import SimpleNamespace

import sympy as sp

from corridor.engine.declaration import Lever, Model
from corridor.models.combined.programmes import Effects
from corridor.populations.kenya import TRUCKERS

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
        TRUCKERS.name,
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
    effects: Effects
    waiting_days: sp.Symbol
    condom_use: sp.Symbol
    corridor_condom_use: sp.Symbol


def declare_levers(
    model: Model, p: SimpleNamespace, inputs: SimpleNamespace, effects: Effects
) -> LeverEffects:
    clearance_days = model.control(
        "clearance_days", "clearance", inputs.clearance_days, "days", "Time to clear the border"
    )
    waiting_days = model.define("waiting_days", 365 * inputs.trucks_per_day * clearance_days)
    # For the share of use that rests on programmes, the odds of use follow their effort.
    more = model.define("more_outreach", effects.factor("condom_effort") - 1)
    condom_use = [
        model.define(
            f"{use.name}_now",
            use + p.condom_reliance * use * (1 - use) * more / (1 + use * more + 1e-9),
        )
        for use in (inputs.condom_use, inputs.corridor_condom_use)
    ]
    return LeverEffects(effects, waiting_days, *condom_use)
