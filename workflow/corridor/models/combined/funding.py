"""From each payer's dollars to each programme's money, and from money to effort."""

from dataclasses import dataclass
from types import SimpleNamespace

import sympy as sp

from corridor.catalogue.payers import DOMESTIC, DONORS, GLOBAL_FUND, PAYERS
from corridor.engine.declaration import SHARE, Model, Purchase, Term
from corridor.models.combined.paying import Payments, declare_payments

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
    "systems": "Other staff and systems",
    "testing": "Testing",
    "pregnancy": "Services in pregnancy",
    "prevention": "Prevention",
}
# The same, for a fall in Kenya's own spending.
DOMESTIC_PART = "domestic"
PARTS = REPLACEABLE | {DOMESTIC_PART: "Kenya's own spending"}
PART_CONTROLS = {f"{part}_replaced": part for part in PARTS}


@dataclass(frozen=True)
class Money:
    """Sums are in dollars of the last year of prices."""

    # Each line's money, over that of the last year with any evidence, or testing's over baseline.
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
    # The share of all the money for staff and systems that is lost.
    systems_lost: sp.Symbol
    # What treatment's money would be more, if Kenya paid as much as the ledger has it.
    understated: sp.Expr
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
    payments = declare_payments(model)
    usual, paid = payments.usual, payments.paid
    usual_donors = model.define("usual_donor_money", sum(usual[payer] for payer in DONORS))
    on_paper = model.define("domestic_money_on_paper", sum(usual[payer] for payer in DOMESTIC))
    usual_domestic = model.define("usual_domestic_money", p.domestic_money_level * on_paper)
    latest_domestic = p.domestic_money_level * inputs.latest_domestic
    # What the government takes over from donors goes on being spent as they spent it.
    made_up = payments.taken_over + payments.filled
    donors = model.define("donor_money", sum(paid[payer] for payer in DONORS) + made_up)
    gone = model.define("not_taken_over", sp.Max(0, payments.withdrawn - made_up))
    change = model.define(
        "change_on_paper", sum(paid[payer] for payer in DOMESTIC) - on_paper - payments.filled
    )
    label = "The share of a fall in Kenya's own spending that the government makes up"
    restored = _share_of_a_cut(model, f"{DOMESTIC_PART}_replaced", label)
    # A rise is real money. A fall is a share of whatever is really there.
    domestic_change = model.define(
        "domestic_money_change",
        sp.Max(0, change) + p.domestic_money_level * (1 - restored) * sp.Min(0, change),
    )
    domestic = model.define("domestic_money", usual_domestic + domestic_change)
    donor_change = model.define("donor_money_change", donors - usual_donors)
    replaced = {
        part: _share_of_a_cut(
            model,
            f"{part}_replaced",
            f"{label}: the share of donors' cut that the government makes up",
        )
        for part, label in REPLACEABLE.items()
    }

    def over_baseline(line: str) -> sp.Expr:
        tilt = getattr(p, _TILTS[line])
        change = tilt * (donor_change + replaced[line] * gone) + domestic_change
        return 1 + change / (tilt * usual_donors + usual_domestic + 1)

    def over_latest(line: str) -> sp.Expr:
        tilt = getattr(p, _TILTS[line])
        latest = tilt * inputs.latest_donors + latest_domestic
        return (tilt * (donors + replaced[line] * gone) + domestic) / latest

    # The history of testing was counted, so only a change from the baseline's money moves it.
    shares = {"testing": over_baseline("testing")}
    shares |= {line: over_latest(line) for line in ("pregnancy", "prevention")}
    index = {line: model.define(f"{line}_money", share) for line, share in shares.items()}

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
    extra = model.define("extra_for_treatment", (scale - 1) * unscaled)
    of_donors, cut = _supplies_cut(model, p, payments, gone / (payments.withdrawn + 1), restored)
    lost = cut - replaced["supplies"] * of_donors - sp.Max(0, extra) / p.supplies_bill
    bills = _donors_bills(p, usual_donors)
    dropped = _dropped(model, bills, gone, gone / (usual_donors + 1), of_donors * p.supplies_bill)
    bought = {
        part: model.define(f"{part}_bought", replaced[part] * dropped[part]) for part in REPLACEABLE
    }
    of_clinics = [part for part in REPLACEABLE if part not in _TILTS]
    covered = sum(bought[part] for part in of_clinics) / (
        sum(dropped[part] for part in of_clinics) + 1
    )
    for_treatment = model.define(
        "treatment_money_usd", scale * unscaled + reachable(covered * gone, 0)
    )
    before = model.define("usual_treatment_money", reachable(usual_donors, usual_domestic))
    staffed = scale * (unscaled + reachable(replaced["staff"] * gone, 0))
    index["treatment"] = model.define(
        "treatment_money", staffed / reachable(inputs.latest_donors, latest_domestic)
    )
    model.working_output("treatment_money", "all_ages", "USD", "mid-year", for_treatment)

    upkeep = sp.Max(
        bills["staff"], usual_donors - sum(bills[part] for part in ("supplies", *_TILTS))
    )
    left_open = sum(dropped[part] - bought[part] for part in ("staff", "systems"))
    # Less a dollar, so that rounding is never taken for a loss.
    unpaid = sp.Max(0, left_open - domestic_change - 1)
    _report_spending(
        model, payments, extra, bought | {DOMESTIC_PART: -restored * sp.Min(0, change)}
    )
    loss_rate = model.control(
        "treatment_loss_rate",
        "funding",
        p.treatment_loss_rate,
        "per year",
        "Extra loss from treatment if all spending ended",
        ramps=False,
        is_spending=True,
    )
    kept = model.define("prevention_kept", over_baseline("prevention"))
    staff_kept = effort(1 + (staffed - before) / (before + 1), p.treatment_steepness)
    return Money(
        index=index,
        prevention_kept=kept,
        for_treatment=for_treatment,
        usual_for_treatment=before,
        supplies_cut=cut,
        supplies_lost=model.define("supplies_lost", sp.Max(0, lost)),
        staff_kept=model.define("staff_kept", staff_kept),
        systems_lost=model.define("systems_lost", unpaid / (upkeep + usual_domestic)),
        understated=reachable(0, on_paper - usual_domestic),
        loss_rate=loss_rate,
        clinic_effort=model.define(
            "clinic_effort", effort(index["treatment"], p.treatment_steepness)
        ),
        prevention_effort=model.define("prevention_effort", effort(kept, p.prevention_steepness)),
    )


