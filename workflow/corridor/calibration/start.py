"""Where a calibration sets out from: the last release's fit and proposal, or nothing.

A start only saves warm-up. Every fresh least-squares start still runs, and every check still holds.
"""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from corridor.base.files import read_json
from corridor.base.fingerprints import checksum, text_fingerprint
from corridor.calibration.pcn import PCNProposal
from corridor.calibration.reparameterisation import Reparameterisation
from corridor.config.slices import FitSlice
from corridor.engine.curves import Array

HANDOVER = "handover.json"


class Start(BaseModel):
    """By parameter. The proposal's centre and spread are in the sampler's straightened units."""

    model_config = ConfigDict(allow_inf_nan=False)

    release: str | None = None
    scores: dict[str, float]
    centres: dict[str, float]
    spreads: dict[str, Annotated[float, Field(gt=0)]]
    step: Annotated[float, Field(gt=0, le=1)]

    @classmethod
    def after(
        cls, names: Sequence[str], bend: Reparameterisation, proposals: Sequence[PCNProposal]
    ) -> "Start":
        directions = [names[index] for index in bend.order]
        centres = np.mean([proposal.centre for proposal in proposals], axis=0)
        spreads = np.sqrt(np.mean([np.diag(p.covariance) for p in proposals], axis=0))
        return cls(
            scores=dict(zip(names, bend.centre.tolist(), strict=True)),
            centres=dict(zip(directions, centres.tolist(), strict=True)),
            spreads=dict(zip(directions, spreads.tolist(), strict=True)),
            step=float(np.median([proposal.step for proposal in proposals])),
        )

    def point(self, names: Sequence[str]) -> Array:
        return np.array([self.scores.get(name, 0.0) for name in names])

    def proposal(self, names: Sequence[str], bend: Reparameterisation) -> PCNProposal:
        directions = [names[index] for index in bend.order]
        centre = np.array([self.centres.get(name, 0.0) for name in directions])
        variances = np.array([self.spreads.get(name, 1.0) for name in directions]) ** 2
        return PCNProposal.around(centre, np.diag(variances), self.step)


def problem_mark(settings: FitSlice, observations: Path) -> str:
    told = {name: getattr(settings, name) for name in FitSlice.model_fields}
    text = FitSlice(**told).model_dump_json(exclude={"calibration": {"warm_start"}})
    return text_fingerprint(text + checksum(observations))


def find_start(settings: FitSlice, mark: str, results: Path, folder: str = "") -> Start | None:
    """None if there is none, or none that can be read: a cold start is always right."""
    if settings.calibration.warm_start:
        with suppress(OSError, ValueError, LookupError, TypeError):
            return Start.model_validate(_stored_start(results, folder or settings.model, mark))
    return None


def _stored_start(results: Path, model: str, mark: str) -> Any:
    latest = results / "latest"
    if not latest.exists():
        # `corridor init --from` leaves the start that the release itself had.
        return read_json(results / f"start/{model}.json")
    before = read_json(latest / model / "best_fit.json")
    # The same problem again takes the same start, and so gives the same numbers.
    if before["problem"] == mark:
        return before["start"]
    release = read_json(latest / "manifest.json")["id"]
    return read_json(latest / model / HANDOVER) | {"release": release}
