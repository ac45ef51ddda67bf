"""Male circumcision among truckers and sex workers, in its paper's own symbols."""

from corridor.engine.declaration import POSITIVE, SHARE, Model
from corridor.models._kenya import Kenya

RATE, MASS_ACTION = "per year", "per person per year"
DEFAULTS = {
    "recruitment": ("people per year", "Recruitment", POSITIVE, 0.3, "Table 1: estimated"),
    "g": ("proportion", "Men circumcised on entry", SHARE, 0.85, "Table 1: reference 29"),
    "r": ("proportion", "Recruits who are sex workers", SHARE, 0.069, "Table 1: reference 30"),
    "gamma": (RATE, "Starting treatment", POSITIVE, 0.34, "Table 1: reference 31"),
    "sigma": (RATE, "Progression from treatment to AIDS", POSITIVE, 0.08, "Table 1: estimated"),
    "mu": (RATE, "Natural deaths", POSITIVE, 0.0539, "Table 1: reference 31"),
    "delta": (RATE, "HIV deaths", POSITIVE, 0.016, "Table 1: reference 32"),
    "phi": (RATE, "Adult circumcision", POSITIVE, 0.84, "Table 1: reference 33"),
    "beta_fu": (MASS_ACTION, "Transmission to uncircumcised men", POSITIVE, 0.0128, "Table 1: reference 33"),
    "beta_fc": (MASS_ACTION, "Transmission to circumcised men", POSITIVE, 0.0051, "Table 1: reference 33"),
    "beta_m": (MASS_ACTION, "Transmission to sex workers", POSITIVE, 0.049, "Table 1: reference 34"),
}  # fmt: skip
UNINFECTED = {
    "S_u": "uninfected uncircumcised men",
    "S_c": "uninfected circumcised men",
    "S_f": "uninfected sex workers",
}
INFECTED = {
    "I_u": "untreated uncircumcised men",
    "I_c": "untreated circumcised men",
    "I_f": "untreated sex workers",
    "T": "people on treatment",
    "A": "people with AIDS",
}


def printed() -> Model:
    model = Model("circumcision", citation="Kimulu et al. 2022, J Math Anal Model 3(1):50")
    S_u, S_c, S_f, I_u, I_c, I_f, T, A = model.compartments(UNINFECTED, INFECTED)
    p = model.tabled(DEFAULTS)

    model.entry(S_u, (1 - p.g) * (1 - p.r) * p.recruitment)
    model.entry(S_c, p.g * (1 - p.r) * p.recruitment)
    model.entry(S_f, p.r * p.recruitment)
    model.flow(S_u, S_c, p.phi)
    model.flow(S_u, I_u, p.beta_fu * I_u)
    model.flow(S_c, I_c, p.beta_fc * I_c)
    model.flow(S_f, I_f, p.beta_m * I_f)
    for untreated in (I_u, I_c, I_f):
        model.flow(untreated, T, p.gamma)
    model.flow(T, A, p.sigma)
    model.deaths(p.mu, extra_if_infected=p.delta)
    model.group_r0s = {"R0u": I_u, "R0c": I_c, "R0f": I_f}
    return model


def declare() -> Model:
    kenya = Kenya(printed(), "circumcision", "Circumcision rate", "truckers")
    kenya.control("phi")
    return with_truckers_and_sex_workers(kenya)


def with_truckers_and_sex_workers(kenya: Kenya) -> Model:
    p, men, women = kenya.p, kenya.head_count("truckers"), kenya.head_count("fsw")
    kenya.derive(recruitment=p.mu * (men + women), r=women / (men + women))
    kenya.per_head(beta_fu=men, beta_fc=men, beta_m=women)
    ill_men = men * kenya.infected_at_start("truckers", "Truckers")
    ill_women = women * kenya.infected_at_start("fsw", "Sex workers")
    kenya.population(
        "truckers",
        S_u=(1 - p.g) * (men - ill_men),
        S_c=p.g * (men - ill_men),
        I_u=(1 - p.g) * ill_men,
        I_c=p.g * ill_men,
    )
    kenya.population("fsw", S_f=women - ill_women, I_f=ill_women)
    return kenya.finish(hiv_death_rate=p.delta, on_treatment="T")
