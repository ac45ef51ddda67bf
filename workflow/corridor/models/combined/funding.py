"""From each payer's dollars to each programme's money, and from money to effort."""

from dataclasses import dataclass
from types import SimpleNamespace

import sympy as sp

from corridor.catalogue.payers import DONORS, PAYER_BY_NAME, PAYERS
from corridor.engine.declaration import POSITIVE, SHARE, Model, Purchase, Term

# The parameter that says how much each line leans on donors.
_TILTS = {
    "testing": "testing_donor_tilt",
    "pregnancy": "pregnancy_donor_tilt",
    "prevention": "prevention_donor_tilt",
}
# What the government can take over from donors, part by part. Each has a control, PART_replaced.
REPLACEABLE = {
    "supplies": "Drugs and laboratory supplies",
    "staff": "Clinics' staff",
    "testing": "Testing",
    "pregnancy": "Services in pregnancy",
    "prevention": "Prevention",
}


@dataclass(frozen=True)
class Money:
    """Sums are in dollars of the last year of prices."""

    # Each line's money, over that of the last year with any evidence.
    index: dict[str, sp.Symbol]
    # Prevention's money over the baseline's, for services whose history was measured.
    prevention_kept: sp.Symbol
    # The most that can go to keeping people on treatment.
    for_treatment: sp.Symbol
    usual_for_treatment: sp.Symbol
    # The share of drugs and laboratory supplies whose payer has gone; and that is not replaced.
    supplies_cut: sp.Symbol
    supplies_lost: sp.Symbol
    # What is left of the baseline's effort by clinics' staff.
    staff_kept: sp.Symbol
    loss_rate: sp.Symbol
    # What the money for treatment buys, and what `prevention_kept` does. Both are 1 today.
    clinic_effort: sp.Symbol
    prevention_effort: sp.Symbol


def effort(money: Term, steepness: sp.Symbol) -> sp.Expr:
    """The one curve, with both at 1 today. It is the inverse of `money_for`."""
    root = sp.sqrt((1 + steepness) ** 2 + 4 * steepness * (money - 1))
    return sp.Max(0, 1 + 2 * (money - 1) / (1 + steepness + root))


def money_for(effort: Term, steepness: sp.Symbol) -> sp.Expr:
    """Each further step of effort costs more than the last."""
    return effort * (1 - steepness + steepness * effort)


def declare_money(model: Model, p: SimpleNamespace, inputs: SimpleNamespace) -> Money:
    usual = {payer: getattr(inputs, payer) for payer in PAYERS}
    paid, taken_over, withdrawn = _payers(model, usual)
    # What the government takes over from donors goes on being spent as they spent it.
    donors = model.define("donor_money", sum(paid[payer] for payer in DONORS) + taken_over)
    domestic = model.define("domestic_money", paid["government"] + paid["private"])
    gone = model.define("not_taken_over", sp.Max(0, withdrawn - taken_over))
    # The ledger prices the last three by what they deliver. The first two are sums of money.
    replaced = {
        part: model.control(
            f"{part}_replaced",
            "funding",
            0,
            "proportion",
            f"{label}: the share of donors' cut that the government makes up",
            SHARE,
            is_spending=part not in _TILTS,
        )
        for part, label in REPLACEABLE.items()
    }
    index = {}
    for line, name in _TILTS.items():
        tilt = getattr(p, name)
        latest = tilt * inputs.latest_donors + inputs.latest_domestic
        index[line] = model.define(
            f"{line}_money", (tilt * (donors + replaced[line] * gone) + domestic) / latest
        )
    tilt = p.prevention_donor_tilt
    usual_donors = model.define("usual_donor_money", sum(usual[payer] for payer in DONORS))
    usual_domestic = model.define("usual_domestic_money", usual["government"] + usual["private"])
    donor_change = model.define("donor_money_change", donors - usual_donors)
    domestic_change = model.define("domestic_money_change", domestic - usual_domestic)
    change = tilt * (donor_change + replaced["prevention"] * gone) + domestic_change
    kept = 1 + change / (tilt * usual_donors + usual_domestic + 1)

    def reachable(donors: Term, domestic: Term) -> sp.Expr:
        return p.donor_treatment_share * donors + p.domestic_treatment_share * domestic

    scale = model.control(
        "treatment_budget_scale",
        "funding",
        1,
        "ratio",
        "Money for keeping people on treatment, over baseline",
        buys=Purchase("upkeep", "all_ages", usual=1),
        is_spending=True,
    )
    unscaled = model.define("treatment_money_unscaled", reachable(donors, domestic))
    of_donors, cut = _supplies_cut(model, p, usual, paid, gone / (withdrawn + 1))
    supplies = model.define("supplies_bought", replaced["supplies"] * of_donors * p.supplies_bill)
    staff = replaced["staff"] * p.donor_staff_bill * gone / (usual_donors + 1)
    extra = model.define("extra_for_treatment", (scale - 1) * unscaled)
    lost = cut - replaced["supplies"] * of_donors - sp.Max(0, extra) / p.supplies_bill
    for_treatment = model.define("treatment_money_usd", scale * unscaled + supplies)
    before = model.define("usual_treatment_money", reachable(usual_donors, usual_domestic))
    staffed = scale * (unscaled + reachable(replaced["staff"] * gone, 0))
    latest = reachable(inputs.latest_donors, inputs.latest_domestic)
    index["treatment"] = model.define("treatment_money", staffed / latest)
    model.working_output("treatment_money", "all_ages", "USD", "mid-year", for_treatment)
    added = {"government": taken_over + extra + supplies + staff}
    changes = {payer: paid[payer] - usual[payer] + added.get(payer, 0) for payer in PAYERS}
    _report_spending(model, changes, inputs.spending_of_year_just_ended)
    loss_rate = model.control(
        "treatment_loss_rate",
        "funding",
        p.treatment_loss_rate,
        "per year",
        "Extra loss from treatment if all spending ended",
        ramps=False,
        is_spending=True,
    )
    kept = model.define("prevention_kept", kept)
    clinics = model.define("clinic_effort", effort(index["treatment"], p.treatment_steepness))
    prevention = model.define("prevention_effort", effort(kept, p.prevention_steepness))
    staff_kept = effort(1 + (staffed - before) / (before + 1), p.treatment_steepness)
    return Money(
        index=index,
        prevention_kept=kept,
        for_treatment=for_treatment,
        usual_for_treatment=before,
        supplies_cut=cut,
        supplies_lost=model.define("supplies_lost", sp.Max(0, lost)),
        staff_kept=model.define("staff_kept", staff_kept),
        loss_rate=loss_rate,
        clinic_effort=clinics,
        prevention_effort=prevention,
    )


