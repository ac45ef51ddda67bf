"""What a loss of money does to supplies of drugs, and to the clinics that give them out.

It all acts on a scenario's change from the baseline, so the fitted history is as it was.
"""

from types import SimpleNamespace

import sympy as sp

from corridor.engine.declaration import SHARE, Model, Purchase, Term
from corridor.models.combined.funding import Money
from corridor.models.combined.programmes.declaration import BY_TREATED

# The rounding of the shortfall's corner; and how sharply the stores run out, as some do first.
_CORNER, _SHARPNESS = 0.01, 4
# A loss of this share of the supplies ends the planning of more places.
_NOTICED = 0.02


def declare_shortfall(model: Model, p: SimpleNamespace, money: Money, on_art: sp.Expr) -> sp.Symbol:
    """The share of people on treatment for whom there are no drugs."""
    needed = model.define("treatment_needed", p.treatment_floor_cost * on_art)
    model.working_output("treatment_need", "all_ages", "USD", "mid-year", needed)

    def short(name: str, available: Term) -> sp.Symbol:
        gap = model.define(f"{name}_gap", 1 - available / (needed + 1))
        return model.define(
            name, (gap + sp.sqrt(gap**2 + _CORNER**2)) / (1 + (1 + _CORNER**2) ** 0.5)
        )

    withheld = model.control(
        "treatment_withheld",
        "funding",
        0,
        "proportion",
        "People on treatment whose drugs are not bought",
        SHARE,
        buys=Purchase("upkeep", "all_ages", 0, "all_ages", BY_TREATED),
    )
    lost = money.supplies_lost
    # Those on treatment before the loss, for whom the lost supplies were meant.
    places = _following(
        model, "treatment_places", on_art, sp.Max(0, 1 - (money.supplies_cut + withheld) / _NOTICED)
    )
    moved = _following(model, "supplies_made_up", p.movable_share * lost, p.reallocation_rate)
    room = model.define("places_for_each_patient", sp.Max(1, places / (on_art + 1)))
    unpaid = sp.Max(0, 1 - (1 - lost + moved) * room)
    # Even money that can move at once cannot pay for more than there is.
    uncut = model.define("uncut_money", sp.Max(money.for_treatment, money.usual_for_treatment))
    more_short = short("fluid_shortfall", money.for_treatment) - short("uncut_shortfall", uncut)
    deficit = model.define("deficit", sp.Max(more_short, unpaid))
    # Treatment has held, whoever really pays for it.
    usual = short("usual_shortfall", uncut + money.understated)

    used = model.state("stock_used", label="Years of supply taken from the stores", is_people=False)
    drawn = model.define("stock_drawn", (used * 12 / p.stock_months) ** _SHARPNESS)
    run_out = model.define("run_out", drawn / (1 + drawn))
    model.entry(used, deficit * (1 - run_out))
    model.flow(used, None, p.restocking_rate * sp.Max(0, 1 - deficit / _NOTICED))
    # No store and no other line makes up for drugs that are withheld.
    unbought = sp.Max(0, 1 - (1 - withheld) * room)
    return model.define("treatment_shortfall", sp.Min(1, usual + deficit * run_out + unbought))


def declare_closures(model: Model, p: SimpleNamespace, money: Money) -> sp.Symbol:
    """The share of patients whose clinic no longer serves them, for want of staff and systems.

    A lasting loss closes some for good. A sudden one disrupts many more, until budgets adapt.
    """
    adapted = _following(model, "systems_adapted", money.systems_lost, p.reallocation_rate)
    sudden = sp.Max(0, money.systems_lost - adapted)
    disrupted = model.define("clinics_disrupted", sp.Min(1, p.disruption_ratio * sudden))
    model.output("clinics_disrupted", "all_ages", "all", "proportion", "mid-year", disrupted)
    closed = p.systems_reliance * money.systems_lost + p.disrupted_closed_share * disrupted
    return model.define("clinics_closed", sp.Min(1, closed))


def _following(model: Model, name: str, target: Term, rate: Term) -> sp.Symbol:
    """dx/dt = rate (target - x)."""
    state, speed = model.state(name, is_people=False), model.define(f"{name}_speed", rate)
    model.entry(state, speed * target)
    model.flow(state, None, speed)
    return state
