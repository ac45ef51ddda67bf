"""Help to suppress the virus, for people on treatment: counselling, and quick repeat tests."""

from typing import Any

import sympy as sp

from corridor.engine.curves import Array
from corridor.engine.declaration import Lever, Term
from corridor.models.combined.funding import money_for
from corridor.models.combined.programmes.declaration import (
    Context,
    CountyWeights,
    Programme,
    Slider,
)
from corridor.populations.declaration import Parameter

_NAME, _LABEL = "suppression", "Help to suppress the virus"


def _effect(c: Context) -> dict[str, Term]:
    """A drawn effect below 0 is none, so that no effect at all has a chance of its own."""
    effort = c.money.staff_kept * c.scale("suppression_scale", _NAME, f"{_LABEL}, over baseline")
    c.delivers(_NAME, "all_ages", "ratio", money_for(effort, c.p.treatment_steepness))
    left = sp.exp(-sp.Max(0, c.p.suppression_effect) * (effort - 1))
    return {"unsuppressed": c.model.define("unsuppressed_left", left)}


def _cost(trajectory: Any, costing: Any) -> Array:
    on_art = sum(trajectory.years_on_art.values())
    return costing.price(_NAME) * on_art * trajectory.of("suppression_cost", "all_ages")


PROGRAMME = Programme(
    _NAME,
    _LABEL,
    _effect,
    _cost,
    unit_costs={_NAME: "USD per person-year"},
    serves="all_ages",
    # It is paid for everyone on treatment, and gains where the virus is not yet suppressed.
    counties=CountyWeights("treated", "infections_if_unsuppressed", "unsuppressed"),
    sliders={"Testing and treatment": (Slider("suppression_scale", _LABEL),)},
    parameters=(
        Parameter(
            "suppression_effect",
            "log ratio",
            "Fall in the odds of not being suppressed, if effort doubles",
        ),
    ),
    levers={
        _NAME: Lever(
            "Viral suppression",
            "adults",
            "One Kenyan trial of such help found a gain, and another none. Its cost is assumed.",
        )
    },
)
