"""What a figure is good for, by the declarations of its indicator and its population."""

from corridor.catalogue.indicators import ANY_KEY_POPULATION, INDICATORS, Role
from corridor.catalogue.observations import ADULT_AGES
from corridor.populations.declaration import DECLARED


def roles_for(indicator: str, population: str) -> list[Role]:
    """The first whose ages fit a row is that row's."""
    if indicator not in INDICATORS:
        return []
    roles = INDICATORS[indicator].roles
    if population not in DECLARED:
        return [role for role in roles if population in role.populations]
    if use := DECLARED[population].uses.get(indicator):
        return [Role(use, (population,), ADULT_AGES)]
    return [role for role in roles if {population, ANY_KEY_POPULATION} & {*role.populations}]


def is_wanted(indicator: str, population: str, age: str) -> bool:
    return any(age in role.ages for role in roles_for(indicator, population))


def usual_age(indicator: str, population: str) -> str:
    """The range that such a figure is for unless it says otherwise; '' if there is no one such."""
    roles = roles_for(indicator, population)
    if not roles or INDICATORS[indicator].needs_ages:
        return "all" if population == "all_ages" else ""
    return roles[0].ages[0] or "all"
