"""Voluntary medical male circumcision."""

from typing import Any

import sympy as sp

from corridor.engine.curves import Array
from corridor.engine.declaration import Term
from corridor.models.combined.funding import effort, money_for
from corridor.models.combined.programmes.declaration import (
    Context,
    CountyWeights,
    Programme,
    Slider,
)
from corridor.populations.kenya import TRUCKERS


def _effect(c: Context) -> dict[tuple[str, str], Term]:
    def scale(name: str, who: str, label: str) -> sp.Symbol:
        return c.scale(name, "circumcision", f"{label}, over baseline", who)

    p, groups = c.p, c.groups
    paid = effort(c.money.index["prevention"], p.prevention_steepness)
    paid *= scale("circumcision_scale", "men", "The programme's pace")
    efforts = {
        "young": paid * scale("young_circumcision_scale", "young_men", "Its pace at 15-24"),
        "general": paid * scale("adult_circumcision_scale", "adult_men", "Its pace at 25-49"),
    }
    label, buys = "Extra circumcisions per uncircumcised trucker", c.buys(TRUCKERS.name, 0)
    campaign = c.model.control(
        "trucker_circumcision_rate", "circumcision", 0, "per year", label, buys=buys
    )
    rates: dict[tuple[str, str], Term] = {}
    cost = sp.Integer(0)
    for band, ratio in (("young", 1), ("general", p.adult_circumcision_ratio)):
        usual = p.kappa_circumcision * ratio * c.inputs.circumcision_phase_in
        trying = c.model.define(f"{band}_circumcision_effort", efforts[band])
        men = [group for group in groups.of_sex("men") if group.band.name == band]
        rates |= {("circumcision", group.name): usual * trying for group in men}
        uncircumcised = sum(group.uninfected["uncircumcised"] for group in men)
        cost += usual * money_for(trying, p.prevention_steepness) * uncircumcised
    # A campaign is further effort among truckers, on the same curve.
    rates["circumcision", TRUCKERS.name] += campaign
    extra = money_for(trying + campaign / (p.kappa_circumcision + 1e-9), p.prevention_steepness)
    extra = p.kappa_circumcision * (extra - money_for(trying, p.prevention_steepness))
    cost += extra * groups[TRUCKERS.name].uninfected["uncircumcised"]
    c.delivers("circumcision", "men", "people", cost)
    return rates


def _cost(trajectory: Any, costing: Any) -> Array:
    return costing.price("circumcision") * trajectory.of("circumcision_cost", "men")


PROGRAMME = Programme(
    "circumcision",
    "Circumcision",
    _effect,
    _cost,
    unit_costs={"circumcision": "USD per procedure"},
    serves="men",
    reaches=lambda trajectory: trajectory.of("circumcisions", "men"),
    counties=CountyWeights.of_prevention("uncircumcised"),
    donor_tilt="prevention_donor_tilt",
    sliders={
        "Circumcision": (Slider("circumcision_scale", "Pace of the circumcision programme", 4),)
    },
)
