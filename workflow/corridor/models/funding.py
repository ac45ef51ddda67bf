"""Funding for circumcision and treatment, in its paper's own symbols."""

from corridor.engine.declaration import POSITIVE, SHARE, Model
from corridor.models._kenya import Kenya
from corridor.models.circumcision import (
    INFECTED,
    MASS_ACTION,
    RATE,
    UNINFECTED,
    with_truckers_and_sex_workers,
)

_SWEPT = "Section 3.1: swept from 0"
DEFAULTS = {
    "recruitment": ("people per year", "Recruitment", POSITIVE, 0.3, "Table 1: estimated"),
    "g": ("proportion", "Men circumcised on entry", SHARE, 0.85, "Table 1: reference 19"),
    "r": ("proportion", "Recruits who are sex workers", SHARE, 0.069, "Table 1: reference 20"),
    "gamma_u": (RATE, "Unfunded treatment, uncircumcised men", POSITIVE, 0.34, "Table 1: reference 21"),
    "gamma_c": (RATE, "Unfunded treatment, circumcised men", POSITIVE, 0.34, "Table 1: reference 21"),
    "gamma_f": (RATE, "Unfunded treatment, sex workers", POSITIVE, 0.34, "Table 1: reference 21"),
    "sigma": (RATE, "Progression from treatment to AIDS", POSITIVE, 0.08, "Table 1: estimated"),
    "mu": (RATE, "Natural deaths", POSITIVE, 0.0539, "Table 1: reference 21"),
    "delta": (RATE, "HIV deaths", POSITIVE, 0.016, "Table 1: reference 1"),
    "phi": (RATE, "Unfunded circumcision", POSITIVE, 0.84, "Table 1: reference 22"),
    "beta_fu": (MASS_ACTION, "Transmission to uncircumcised men", POSITIVE, 0.0128, "Table 1: reference 23"),
    "beta_fc": (MASS_ACTION, "Transmission to circumcised men", POSITIVE, 0.0051, "Table 1: reference 25"),
    "beta_m": (MASS_ACTION, "Transmission to sex workers", POSITIVE, 0.049, "Table 1: reference 25"),
    "kappa": (RATE, "Funded circumcision", POSITIVE, 0, _SWEPT),
    "kappa_1": (RATE, "Funded treatment, uncircumcised men", POSITIVE, 0, _SWEPT),
    "kappa_2": (RATE, "Funded treatment, circumcised men", POSITIVE, 0, _SWEPT),
    "kappa_3": (RATE, "Funded treatment, sex workers", POSITIVE, 0, _SWEPT),
}  # fmt: skip


def printed() -> Model:
    model = Model("funding", citation="Kimulu et al. 2022, Adv Appl Sci 7(3):52")
    S_u, S_c, S_f, I_u, I_c, I_f, T, A = model.compartments(UNINFECTED, INFECTED)
    p = model.tabled(DEFAULTS)

    model.entry(S_u, (1 - p.g) * (1 - p.r) * p.recruitment)
    model.entry(S_c, p.g * (1 - p.r) * p.recruitment)
    model.entry(S_f, p.r * p.recruitment)
    model.flow(S_u, S_c, p.kappa + p.phi)
    model.flow(S_u, I_u, p.beta_fu * I_u)
    model.flow(S_c, I_c, p.beta_fc * I_c)
    model.flow(S_f, I_f, p.beta_m * I_f)
    model.flow(I_u, T, p.kappa_1 + p.gamma_u)
    model.flow(I_c, T, p.kappa_2 + p.gamma_c)
    model.flow(I_f, T, p.kappa_3 + p.gamma_f)
    model.flow(T, A, p.sigma)
    # System (1) prints these deaths with the wrong sign in each I; the paper's own R0 has it right.
    model.deaths(p.mu, extra_if_infected=p.delta)
    model.group_r0s = {"R0u": I_u, "R0c": I_c, "R0f": I_f}
    return model


def declare() -> Model:
    kenya = Kenya(printed(), "funding", "Funded circumcision and treatment", "fsw")
    scale = kenya.model.control("spending_scale", "funding", 1, "ratio", "Spending, over baseline")
    # A kappa is only ever added to a gamma or to phi: changes in spending tell them apart.
    kenya.control("kappa", "kappa_1", "kappa_2", "kappa_3", times=kenya.spending_index() * scale)
    return with_truckers_and_sex_workers(kenya)
