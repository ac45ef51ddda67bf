"""What nearness means: counties that are alike, and clinics that treat their neighbours' people."""

from collections.abc import Iterable

import numpy as np

from corridor.catalogue.areas import areas, counties, county_names
from corridor.config.counties import CountyAssumptions
from corridor.engine.curves import Array

COUNT = len(counties())
_KM_PER_DEGREE = 111.2


def among(names: Iterable[str]) -> Array:
    """1 for each of these counties, and 0 for the rest."""
    return np.isin(county_names(), list(names)).astype(float)


def in_area(area: str) -> Array:
    return among(areas()[area])


def as_shares(weights: Array) -> Array:
    """Counties are on the last axis."""
    return weights / weights.sum(axis=-1, keepdims=True)


def distances_km() -> Array:
    # So near the equator, a degree is as long one way as the other.
    places = _KM_PER_DEGREE * np.array([(c.latitude, c.longitude) for c in counties()])
    return np.linalg.norm(places[:, None] - places, axis=-1)


def correlation(assumed: CountyAssumptions) -> Array:
    provinces = np.array([county.province for county in counties()])
    province, neighbour = assumed.province_part.value, assumed.neighbour_part.value
    return np.asarray(
        province * (provinces[:, None] == provinces)
        + neighbour * np.exp(-distances_km() / assumed.neighbour_km.value)
        + (1 - province - neighbour) * np.eye(COUNT)
    )


def local_spread(assumed: CountyAssumptions) -> Array:
    """Turns standard normals into effects of which half the variance is each county's own."""
    return np.asarray(np.linalg.cholesky((correlation(assumed) + np.eye(COUNT)) / 2).T, float)


def attendance(people: Array, assumed: CountyAssumptions) -> Array:
    """By home county, the share of its patients that each county's clinics treat."""
    distances = distances_km() + np.diag(np.full(COUNT, np.inf))
    beyond_nearest = distances - distances.min(axis=1, keepdims=True)
    pull = as_shares(people * np.exp(-beyond_nearest / assumed.travel_km.value))
    away = assumed.treated_elsewhere.value
    return (1 - away) * np.eye(COUNT) + away * pull
