"""Condoms and outreach for sex workers."""

from typing import Any

from corridor.engine.curves import Array
from corridor.engine.declaration import Term
from corridor.models.combined.funding import money_for
from corridor.models.combined.programmes.declaration import Context, Programme
from corridor.populations.kenya import SEX_WORKERS

_LABEL = "Condoms and outreach for sex workers"
_WHO = SEX_WORKERS.name


def _effect(c: Context) -> dict[str, Term]:
    scale = c.scale("condom_scale", "funding", f"{_LABEL}, over baseline")
    effort = c.money.prevention_effort * scale
    c.delivers("condom", _WHO, "ratio", money_for(effort, c.p.prevention_steepness))
    return {"condom_effort": effort}


def _cost(trajectory: Any, costing: Any) -> Array:
    reached = trajectory.of("population_size", _WHO) * trajectory.of("condom_cost", _WHO)
    return costing.price("outreach") * reached


PROGRAMME = Programme(
    "outreach",
    _LABEL,
    _effect,
    _cost,
    unit_costs={"outreach": "USD per person-year"},
    donor_tilt="prevention_donor_tilt",
    service="condoms",
    serves=_WHO,
)
