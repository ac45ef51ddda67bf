"""Each programme's curve: what it costs and gains against its effort, draw by draw."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np
from scipy.interpolate import PchipInterpolator

from corridor.base.errors import InputError
from corridor.base.files import replacing
from corridor.economics.costing.gains import Gains
from corridor.economics.decisions.verdicts import Judge
from corridor.engine.curves import Array

CURVES = "curves.npz"
_FINE = np.linspace(0, 1, 801) ** 2


@dataclass(frozen=True)
class Response:
    """Arrays have a row for each of `scale_ups`, which run from 0 towards 1, the programme's
    limit."""

    programme: str
    label: str
    control: str
    is_cut: bool
    # The control's value at a scale-up of 0, and of 1.
    usual: float
    limit: float
    # The names of its county weights. It has none if it is never shown by county.
    county_weights: Sequence[str]
    # For PrEP: its product, and its audience.
    product: str
    users: str
    scale_ups: Array
    # USD a year, and positive for a cut too.
    money: Array
    # A year, once it is at full pace.
    people: Array
    gains: Gains

    @property
    def most_money(self) -> float:
        return float(self.money[-1])

    def scale_up_for(self, money: Array | float) -> Array:
        grid = _FINE * self.scale_ups[-1]
        return np.interp(money, self.money_at(grid), grid)

    def money_at(self, scale_ups: Array | float) -> Array:
        return PchipInterpolator(self.scale_ups, self.money)(scale_ups)

    def level(self, scale_up: Array | float) -> Array:
        return self.usual + np.asarray(scale_up) * (self.limit - self.usual)

    def gains_at(self, scale_ups: Array | float) -> Gains:
        return Gains(*np.moveaxis(self._gains(scale_ups), -2, 0))

    def people_at(self, scale_ups: Array | float) -> Array:
        return PchipInterpolator(self.scale_ups, self.people)(scale_ups)

    @cached_property
    def _gains(self) -> PchipInterpolator:
        return PchipInterpolator(self.scale_ups, np.stack(self.gains, axis=1))


@dataclass(frozen=True)
class Curves:
    """All that a budget, a county's sum or a stock of doses is read from."""

    responses: Sequence[Response]
    judge: Judge
    # "dalys" or "infections".
    objective: str

    def side(self, *, is_cut: bool) -> list[Response]:
        return [own for own in self.responses if own.is_cut == is_cut]

    def write(self, path: Path) -> None:
        plain = [field.name for field in fields(Response) if field.name != "gains"]
        about = {
            "objective": self.objective,
            "usd_per_daly": self.judge.usd_per_daly,
            "responses": [
                {name: np.asarray(getattr(own, name)).tolist() for name in plain}
                for own in self.responses
            ],
        }
        arrays: dict[str, Any] = {
            f"gains {at}": np.array(own.gains, np.float32) for at, own in enumerate(self.responses)
        }
        arrays |= {"is_measured": self.judge.is_measured, "assumptions": self.judge.assumptions}
        with replacing(path) as temporary:
            np.savez(temporary, allow_pickle=False, about=json.dumps(about), **arrays)

    @classmethod
    def read(cls, path: Path) -> "Curves":
        try:
            with np.load(path) as stored:
                about, responses = json.loads(stored["about"].item()), []
                for at, own in enumerate(about["responses"]):
                    own |= {name: np.array(own[name]) for name in ("scale_ups", "money", "people")}
                    responses.append(
                        Response(**own, gains=Gains(*stored[f"gains {at}"].astype(float)))
                    )
                judge = Judge(about["usd_per_daly"], stored["is_measured"], stored["assumptions"])
        except (OSError, ValueError, KeyError, TypeError, EOFError, BadZipFile) as error:
            raise InputError(
                f"{path} is missing or damaged. Restore it, or run the pipeline again."
            ) from error
        return cls(responses, judge, about["objective"])
