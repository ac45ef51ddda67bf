"""A finished calibration, opened again from its folder with the model that it was fitted to."""

import json
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from corridor.base.errors import InputError
from corridor.base.files import read_json, write_text
from corridor.calibration.bound_model import BoundModel
from corridor.calibration.posterior import read_draws
from corridor.calibration.priors import Priors
from corridor.config.priors import Prior
from corridor.config.schema import FORMAT_VERSION
from corridor.config.slices import ModelSlice, SummarySlice
from corridor.engine.as_data import model_as_data, model_from_data
from corridor.engine.curves import Array, Curve
from corridor.engine.declaration import Model
from corridor.engine.solver import Solver
from corridor.ingest.evidence import FITTED, Evidence
from corridor.upgrading.stored_models import upgraded_model

MODEL, SETTINGS = "model.json", "settings.json"


def write_setting(folder: Path, settings: SummarySlice, setting: BoundModel) -> None:
    inputs = {name: [curve.times, curve.values] for name, curve in setting.inputs.items()}
    stored = {
        "format_version": FORMAT_VERSION,
        "declaration": model_as_data(setting.model),
        "inputs": inputs,
    }
    write_text(folder / MODEL, json.dumps(stored, allow_nan=False) + "\n")
    write_text(folder / SETTINGS, settings.model_dump_json(indent=2))


@dataclass(frozen=True)
class StoredCalibration:
    """It uses the equations and settings that the run used, whatever is installed now."""

    folder: Path
    setting: BoundModel
    passed: bool
    draws: int

    @classmethod
    def open(cls, folder: Path, *, installed_model: bool = False) -> "StoredCalibration":
        """`installed_model` is for a run that stored no equations, and had its own."""
        if not (folder / SETTINGS).exists():
            raise InputError(
                f"{folder}: there is no calibration here. Run `snakemake --cores 8` first."
            )
        try:
            # Plain keys, because today's schema need not accept an older run's settings.
            settings = read_json(folder / SETTINGS)
            setting = None if installed_model else _stored_setting(folder, settings)
            passed, draws = read_json(folder / "diagnostics.json")["passed"], settings["draws"]
        except (ValueError, TypeError, LookupError, AttributeError, OSError, RecursionError) as e:
            raise InputError(
                f"{folder}: the stored model is damaged ({e}). Restore the folder from a copy."
            ) from e
        if setting is None:
            told = ModelSlice(**{key: settings[key] for key in ModelSlice.model_fields})
            setting = BoundModel.build(told, Evidence.read(folder.parent / FITTED))
        return cls(folder, setting, passed, draws)

    @cached_property
    def seed(self) -> int:
        return read_json(self.folder / SETTINGS)["seed"]

    @cached_property
    def settings(self) -> SummarySlice:
        return SummarySlice.read(self.folder / SETTINGS)

    def parameter_sets(self, count: int) -> Array:
        priors = self.setting.priors
        return priors.with_fixed(read_draws(self.folder / "posterior.nc", priors.names, count))


def stored_setting(folder: Path) -> BoundModel | None:
    """As a calibration in this folder left it, with the gaps that its forecasts carry."""
    is_there = (folder / MODEL).exists()
    return _stored_setting(folder, read_json(folder / SETTINGS)) if is_there else None


def _stored_setting(folder: Path, settings: dict[str, Any]) -> BoundModel | None:
    if not (stored := upgraded_model(folder / MODEL, settings, folder.parent / FITTED)):
        return None
    solver = solver_for(json.dumps(stored["declaration"]))
    inputs = {
        name: Curve(tuple(map(float, times)), tuple(map(float, values)))
        for name, (times, values) in stored["inputs"].items()
    }
    return BoundModel(solver.model, _priors(solver.model, settings), inputs, solver)


@lru_cache(maxsize=4)
def solver_for(declaration: str) -> Solver:
    """Releases mostly share their equations, which take half a second to read."""
    return Solver(model_from_data(json.loads(declaration)), declared_by=declaration)


def _priors(model: Model, settings: dict[str, Any]) -> Priors:
    return Priors(
        {name: parameter.default for name, parameter in model.parameters.items()},
        {name: Prior.model_validate(prior) for name, prior in settings["priors"].items()},
    )
