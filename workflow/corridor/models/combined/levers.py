"""The four levers: what a scenario can set, and the rates that follow from it."""

from dataclasses import dataclass
from types import SimpleNamespace

import sympy as sp

from corridor.engine.declaration import SHARE, Lever, Model, Purchase
from corridor.models.combined.parameters import TREATMENT_STEPS, random_walk

# Each group's control over its treatment starts, and its label.
_TREATED_GROUPS = {
    "women": ("women_treatment_scale", "other women"),
    "men": ("men_treatment_scale", "other men"),
    "fsw": ("fsw_treatment_scale", "sex workers"),
    "truckers": ("trucker_treatment_scale", "truckers"),
}


@dataclass(frozen=True)
class LeverEffects:
    art_start_rates: dict[str, sp.Symbol]
    art_dropout_rate: sp.Symbol
    circumcision_rate: sp.Symbol
    trucker_circumcision_rate: sp.Symbol
    waiting_days: sp.Symbol
    risk_left_by_prep: sp.Symbol
    prep_coverage: dict[str, sp.Expr]


def declare_levers(model: Model, p: SimpleNamespace, inputs: SimpleNamespace) -> LeverEffects:
    model.levers = {
        "circumcision": Lever(
            "Circumcision",
            "adults",
            "The programme's pace is estimated from surveys, then follows spending.",
        ),
        "funding": Lever(
            "Funding",
            "adults",
            "How many people a cut puts off treatment is an assumption: history holds no such cut. "
            "A cut leaves condom use and PrEP as they are.",
        ),
        "clearance": Lever(
            "Border clearance time",
            "truckers",
            "The size of this effect rests on an assumption: no study measures how waiting at a "
            "border changes sexual behaviour.",
            paid_by_health=False,
        ),
        "prep": Lever(
            "PrEP and the vaginal ring for sex workers",
            "fsw",
            "Efficacy comes from trials. Effective use in a programme is an assumption.",
        ),
    }
    spending, art_start_rates, art_dropout_rate = _funding(model, p, inputs)
    circumcision_rate, trucker_circumcision_rate = _circumcision(model, p, inputs, spending)
    clearance_days = model.control(
        "clearance_days", "clearance", inputs.clearance_days, "days", "Time to clear the border"
    )
    risk_left_by_prep, prep_coverage = _prep(model, p, inputs)
    return LeverEffects(
        art_start_rates=art_start_rates,
        art_dropout_rate=art_dropout_rate,
        circumcision_rate=circumcision_rate,
        trucker_circumcision_rate=trucker_circumcision_rate,
        waiting_days=model.define("waiting_days", 365 * inputs.trucks_per_day * clearance_days),
        risk_left_by_prep=risk_left_by_prep,
        prep_coverage=prep_coverage,
    )


def _funding(
    model: Model, p: SimpleNamespace, inputs: SimpleNamespace
) -> tuple[sp.Symbol, dict[str, sp.Symbol], sp.Symbol]:
    label = "Share of donors' spending withdrawn"
    donor_cut = model.control(
        "donor_cut", "funding", 0, "proportion", label, SHARE, is_spending=True
    )
    scale = model.control(
        "spending_scale", "funding", 1, "ratio", "All spending, over baseline", is_spending=True
    )
    pace = {}
    for who, (name, people) in _TREATED_GROUPS.items():
        buys = Purchase("treatment", who, usual=1)
        pace[who] = model.control(
            name, "funding", 1, "ratio", f"Treatment starts of {people}", buys=buys
        )
        model.output("treatment_pace", who, "15+", "ratio", "mid-year", pace[who])
    loss_rate = model.control(
        "treatment_loss_rate",
        "funding",
        p.treatment_loss_rate,
        "per year",
        "Extra loss from treatment if all spending ended",
        ramps=False,
        is_spending=True,
    )
    kept = model.define("spending_kept", scale * (1 - donor_cut * inputs.donor_share))
    spending = model.define("spending", inputs.spending_index * kept)
    model.output("spending", "all_ages", "all", "USD", "mid-year", spending * inputs.last_spending)
    kappas = {
        "women": p.kappa_women * pace["women"],
        "men": p.kappa_men * pace["men"],
        "fsw": p.kappa_fsw * pace["fsw"],
        "truckers": p.kappa_men * pace["truckers"],
    }
    # What a dollar buys drifts, as prices fall and clinics change how they work.
    effort = model.define("treatment_effort", spending * random_walk(p, TREATMENT_STEPS))
    starts = {who: model.define(f"art_start_{who}", k * effort) for who, k in kappas.items()}
    dropout = model.define("art_dropout", p.art_dropout_rate + sp.Max(0, 1 - kept) * loss_rate)
    return spending, starts, dropout


def _circumcision(
    model: Model, p: SimpleNamespace, inputs: SimpleNamespace, spending: sp.Symbol
) -> tuple[sp.Symbol, sp.Symbol]:
    scale = model.control(
        "circumcision_scale",
        "circumcision",
        1,
        "ratio",
        "The programme's pace, over baseline",
        buys=Purchase("circumcision", "men", usual=1),
    )
    campaign = model.control(
        "trucker_circumcision_rate",
        "circumcision",
        0,
        "per year",
        "Extra circumcisions per uncircumcised trucker",
        buys=Purchase("circumcision", "truckers", usual=0),
    )
    programme = p.kappa_circumcision * spending * inputs.circumcision_phase_in * scale
    rate = model.define("circumcision_rate", p.background_circumcision_rate + programme)
    return rate, model.define("circumcision_rate_truckers", rate + campaign)


def _prep(
    model: Model, p: SimpleNamespace, inputs: SimpleNamespace
) -> tuple[sp.Symbol, dict[str, sp.Expr]]:
    def coverage(product: str, baseline: sp.Expr | float, label: str) -> sp.Symbol:
        label = f"HIV-negative sex workers using {label}"
        return model.control(
            f"{product}_coverage",
            "prep",
            baseline,
            "proportion",
            label,
            SHARE,
            buys=Purchase("prep", product),
        )

    def adherence(name: str) -> sp.Symbol:
        usual = model.parameters[name]
        return model.control(
            name, "prep", usual.symbol, usual.unit, usual.label, SHARE, ramps=False
        )

    oral = coverage("oral", inputs.oral_prep_use, "oral PrEP")
    cabotegravir = coverage("cabotegravir", 0, "cabotegravir")
    lenacapavir = coverage("lenacapavir", 0, "lenacapavir")
    ring = coverage("ring", 0, "the vaginal ring")
    bought = {name: control.buys for name, control in model.controls.items() if control.buys}
    model.exclusive_shares.append(tuple(n for n, buys in bought.items() if buys.service == "prep"))
    # New products reach women who use nothing first, and only then replace oral PrEP.
    oral_left = sp.Min(oral, 1 - cabotegravir - lenacapavir - ring)
    injected = cabotegravir * p.cabotegravir_efficacy + lenacapavir * p.lenacapavir_efficacy
    protection = (
        oral_left * adherence("oral_adherence") * p.oral_efficacy
        + injected * adherence("injection_adherence")
        + ring * adherence("ring_adherence") * p.ring_efficacy
    )
    shares = {
        "oral": oral_left,
        "cabotegravir": cabotegravir,
        "lenacapavir": lenacapavir,
        "ring": ring,
    }
    return model.define("risk_left_by_prep", 1 - protection), shares
