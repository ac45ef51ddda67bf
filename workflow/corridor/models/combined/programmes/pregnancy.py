"""Prevention of vertical transmission: finding and treating mothers who are not yet treated."""

from corridor.engine.declaration import Term
from corridor.models.combined.funding import effort, money_for
from corridor.models.combined.programmes.declaration import (
    Context,
    CountyWeights,
    Programme,
    Slider,
)

_LABEL, _WHO = "Testing and treatment in pregnancy", "pregnant_women"


def _effect(c: Context) -> dict[str, Term]:
    scale = c.scale("pmtct_scale", "funding", f"{_LABEL}, over baseline")
    paid = effort(c.money.index["pregnancy"], c.p.pregnancy_steepness)
    trying = c.model.define("pregnancy_effort", scale * paid)
    births = c.inputs.births * money_for(trying, c.p.pregnancy_steepness)
    c.delivers("pregnancy", _WHO, "people", births)
    return {"pregnancy_effort": trying}


PROGRAMME = Programme(
    "pregnancy",
    _LABEL,
    _effect,
    lambda trajectory, costing: costing.price("pregnancy") * trajectory.of("pregnancy_cost", _WHO),
    unit_costs={"pregnancy": "USD per birth"},
    counties=CountyWeights.of_prevention("births"),
    serves=_WHO,
    donor_tilt="pregnancy_donor_tilt",
    sliders={"Testing and treatment": (Slider("pmtct_scale", _LABEL),)},
)
