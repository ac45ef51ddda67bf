"""PrEP and the ring: who is offered which product, and how much risk that leaves."""

from dataclasses import dataclass
from types import SimpleNamespace

import sympy as sp

from corridor.engine.declaration import SHARE, Model, Purchase, Term
from corridor.models.combined.groups import SEX_WORKERS, Groups

# Each product's label, and the parameter for its effective use.
_PRODUCTS = {
    "oral": ("oral PrEP", "oral_adherence"),
    "cabotegravir": ("cabotegravir", "injection_adherence"),
    "lenacapavir": ("lenacapavir", "injection_adherence"),
    "ring": ("the vaginal ring", "ring_adherence"),
}


@dataclass(frozen=True)
class Audience:
    label: str
    # The start of its controls' names.
    prefix: str
    groups: tuple[str, ...]
    risk_spread: str


_AUDIENCES = {
    "fsw": Audience("sex workers", "", SEX_WORKERS, "fsw_risk_spread"),
    "young_women": Audience(
        "women aged 15-24", "young_women_", ("young_women",), "women_risk_spread"
    ),
    "adult_women": Audience(
        "women aged 25-49", "adult_women_", ("general_women",), "women_risk_spread"
    ),
}


def declare_prep(
    model: Model, groups: Groups, p: SimpleNamespace, usual_oral: sp.Symbol
) -> dict[str, sp.Symbol]:
    """Returns the share of its risk that is left to each group that has an offer."""
    use = {}
    for name in dict.fromkeys(adherence for _, adherence in _PRODUCTS.values()):
        usual = model.parameters[name]
        use[name] = model.control(
            name, "prep", usual.symbol, usual.unit, usual.label, SHARE, ramps=False
        )
    protection = {
        product: use[adherence] * getattr(p, f"{product}_efficacy")
        for product, (_, adherence) in _PRODUCTS.items()
    }
    label = "How strictly new users are those most at risk"
    aim = model.control("prep_targeting", "prep", 0, "proportion", label, SHARE, ramps=False)
    left: dict[str, sp.Symbol] = {}
    for who, audience in _AUDIENCES.items():
        today = usual_oral if who == "fsw" else 0
        shares = _coverage(model, who, audience, today)
        unaimed = model.define(f"{who}_usual_users", sp.Min(today, shares["oral"]))
        aimed = model.define(f"{who}_new_users", sum(shares.values()) - unaimed)
        # Risk has a Lorenz curve: the first users carry `spread` times the average.
        spread = 1 + aim * (getattr(p, audience.risk_spread) - 1)
        others_risk = model.define(f"{who}_others_risk", 1 / (1 + (spread - 1) * aimed))
        usual = unaimed * protection["oral"]
        new = sum(share * protection[product] for product, share in shares.items()) - usual
        risk = sp.Max(0, 1 - others_risk * (spread * new + usual))
        left |= dict.fromkeys(audience.groups, model.define(f"{who}_risk_left_by_prep", risk))
        at_risk = sum(groups[name].at_risk for name in audience.groups)
        model.working_output("could_use_prep", who, "people", "mid-year", at_risk)
        for product, share in shares.items():
            model.working_output(f"{product}_users", who, "people", "mid-year", share * at_risk)
            if who == "fsw":
                model.output(
                    f"{product}_users", who, "15-49", "people", "mid-year", share * at_risk
                )
    return left


def _coverage(model: Model, who: str, audience: Audience, usual_oral: Term) -> dict[str, sp.Expr]:
    names = {product: f"{audience.prefix}{product}_coverage" for product in _PRODUCTS}
    shares: dict[str, sp.Expr] = {
        product: model.control(
            names[product],
            "prep",
            usual_oral if product == "oral" else 0,
            "proportion",
            f"HIV-negative {audience.label} using {label}",
            SHARE,
            buys=Purchase("prep", product, users=who),
        )
        for product, (label, _) in _PRODUCTS.items()
    }
    model.exclusive_shares.append(tuple(names.values()))
    # New products reach women who use nothing first, and only then replace oral PrEP.
    room = 1 - sum(share for product, share in shares.items() if product != "oral")
    return shares | {
        "oral": model.define(f"{who}_on_oral", sp.Max(0, sp.Min(shares["oral"], room)))
    }
