"""What each payer spends in a scenario, and how much of donors' money the government takes over."""

from dataclasses import dataclass

import sympy as sp

from corridor.catalogue.payers import DONORS, GLOBAL_FUND, PAYER_BY_NAME, PAYERS
from corridor.engine.declaration import POSITIVE, SHARE, Model, Term


@dataclass(frozen=True)
class Payments:
    """In dollars a year. `usual` and `paid` are by payer, and the Global Fund is also an other
    donor."""

    usual: dict[str, sp.Expr]
    paid: dict[str, sp.Expr]
    # By how much donors' money is below the baseline's.
    withdrawn: sp.Symbol
    # What the government adds to its own spending for donors' costs.
    taken_over: sp.Symbol
    # The part of a rise in its own spending that goes to them too.
    filled: sp.Symbol

    def fall(self, payer: str) -> sp.Expr:
        """As a share of its usual spending, apart from what fills donors' gaps."""
        own = self.paid[payer] - (self.filled if payer == "government" else 0)
        return (self.usual[payer] - own) / (self.usual[payer] + 1)


def declare_payments(model: Model) -> Payments:
    def control(
        name: str, baseline: Term, unit: str, label: str, *, is_share_of_cut: bool = False
    ) -> sp.Symbol:
        domain = SHARE if unit == "proportion" else POSITIVE
        return model.control(
            name,
            "funding",
            baseline,
            unit,
            label,
            domain,
            is_spending=True,
            is_share_of_cut=is_share_of_cut,
        )

    usual: dict[str, sp.Expr] = {payer: model.inputs[payer] for payer in PAYERS}
    cut = control("donor_cut", 0, "proportion", "Share of donors' spending withdrawn")
    scale = control("spending_scale", 1, "ratio", "All spending, over baseline")
    usual_total = model.define("usual_total", sum(usual.values()))
    total = control("total_usd", usual_total, "USD", "All spending")
    overall = model.define("to_total", scale * (1 + (total - usual_total) / (usual_total + 1)))
    share = model.assumed_input(
        "global_fund_share", "proportion", "The Fund's part of other donors' money", SHARE
    )
    usual[GLOBAL_FUND.name], paid = share * usual["other_donors"], {}
    for payer, declared in PAYER_BY_NAME.items():
        whose = declared.possessive
        dollars = control(declared.usd_control, usual[payer], "USD", f"{whose} spending")
        own = control(declared.scale_control, 1, "ratio", f"{whose} spending, over baseline")
        left = own * overall * (1 - cut if payer in DONORS else 1)
        if payer == "other_donors":
            whose, part = GLOBAL_FUND.possessive, model.define("global_fund_part", share * dollars)
            fund = control(GLOBAL_FUND.usd_control, part, "USD", f"{whose} spending")
            fund *= control(
                GLOBAL_FUND.scale_control, 1, "ratio", f"{whose} spending, over baseline"
            )
            paid[GLOBAL_FUND.name] = model.define("global_fund_pays", fund * left)
            dollars += model.define("global_fund_difference", fund - part)
        paid[payer] = model.define(f"{payer}_paid", dollars * left)

    label = "Share of donors' withdrawn money that the government makes up"
    replaces = control("government_replaces", 0, "proportion", label, is_share_of_cut=True)
    extra = control("government_takeover_usd", 0, "USD", "Donors' costs that the government adds")
    label = "Share of a rise in the government's spending that goes first to what donors drop"
    fills = control("government_fills_gaps", 1, "proportion", label, is_share_of_cut=True)
    donors, before = (sum(sums[payer] for payer in DONORS) for sums in (paid, usual))
    withdrawn = model.define("withdrawn", sp.Max(0, before - donors))
    taken_over = model.define("taken_over", replaces * sp.Max(0, before * overall - donors) + extra)
    rise = fills * sp.Max(0, paid["government"] - usual["government"])
    filled = model.define("filled", sp.Min(rise, sp.Max(0, withdrawn - taken_over)))
    return Payments(usual, paid, withdrawn, taken_over, filled)