def _supplies_cut(
    model: Model,
    p: SimpleNamespace,
    usual: dict[str, sp.Symbol],
    paid: dict[str, sp.Symbol],
    left_open: Term,
) -> tuple[sp.Symbol, sp.Symbol]:
    """The share of supplies that donors no longer buy; and with the government's change too.

    Each payer's purchases follow its own spending. `left_open` is the share of donors' cut that
    the government has not taken over.
    """
    fall = {payer: (usual[payer] - paid[payer]) / (usual[payer] + 1) for payer in PAYERS}
    us, government = p.us_share_of_donors_supplies, p.government_share_of_supplies
    donors = (1 - government) * (us * fall["united_states"] + (1 - us) * fall["other_donors"])
    of_donors = model.define("donors_supplies_cut", sp.Max(0, donors) * left_open)
    both = of_donors + sp.Min(0, donors) + government * fall["government"]
    return of_donors, model.define("supplies_cut", sp.Max(0, both))


def _report_spending(model: Model, changes: dict[str, sp.Expr], usual: sp.Symbol) -> None:
    """Summed over the year, so that a pause of a few months shows."""
    for payer, change in changes.items():
        total = model.yearly_total(f"{payer}_change", model.define(f"{payer}_changing", change))
        model.working_output("spending_change", payer, "USD", "year-end", total)
        usual += total
    model.output("spending", "all_ages", "all", "USD", "year-end", usual)


def _payers(
    model: Model, usual: dict[str, sp.Symbol]
) -> tuple[dict[str, sp.Symbol], sp.Symbol, sp.Symbol]:
    def control(name: str, baseline: Term, unit: str, label: str) -> sp.Symbol:
        domain = SHARE if unit == "proportion" else POSITIVE
        return model.control(name, "funding", baseline, unit, label, domain, is_spending=True)

    cut = control("donor_cut", 0, "proportion", "Share of donors' spending withdrawn")
    scale = control("spending_scale", 1, "ratio", "All spending, over baseline")
    usual_total = model.define("usual_total", sum(usual.values()))
    total = control("total_usd", usual_total, "USD", "All spending")
    to_total = model.define("to_total", 1 + (total - usual_total) / (usual_total + 1))
    paid, before_cuts = {}, {}
    for payer, declared in PAYER_BY_NAME.items():
        whose = declared.possessive
        dollars = control(declared.usd_control, usual[payer], "USD", f"{whose} spending")
        own = control(declared.scale_control, 1, "ratio", f"{whose} spending, over baseline")
        before_cuts[payer] = usual[payer] * scale * to_total
        left = (1 - cut) if payer in DONORS else 1
        paid[payer] = model.define(f"{payer}_paid", dollars * own * scale * to_total * left)
    label = "Share of donors' withdrawn money that the government makes up"
    replaces = control("government_replaces", 0, "proportion", label)
    extra = control("government_takeover_usd", 0, "USD", "Donors' costs that the government adds")
    withdrawn = sp.Max(0, sum(before_cuts[payer] - paid[payer] for payer in DONORS))
    below_usual = model.define(
        "withdrawn", sp.Max(0, sum(usual[payer] - paid[payer] for payer in DONORS))
    )
    return paid, model.define("taken_over", replaces * withdrawn + extra), below_usual
