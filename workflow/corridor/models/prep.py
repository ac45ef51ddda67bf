"""Injectable PrEP and the vaginal ring among sex workers, in its paper's own symbols."""

from corridor.engine.declaration import POSITIVE, SHARE, Model
from corridor.models._kenya import Kenya

RATE = "per year"
DEFAULTS = {
    "recruitment": ("people per year", "Recruitment", POSITIVE, 0.85, "Table 2: reference 12"),
    "alpha": ("ratio", "Modifier of transmission", POSITIVE, 0.5, "Table 2: assumed"),
    "rho": ("proportion", "Infections that enter the ring's class", SHARE, 0.723, "Table 2: assumed"),
    "beta": ("per person per year", "Transmission", POSITIVE, 0.3425, "Table 2: reference 15"),
    "kappa": ("proportion", "Use of injectable PrEP", SHARE, 0.56, "Table 2: reference 17"),
    "kappa_1": ("proportion", "Use of the ring", SHARE, 0.82, "Table 2: assumed"),
    "gamma": (RATE, "Becoming infectious", POSITIVE, 0.293, "Table 2: reference 1"),
    "eta": (RATE, "Progression to AIDS", POSITIVE, 0.66, "Table 2: reference 10"),
    "mu": (RATE, "Natural deaths", POSITIVE, 0.0539, "Table 2: reference 11"),
    "delta": (RATE, "HIV deaths", POSITIVE, 0.016, "Table 2: reference 12"),
}  # fmt: skip


def printed() -> Model:
    model = Model("prep", citation="Kimulu et al., doi 10.51867/ajernet.maths.7.2.9")
    # The initial values are those of the paper's Table 1.
    S = model.state("S", 129_271, "uninfected sex workers")
    E_1 = model.state("E_1", 50_000, "exposed users of the ring", infected=True)
    E_2 = model.state("E_2", 120_000, "exposed users of injectable PrEP", infected=True)
    I = model.state("I", 85_000, "infectious sex workers", infected=True)  # noqa: E741
    A = model.state("A", 70_000, "sex workers with AIDS", infected=True)
    p = model.tabled(DEFAULTS)

    model.entry(S, p.recruitment)
    model.flow(S, E_1, p.rho * p.beta * p.alpha * I)
    model.flow(S, E_2, (1 - p.rho) * p.beta * p.alpha * I)
    model.flow(E_1, I, (1 - p.kappa_1) * p.gamma)
    model.flow(E_2, I, (1 - p.kappa) * p.gamma)
    model.flow(I, A, p.eta)
    model.deaths(p.mu)
    model.flow(I, None, p.delta)
    model.flow(A, None, p.delta)
    return model


def declare() -> Model:
    kenya = Kenya(printed(), "prep", "Use of injectable PrEP and the ring", "fsw")
    p, women = kenya.p, kenya.head_count("fsw")
    kenya.derive(recruitment=p.mu * women)
    kenya.per_head(beta=women)
    kenya.control("kappa", "kappa_1")
    ill = women * kenya.infected_at_start("fsw", "Sex workers")
    kenya.population("fsw", S=women - ill, I=ill)
    return kenya.finish(hiv_death_rate=p.delta)
