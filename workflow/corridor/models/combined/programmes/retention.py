"""Support and tracing for people on treatment."""

from typing import Any

from corridor.engine.curves import Array
from corridor.engine.declaration import Term
from corridor.models.combined.funding import money_for
from corridor.models.combined.programmes.declaration import BY_TREATED, Context, Programme, Slider


def _effect(c: Context) -> dict[str, Term]:
    label = "Support and tracing for people on treatment, over baseline"
    effort = c.money.clinic_effort * c.scale("retention_scale", "retention", label)
    c.delivers("retention", "all_ages", "ratio", money_for(effort, c.p.treatment_steepness))
    return {"retention": c.model.define("support", 1 + c.p.retention_reliance * (effort - 1))}


def _cost(trajectory: Any, costing: Any) -> Array:
    on_art = sum(trajectory.years_on_art.values())
    return costing.price("retention") * on_art * trajectory.of("retention_cost", "all_ages")


PROGRAMME = Programme(
    "retention",
    "Support to stay on treatment",
    _effect,
    _cost,
    unit_costs={"retention": "USD per person-year"},
    serves="all_ages",
    counties=BY_TREATED,
    sliders={"Testing and treatment": (Slider("retention_scale", "Support to stay on treatment"),)},
)