def _share_of_a_cut(model: Model, name: str, label: str) -> sp.Symbol:
    return model.control(
        name, "funding", 0, "proportion", label, SHARE, is_spending=True, is_share_of_cut=True
    )


def _donors_bills(p: SimpleNamespace, usual: sp.Symbol) -> dict[str, sp.Expr]:
    """What they spend today on every part but systems."""
    services = p.donor_services_share * usual
    prevention = (1 - p.donor_testing_part) * services
    return {
        "supplies": (1 - p.government_share_of_supplies) * p.supplies_bill,
        "staff": p.donor_staff_bill,
        "testing": p.donor_testing_part * services,
        "pregnancy": p.donor_pregnancy_part * prevention,
        "prevention": (1 - p.donor_pregnancy_part) * prevention,
    }


def _dropped(
    model: Model, bills: dict[str, sp.Expr], gone: Term, fall: Term, supplies: Term
) -> dict[str, sp.Expr]:
    """Each part's share of what is `gone`. Systems take what the others leave, so they add up to
    it."""
    parts = {part: fall * bill for part, bill in bills.items()} | {"supplies": supplies}
    total = model.define("dropped_outside_systems", sum(parts.values()))
    fitted = model.define("dropped_within_the_cut", sp.Min(1, gone / (total + 1)))
    return {part: fitted * usd for part, usd in parts.items()} | {
        "systems": sp.Max(0, gone - total)
    }


def _supplies_cut(
    model: Model, p: SimpleNamespace, payments: Payments, left_open: Term, restored: Term
) -> tuple[sp.Symbol, sp.Symbol]:
    """The share of supplies that donors no longer buy; and with the government's change too.

    Each payer's purchases follow its own spending. `left_open` is the share of donors' cut that
    the government has not taken over.
    """
    us, government, fall = (
        p.us_share_of_donors_supplies,
        p.government_share_of_supplies,
        payments.fall,
    )
    donors = (1 - government) * (us * fall("united_states") + (1 - us) * fall(GLOBAL_FUND.name))
    of_donors = model.define("donors_supplies_cut", sp.Max(0, donors) * left_open)
    own = fall("government") - restored * sp.Max(0, fall("government"))
    both = of_donors + sp.Min(0, donors) + government * own
    return of_donors, model.define("supplies_cut", sp.Max(0, both))


def _report_spending(
    model: Model, payments: Payments, added: Term, parts: dict[str, sp.Expr]
) -> None:
    """Summed over the year, so that a pause of a few months shows. The government pays the
    `added`, and for the `parts` that it makes up."""

    def report(indicator: str, who: str, per_year: Term) -> sp.Symbol:
        total = model.yearly_total(
            f"{who}_{indicator}", model.define(f"{who}_{indicator}_rate", per_year)
        )
        model.working_output(indicator, who, "USD", "year-end", total)
        return total

    changes = {payer: payments.paid[payer] - payments.usual[payer] for payer in PAYERS}
    changes["government"] += payments.taken_over + added + sum(parts.values())
    total = sum(report("spending_change", payer, change) for payer, change in changes.items())
    model.output(
        "spending",
        "all_ages",
        "all",
        "USD",
        "year-end",
        model.inputs["spending_of_year_just_ended"] + total,
    )
    report("paid", GLOBAL_FUND.name, payments.paid[GLOBAL_FUND.name])
    for part, usd in parts.items():
        report("bought_back", part, usd)
