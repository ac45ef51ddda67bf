"""The populations. Each key population is one declaration, which the data's readers, the combined
model, the counties and the pages all take what they need from."""

from corridor.populations import kenya
from corridor.populations.declaration import (
    DECLARED,
    Parameter,
    Population,
    Subgroup,
    Testing,
    add_population,
)

__all__ = ["Parameter", "Population", "Subgroup", "Testing", "add_population", "kenya"]

SHIPPED_POPULATIONS = dict(DECLARED)
