"""The indicators, a declaration each. Readers, models and charts take what they need from it."""

from corridor.catalogue.indicators import epidemic, money, services
from corridor.catalogue.indicators.declaration import (
    ANY_KEY_POPULATION,
    CLINIC_COUNTS,
    FLOWS,
    INDICATORS,
    STOCKS,
    UNITS,
    Counting,
    Indicator,
    Role,
    add_indicator,
)

__all__ = [
    "ANY_KEY_POPULATION",
    "CLINIC_COUNTS",
    "FLOWS",
    "INDICATORS",
    "STOCKS",
    "UNITS",
    "Counting",
    "Indicator",
    "Role",
    "add_indicator",
]

for _indicator in (*epidemic.DECLARED, *services.DECLARED, *money.DECLARED):
    add_indicator(_indicator)
