"""Clearance time at Malaba and Busia, in its paper's own symbols."""

import sympy as sp

from corridor.engine.declaration import POSITIVE, SHARE, Model
from corridor.models._kenya import Kenya

RATE, MASS_ACTION = "per year", "per person per year"
DEFAULTS = {
    "recruitment": ("people per year", "Recruitment", POSITIVE, 0.3, "Section 4: reference 16"),
    "r": ("proportion", "Recruits who are men", SHARE, 0.069, "Section 4: reference 22"),
    "tau": ("days", "Clearance time", POSITIVE, 4, "Section 4: assumed, 4 to 14"),
    "beta_fm": (MASS_ACTION, "Transmission to men, per day of clearance", POSITIVE, 0.119, "Section 4: assumed"),
    "beta_mf": (MASS_ACTION, "Transmission to women, per day of clearance", POSITIVE, 0.25, "Section 4: reference 14"),
    "rho_m": ("proportion", "Men's prevalence", SHARE, 0.32, "Section 4: reference 14"),
    "rho_f": ("proportion", "Women's prevalence", SHARE, 0.056, "Section 4: KAIS 2012"),
    "gamma_m": (RATE, "Progression to AIDS, men", POSITIVE, 0.89, "Section 4: assumed"),
    "gamma_f": (RATE, "Progression to AIDS, women", POSITIVE, 0.66, "Section 4: assumed"),
    "mu": (RATE, "Natural deaths", POSITIVE, 0.0539, "Section 4: reference 23"),
    "delta": (RATE, "HIV deaths", POSITIVE, 0.016, "Section 4: reference 22"),
}  # fmt: skip


def printed() -> Model:
    model = Model("border", citation="Kimulu 2023, Am J Comput Appl Math 13(1):6")
    S_m, S_f, I_m, I_f, A = model.compartments(
        {"S_m": "uninfected men", "S_f": "uninfected women"},
        {
            "I_m": "men with HIV before AIDS",
            "I_f": "women with HIV before AIDS",
            "A": "people with AIDS",
        },
    )
    p = model.tabled(DEFAULTS)
    lambda_fm = model.define("lambda_fm", p.beta_fm * sp.exp(-p.rho_m * p.rho_f))
    lambda_mf = model.define("lambda_mf", p.beta_mf * sp.exp(-p.rho_f * p.rho_m))

    model.entry(S_m, p.r * p.recruitment)
    model.entry(S_f, (1 - p.r) * p.recruitment)
    model.flow(S_m, I_m, p.tau * lambda_fm * I_f)
    model.flow(S_f, I_f, p.tau * lambda_mf * I_m)
    model.flow(I_m, A, p.gamma_m)
    model.flow(I_f, A, p.gamma_f)
    model.deaths(p.mu, extra_if_infected=p.delta)
    return model


def declare() -> Model:
    """Its men are the truckers, and its women stand for the border community."""
    kenya = Kenya(printed(), "clearance", "Border clearance time", "truckers")
    p, men = kenya.p, kenya.head_count("truckers")
    women = kenya.model.parameter("border_women", "people", "Women of Malaba and Busia")
    kenya.derive(recruitment=p.mu * (men + women), r=men / (men + women))
    kenya.per_head(beta_fm=men, beta_mf=women)
    kenya.control("tau")
    ill_men = men * kenya.infected_at_start("truckers", "Truckers")
    kenya.population("truckers", S_m=men - ill_men, I_m=ill_men)
    kenya.population("border_community", S_f=women)
    return kenya.finish(hiv_death_rate=p.delta)
