"""Peer support to start and stay on treatment, for the groups whom ordinary clinics serve worst."""

from typing import Any

from corridor.engine.curves import Array
from corridor.engine.declaration import Term
from corridor.models.combined.funding import money_for
from corridor.models.combined.programmes.declaration import Context, Programme
from corridor.populations.declaration import DECLARED


def _effect(c: Context) -> dict[tuple[str, str], Term]:
    effects: dict[tuple[str, str], Term] = {}
    for who in (name for name, own in DECLARED.items() if own.care_ratio and own.testing):
        label = f"Peer support for {DECLARED[who].label} on treatment, over baseline"
        usual, reach = c.money.prevention_effort, c.reach(who)
        own = usual * c.scale(f"{who}_treatment_scale", "retention", label, who)
        before, after = (money_for(effort, c.p.prevention_steepness) for effort in (usual, own))
        c.delivers("peer_support", who, "ratio", before + reach * (after - before))
        effort = usual + reach * (own - usual)
        support = c.model.define(f"{who}_support", 1 + c.p.retention_reliance * (effort - 1))
        effects |= {("support", who): support, ("starting", who): support}
    return effects


def _cost(trajectory: Any, costing: Any) -> Array:
    efforts, on_art = trajectory.by_group("peer_support_cost"), trajectory.years_on_art
    return costing.price("peer_support") * sum(on_art[who] * n for who, n in efforts.items())


PROGRAMME = Programme(
    "peer_support",
    "Peer support on treatment",
    _effect,
    _cost,
    unit_costs={"peer_support": "USD per person-year"},
    serves="adults",
    donor_tilt="prevention_donor_tilt",
)
