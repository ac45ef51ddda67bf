"""What the combined model reports, under the names that the data use."""

import sympy as sp

from corridor.engine.declaration import Model
from corridor.models.combined.groups import SEX_WORKERS, Group, Groups
from corridor.models.combined.life_course import Events


def declare_outputs(
    model: Model,
    groups: Groups,
    infections: dict[str, sp.Symbol],
    events: Events,
    prep_coverage: dict[str, sp.Expr],
) -> None:
    def totals(what: str, by_group: dict[str, sp.Expr]) -> dict[str, sp.Symbol]:
        return {name: model.yearly_total(f"{name}_{what}", by_group[name]) for name in by_group}

    at_risk = {name: sum(group.uninfected.values()) for name, group in groups.adults.items()}
    infected_in_year = totals("infected_in_year", infections)
    years_at_risk = totals("years_at_risk", at_risk)
    died_in_year = totals("died_in_year", events.hiv_deaths)
    circumcised_in_year = totals("circumcised_in_year", events.circumcisions)

    for population, (members, older) in _populations(groups).items():
        everyone = [*members, *older]
        full_age = "15+" if older else "15-49"
        size = sum(group.size for group in members)
        new = sum(infected_in_year[group.name] for group in members)
        incidence = 1000 * new / sum(years_at_risk[group.name] for group in members)
        deaths = sum(died_in_year[group.name] for group in everyone)
        on_art = sum(group.infected["art"] for group in everyone)
        figures = [
            ("population_size", "15-49", "people", "mid-year", size),
            ("prevalence", "15-49", "proportion", "mid-year", _with_hiv(members) / size),
            ("plhiv", full_age, "people", "mid-year", _with_hiv(everyone)),
            ("new_infections", "15-49", "people", "year-end", new),
            ("incidence", "15-49", "per 1000 person-years", "year-end", incidence),
            ("aids_deaths", full_age, "people", "year-end", deaths),
            ("on_art", full_age, "people", "year-end", on_art),
            (
                "art_coverage",
                full_age,
                "proportion",
                "year-end",
                on_art / _with_hiv(everyone, 1e-9),
            ),
        ]
        if all(group.sex == "men" for group in members):
            # Circumcision is tracked only before infection, so the share is that of uninfected men.
            uncircumcised = sum(group.uninfected["uncircumcised"] for group in members)
            share = 1 - uncircumcised / sum(at_risk[group.name] for group in members)
            done = sum(circumcised_in_year[group.name] for group in members)
            figures.append(("circumcised", "15-49", "proportion", "mid-year", share))
            figures.append(("circumcisions", "15-49", "people", "year-end", done))
        if population in ("women", "men", "fsw", "truckers"):
            starts = sum(events.art_starts[group.name] for group in everyone)
            figures.append(("art_starts", full_age, "people", "mid-year", starts))
        if population == "adults":
            for indicator, stage in (("with_symptoms", "stage3"), ("with_aids", "aids")):
                untreated = sum(group.infected[stage] for group in everyone)
                figures.append((indicator, full_age, "people", "mid-year", untreated))
        if population == "fsw":
            for product, coverage in prep_coverage.items():
                users = coverage * sum(at_risk[group.name] for group in members)
                figures.append((f"{product}_users", "15-49", "people", "mid-year", users))
        for indicator, age, unit, timing, value in figures:
            model.output(indicator, population, age, unit, timing, value)  # type: ignore[arg-type]


def _populations(groups: Groups) -> dict[str, tuple[list[Group], list[Group]]]:
    """Each population's groups aged 15-49, and its older groups."""

    def named(*names: str) -> list[Group]:
        return [groups.adults[name] for name in names]

    return {
        "adults": (list(groups.adults.values()), list(groups.older.values())),
        "women": (groups.of_sex("women"), [groups.older["women"]]),
        "men": (groups.of_sex("men"), [groups.older["men"]]),
        "fsw": (named(*SEX_WORKERS), []),
        "corridor_fsw": (named("corridor_fsw"), []),
        "clients": (named("clients"), []),
        "truckers": (named("truckers"), []),
        "border_community": (named("border_women", "border_men"), []),
    }


def _with_hiv(members: list[Group], floor: float = 0) -> sp.Expr:
    """`floor` keeps a share defined where nobody has HIV."""
    return floor + sum(state for group in members for state in group.infected.values())
