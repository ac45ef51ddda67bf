"""Shorthand for the roles that many indicators share."""

from corridor.catalogue.indicators.declaration import ANY_KEY_POPULATION, Role
from corridor.catalogue.observations import ADULT_AGES
from corridor.catalogue.uses import Use

ADULTS = ("adults", "women", "men")
SURVEY_AGES = ("15-49", "15-64")


def of_adults(use: Use, *ages: str) -> Role:
    return Role(use, ADULTS, ages)


def of_everyone(use: Use) -> Role:
    return Role(use, ("all_ages",), ("all",))


def of_children(use: Use) -> Role:
    return Role(use, ("children",), ("0-14",))


def of_mothers(use: Use) -> Role:
    return Role(use, ("pregnant_women",), ("all",))


def of_key_populations(use: Use) -> Role:
    return Role(use, (ANY_KEY_POPULATION,), ADULT_AGES)
