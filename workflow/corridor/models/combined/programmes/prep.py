"""PrEP and the ring: who is offered which product, and how much risk that leaves."""

from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from corridor.catalogue.products import PRODUCT_BY_NAME, PRODUCTS, Product
from corridor.engine.curves import Array
from corridor.engine.declaration import SHARE, Term
from corridor.models.combined.programmes.declaration import Context, Programme, Slider
from corridor.populations.declaration import DECLARED, LABELS
from corridor.populations.kenya import SEX_WORKERS

# PrEP began with them, so they alone have a measured use, and controls with no prefix.
_FIRST_USERS = SEX_WORKERS.name
_MOTHERS = "pregnant_women"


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
    others = {
        "young_women": (LABELS["young_women"], ("young_women",)),
        "adult_women": (LABELS["adult_women"], ("general_women",)),
        _MOTHERS: ("pregnant and breastfeeding women", ("young_women", "general_women")),
    }
    return key | {
        name: Audience(label, f"{name}_", groups, "women_risk_spread")
        for name, (label, groups) in others.items()
    }


def _effect(c: Context) -> dict[Any, Term]:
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
    label = "How strictly new users are those most at risk"
    aim = model.control("prep_targeting", "prep", 0, "proportion", label, SHARE, ramps=False)
    left: dict[Any, Term] = {}
    for who, audience in audiences().items():
        today = usual_oral if who == _FIRST_USERS else 0
        shares = _coverage(c, who, audience, today)
        unaimed = model.define(f"{who}_usual_users", sp.Min(today, shares["oral"]))
        aimed = model.define(f"{who}_new_users", sum(shares.values()) - unaimed)
        # Risk has a Lorenz curve: the first users carry `spread` times the average.
        spread = 1 + aim * (getattr(p, audience.risk_spread) - 1)
        others_risk = model.define(f"{who}_others_risk", 1 / (1 + (spread - 1) * aimed))
        own = {
            name: use[product.adherence] * getattr(p, _efficacy(product, audience))
            for name, product in PRODUCT_BY_NAME.items()
        }
        if audience.oral_adherence:
            own["oral"] = getattr(p, audience.oral_adherence) * p.oral_efficacy
        usual = unaimed * own["oral"]
        new = sum(share * own[product] for product, share in shares.items()) - usual
        risk = sp.Max(0, 1 - others_risk * (spread * new + usual))
        risk = model.define(f"{who}_risk_left_by_prep", risk)
        at_risk = sum(groups[name].at_risk for name in audience.groups)
        if who == _MOTHERS:
            part = _pregnant_or_breastfeeding(c, audience)
            of_all_women = model.define("risk_left_by_mothers_prep", 1 - part * (1 - risk))
            left["new_mothers"], risk, at_risk = risk / of_all_women, of_all_women, part * at_risk
        # Two offers to one group, as to all sex workers and the corridor's, are independent.
        for name in audience.groups:
            left["infection", name] = left.get(("infection", name), 1) * risk
        _report_users(c, who, audience, shares, at_risk)
    return left


def _efficacy(product: Product, audience: Audience) -> str:
    in_men = None if audience.is_of_women else product.efficacy_in_men
    return in_men or f"{product.name}_efficacy"


def _pregnant_or_breastfeeding(c: Context, audience: Audience) -> sp.Symbol:
    """As a share of women aged 15-49."""
    women = sum(c.groups[name].size for name in audience.groups)
    return c.model.define(
        "mothers_share", sp.Min(0.9, c.inputs.births * c.p.years_of_exposure / women)
    )


def _report_users(
    c: Context, who: str, audience: Audience, shares: dict[str, sp.Expr], at_risk: sp.Expr
) -> None:
    model, ages = (
        c.model,
        "15-24" if who == "young_women" else "25-49" if who == "adult_women" else "15-49",
    )
    model.working_output("could_use_prep", who, "people", "mid-year", c.reach(who) * at_risk)
    for product, share in shares.items():
        model.working_output(f"{product}_users", who, "people", "mid-year", share * at_risk)
        if product in _offered(audience):
            model.output(f"{product}_users", who, ages, "people", "mid-year", share * at_risk)
    # Mothers also stop when they wean.
    stopping = c.p.injection_stopping_rate + (1 / c.p.years_of_exposure if who == _MOTHERS else 0)
    model.working_output("stopping_prep", who, "per year", "mid-year", stopping)


def _offered(audience: Audience) -> list[str]:
    products = PRODUCT_BY_NAME.items()
    return [name for name, own in products if audience.is_of_women or not own.is_for_women_only]


def _coverage(c: Context, who: str, audience: Audience, usual_oral: Term) -> dict[str, sp.Expr]:
    model = c.model
    offered = _offered(audience)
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
    # New products reach people who use nothing first, and only then replace oral PrEP.
    reach, new = c.reach(who), [product for product in offered if product != "oral"]
    if reach != 1:
        met = model.define(f"{who}_met", reach / sp.Max(reach, sum(shares[n] for n in new)))
        shares |= {product: met * shares[product] for product in new}
    room = reach - sum(shares[product] for product in new)
    return shares | {
        "oral": model.define(f"{who}_on_oral", sp.Max(0, sp.Min(shares["oral"], room)))
    }


def starts_of(trajectory: Any, product: str, who: str) -> Array:
    """A year: enough to replace those who stop, and to add the year's further users."""
    users = trajectory.of(f"{product}_users", who)
    return users * trajectory.of("stopping_prep", who) + trajectory.rise(f"{product}_users", who)


def _cost(trajectory: Any, costing: Any) -> Array:
    """The next user costs 1 + (last_person_ratio - 1) x coverage squared times the first."""
    price, costs = costing.price, []
    for who in trajectory.by_group("could_use_prep"):
        for product in PRODUCTS:
            users, delivery = trajectory.of(f"{product}_users", who), price(f"{product}_delivery")
            harder = (price("last_person_ratio") - 1) * trajectory.crowded_users(product, who) / 3
            costs.append(users * (price(f"{product}_product") + delivery) + harder * delivery)
            declared = PRODUCT_BY_NAME[product]
            if declared.is_injected:
                pack = price(f"{product}_starter") if declared.has_starter_pack else 0
                costs.append(starts_of(trajectory, product, who) * (price("outreach_test") + pack))
    return np.sum(costs, axis=0)


_SLIDERS = (
    Slider("oral_coverage", "Sex workers on oral PrEP", 1, 0.01, "oral_prep_use"),
    Slider("lenacapavir_coverage", "Sex workers on lenacapavir", 1, usual=0),
    Slider("cabotegravir_coverage", "Sex workers on cabotegravir", 1, usual=0),
    Slider("ring_coverage", "Sex workers using the ring", 1, usual=0),
    Slider("young_women_oral_coverage", "Women aged 15-24 on oral PrEP", 0.2, 0.01, 0),
    Slider("young_women_lenacapavir_coverage", "Women aged 15-24 on lenacapavir", 0.2, 0.01, 0),
    Slider("pregnant_women_lenacapavir_coverage", "Mothers on lenacapavir", 0.2, 0.01, 0),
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
    }
    | {f"{n}_starter": "USD per start" for n in PRODUCTS if PRODUCT_BY_NAME[n].has_starter_pack},
    serves=_FIRST_USERS,
    reaches=lambda trajectory: sum(
        sum(trajectory.by_group(f"{n}_users").values()) for n in PRODUCTS
    ),
    donor_tilt="prevention_donor_tilt",
    sliders={"PrEP, for those without HIV": _SLIDERS},
)
