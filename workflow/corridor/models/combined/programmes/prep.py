"""PrEP and the ring: who is offered which product, and how much risk that leaves."""

from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from corridor.catalogue.products import PRODUCT_BY_NAME, PRODUCTS
from corridor.engine.curves import Array
from corridor.engine.declaration import SHARE, Term
from corridor.models.combined.programmes.declaration import Context, Programme, Slider
from corridor.populations.declaration import DECLARED
from corridor.populations.kenya import SEX_WORKERS

# PrEP began with them, so they alone have a measured use, and controls with no prefix.
_FIRST_USERS = SEX_WORKERS.name


class Audience(NamedTuple):
    label: str
    # The start of its controls' names.
    prefix: str
    groups: tuple[str, ...]
    risk_spread: str
    is_of_women: bool = True
    oral_adherence: str | None = None


def audiences() -> dict[str, Audience]:
    key = {
        name: Audience(
            own.label,
            "" if name == _FIRST_USERS else f"{name}_",
            tuple(own.group_names),
            spread,
            "women" in own.sexes,
            own.oral_adherence,
        )
        for name, own in DECLARED.items()
        if (spread := own.prep_risk_spread)
    }
    others = {"young_women": ("15-24", "young_women"), "adult_women": ("25-49", "general_women")}
    return key | {
        name: Audience(f"women aged {ages}", f"{name}_", (group,), "women_risk_spread")
        for name, (ages, group) in others.items()
    }


def _effect(c: Context) -> dict[tuple[str, str], Term]:
    """The share of its risk that is left to each group that has an offer."""
    model, groups, p = c.model, c.groups, c.p
    measured = c.inputs.oral_prep_use * c.money.prevention_effort
    usual_oral = model.define("usual_oral_use", sp.Min(1, measured))
    use = {}
    for name in dict.fromkeys(product.adherence for product in PRODUCT_BY_NAME.values()):
        usual = model.parameters[name]
        use[name] = model.control(
            name, "prep", usual.symbol, usual.unit, usual.label, SHARE, ramps=False
        )
    protection = {
        name: use[product.adherence] * getattr(p, f"{name}_efficacy")
        for name, product in PRODUCT_BY_NAME.items()
    }
    label = "How strictly new users are those most at risk"
    aim = model.control("prep_targeting", "prep", 0, "proportion", label, SHARE, ramps=False)
    left: dict[tuple[str, str], Term] = {}
    for who, audience in audiences().items():
        today = usual_oral if who == _FIRST_USERS else 0
        shares = _coverage(c, who, audience, today)
        unaimed = model.define(f"{who}_usual_users", sp.Min(today, shares["oral"]))
        aimed = model.define(f"{who}_new_users", sum(shares.values()) - unaimed)
        # Risk has a Lorenz curve: the first users carry `spread` times the average.
        spread = 1 + aim * (getattr(p, audience.risk_spread) - 1)
        others_risk = model.define(f"{who}_others_risk", 1 / (1 + (spread - 1) * aimed))
        own = dict(protection)
        if audience.oral_adherence:
            own["oral"] = getattr(p, audience.oral_adherence) * p.oral_efficacy
        usual = unaimed * own["oral"]
        new = sum(share * own[product] for product, share in shares.items()) - usual
        risk = sp.Max(0, 1 - others_risk * (spread * new + usual))
        risk = model.define(f"{who}_risk_left_by_prep", risk)
        # Offers to all sex workers and to those of the corridor are taken up independently.
        for name in audience.groups:
            left["infection", name] = left.get(("infection", name), 1) * risk
        at_risk = sum(groups[name].at_risk for name in audience.groups)
        model.working_output("could_use_prep", who, "people", "mid-year", at_risk)
        for product, share in shares.items():
            model.working_output(f"{product}_users", who, "people", "mid-year", share * at_risk)
            if who == _FIRST_USERS:
                model.output(
                    f"{product}_users", who, "15-49", "people", "mid-year", share * at_risk
                )
    return left


def _coverage(c: Context, who: str, audience: Audience, usual_oral: Term) -> dict[str, sp.Expr]:
    model = c.model
    offered = [
        name
        for name, product in PRODUCT_BY_NAME.items()
        if audience.is_of_women or not product.is_for_women_only
    ]
    names = {product: f"{audience.prefix}{product}_coverage" for product in offered}
    shares: dict[str, sp.Expr] = dict.fromkeys(PRODUCTS, sp.Integer(0)) | {
        product: model.control(
            names[product],
            "prep",
            usual_oral if product == "oral" else 0,
            "proportion",
            f"HIV-negative {audience.label} using {PRODUCT_BY_NAME[product].label}",
            SHARE,
            buys=c.buys(product, users=who),
        )
        for product in offered
    }
    model.exclusive_shares.append(tuple(names.values()))
    # New products reach women who use nothing first, and only then replace oral PrEP.
    room = 1 - sum(share for product, share in shares.items() if product != "oral")
    return shares | {
        "oral": model.define(f"{who}_on_oral", sp.Max(0, sp.Min(shares["oral"], room)))
    }


def _cost(trajectory: Any, costing: Any) -> Array:
    """The next user costs 1 + (last_person_ratio - 1) x coverage squared times the first."""
    price, costs = costing.price, []
    for who in trajectory.by_group("could_use_prep"):
        for product in PRODUCTS:
            users, delivery = trajectory.of(f"{product}_users", who), price(f"{product}_delivery")
            harder = (price("last_person_ratio") - 1) * trajectory.crowded_users(product, who) / 3
            costs.append(users * (price(f"{product}_product") + delivery) + harder * delivery)
    return np.sum(costs, axis=0)


_SLIDERS = (
    Slider("oral_coverage", "Sex workers on oral PrEP", 1, 0.01, "oral_prep_use"),
    Slider("lenacapavir_coverage", "Sex workers on lenacapavir", 1, usual=0),
    Slider("cabotegravir_coverage", "Sex workers on cabotegravir", 1, usual=0),
    Slider("ring_coverage", "Sex workers using the ring", 1, usual=0),
    Slider("young_women_oral_coverage", "Women aged 15-24 on oral PrEP", 0.2, 0.01, 0),
    Slider("young_women_lenacapavir_coverage", "Women aged 15-24 on lenacapavir", 0.2, 0.01, 0),
    Slider("msm_lenacapavir_coverage", "Men who have sex with men on lenacapavir", 1, usual=0),
    Slider("pwid_lenacapavir_coverage", "People who inject drugs on lenacapavir", 1, usual=0),
    Slider("prep_targeting", "How strictly new PrEP is aimed at those most at risk", 1, usual=0),
)
PROGRAMME = Programme(
    "prep",
    # Today's users, whom the briefs' ledger shows, are all sex workers.
    "PrEP for sex workers",
    _effect,
    _cost,
    unit_costs={
        f"{n}_{part}": "USD per person-year" for n in PRODUCTS for part in ("product", "delivery")
    },
    serves=_FIRST_USERS,
    donor_tilt="prevention_donor_tilt",
    sliders={"PrEP, for those without HIV": _SLIDERS},
)
