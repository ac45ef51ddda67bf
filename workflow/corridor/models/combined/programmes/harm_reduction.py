"""Clean needles and opioid therapy, for people who inject drugs."""

import sympy as sp

from corridor.engine.declaration import SHARE, Lever, Term
from corridor.models.combined.funding import money_for
from corridor.models.combined.programmes.declaration import Context, Programme, Slider
from corridor.populations.declaration import Parameter
from corridor.populations.kenya import PEOPLE_WHO_INJECT

_NAME, _LABEL = "harm_reduction", "Harm reduction for people who inject drugs"
_WHO = PEOPLE_WHO_INJECT.name


def _effect(c: Context) -> dict[tuple[str, str], Term]:
    """Effort multiplies the odds of being reached."""
    usual = c.model.assumed_input("harm_reduction_coverage", "proportion", _LABEL, SHARE)
    effort = c.money.prevention_effort * c.scale(
        f"{_NAME}_scale", _NAME, f"{_LABEL}, over baseline"
    )
    reached = usual * effort / sp.Max(1e-9, 1 + usual * (effort - 1))
    bought = usual * money_for(effort, c.p.prevention_steepness) * c.groups[_WHO].size
    c.delivers(_NAME, _WHO, "people", bought)
    left = c.model.define("injecting_risk_left", 1 - c.p.harm_reduction_efficacy * reached)
    return {("own_risk", _WHO): left}


PROGRAMME = Programme(
    _NAME,
    "Harm reduction",
    _effect,
    lambda trajectory, costing: costing.price(_NAME) * trajectory.of(f"{_NAME}_cost", _WHO),
    unit_costs={_NAME: "USD per person-year"},
    serves=_WHO,
    donor_tilt="prevention_donor_tilt",
    sliders={"Harm reduction": (Slider(f"{_NAME}_scale", _LABEL),)},
    parameters=(
        Parameter(
            f"{_NAME}_efficacy", "proportion", "Risk from injecting that harm reduction removes"
        ),
    ),
    levers={
        _NAME: Lever(
            "Harm reduction",
            _WHO,
            "Only HIV is counted. It also prevents hepatitis C and deaths from overdose.",
        )
    },
)
