"""shares.npz: everything that divides a national draw among the counties."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from corridor.base.errors import InputError
from corridor.base.files import replacing
from corridor.catalogue.areas import counties_in
from corridor.counties.geography import among, as_shares
from corridor.engine.curves import Array

FOLDER, SHARES = "counties", "shares.npz"
_PARTS = ("effects", "census", "weights", "groups")


@dataclass(frozen=True)
class Shares:
    """Draw i here goes with draw i of the national model. Counties are on the last axis."""

    census_year: int
    # Of the county data. Shares follow their trend until then, and their own infections after.
    last_year: int
    # By draw, on the log scale.
    effects: dict[str, Array]
    census: dict[str, Array]
    # By draw: those whom the levers reach.
    weights: dict[str, Array]
    groups: dict[str, list[str]]

    def of(self, weight: str, draws: int) -> Array:
        return as_shares(self.weights[weight].take(range(draws), axis=0, mode="wrap"))

    def chosen(self, names: Iterable[str]) -> Array:
        try:
            return among(counties_in(names, self.groups))
        except ValueError as error:
            raise InputError(f"counties: {error}") from error

    def write(self, path: Path) -> None:
        arrays = {"years": np.array([self.census_year, self.last_year])}
        for part in _PARTS:
            kind = str if part == "groups" else np.float32
            arrays |= {f"{part} {k}": np.array(v, kind) for k, v in getattr(self, part).items()}
        with replacing(path) as temporary:
            np.savez_compressed(temporary, allow_pickle=False, **arrays)

    @classmethod
    def read(cls, path: Path) -> "Shares":
        parts: dict[str, dict] = {part: {} for part in _PARTS}
        try:
            with np.load(path) as stored:
                census_year, last_year = stored["years"].tolist()
                for key in (key for key in stored if key != "years"):
                    part, _, name = key.partition(" ")
                    found = stored[key]
                    parts[part][name] = found.tolist() if part == "groups" else found.astype(float)
        except (OSError, ValueError, KeyError, EOFError, BadZipFile) as error:
            raise InputError(
                f"{path}: the county model is missing or damaged, so nothing can be limited to "
                "counties. Restore the file, or run the pipeline again."
            ) from error
        return cls(census_year, last_year, **parts)


def shares_beside(national: Path) -> Shares:
    """Those of the run that this model's folder belongs to."""
    return Shares.read(national.parent / FOLDER / SHARES)
