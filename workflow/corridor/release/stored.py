"""A published release, for notebooks."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from corridor.calibration.intervals import figure_table
from corridor.calibration.stored import StoredCalibration
from corridor.config.load import checked_scenario
from corridor.config.schema import Config
from corridor.errors import InputError, suggestion
from corridor.files import read_json, read_result
from corridor.release.layout import MANIFEST
from corridor.scenarios.forecast import count_rejected
from corridor.scenarios.projection import Projector


@dataclass(frozen=True)
class ScenarioResult:
    """Tables with the columns of forecast.csv and impact.csv."""

    forecast: pd.DataFrame
    impact: pd.DataFrame


@dataclass(frozen=True)
class Release:
    folder: Path
    model: str = "combined"

    @cached_property
    def manifest(self) -> dict[str, Any]:
        return read_json(self.folder / MANIFEST)

    def table(self, name: str) -> pd.DataFrame:
        """One of the model's tables or the release's own, such as 'impact' or 'observations'."""
        paths = {
            p.stem: p
            for folder in (self.folder, self.folder / self.model)
            for p in folder.glob("*.csv")
        }
        if name not in paths:
            raise InputError(f"This release has no table '{name}'. {suggestion(name, paths)}")
        return read_result(paths[name])

    def posterior(self) -> xr.Dataset:
        return xr.load_dataset(self.folder / self.model / "posterior.nc", group="posterior")

    def run_scenario(
        self,
        controls: dict[str, float],
        *,
        start_year: int | None = None,
        ramp_years: float = 1,
        name: str = "custom",
    ) -> ScenarioResult:
        """On the release's own draws, so that its results compare with the published ones."""
        config, projector = self._config, self._projector
        first = config.forecast.from_year if start_year is None else start_year
        scenario = checked_scenario(
            config,
            self.model,
            name,
            {"start_year": first, "ramp_years": ramp_years, "set": controls},
        )
        solution = projector.run(scenario)
        count_rejected(name, solution, config.checks.max_rejected_share)
        forecast = figure_table(
            projector.setting.model, projector.figures, solution.values[~solution.failed]
        )
        impact = (
            projector.impact_by_year(solution)
            .query(f"to_year == {config.forecast.to_year}")
            .reset_index(drop=True)
        )
        for table in (forecast, impact):
            table.insert(0, "scenario", name)
        return ScenarioResult(forecast, impact)

    @cached_property
    def _config(self) -> Config:
        return Config.model_validate(self.manifest["config"]).for_model(self.model)

    @cached_property
    def _projector(self) -> Projector:
        stored, forecast = StoredCalibration.open(self.folder / self.model), self._config.forecast
        projector = Projector(stored.setting, stored.parameter_sets(forecast.draws), forecast)
        # If the equations have changed since, this posterior no longer belongs to them.
        now = figure_table(
            stored.setting.model,
            projector.figures,
            projector.baseline.values[~projector.baseline.failed],
        )
        both = now.merge(
            self.table("forecast").query("scenario == 'baseline'"),
            on=["population", "indicator", "year"],
        )
        if ((both["median_x"] - both["median_y"]).abs() > 1e-4 * both["median_y"].abs()).any():
            raise InputError(
                f"{self.folder}: this corridor no longer gives that release's baseline. Its "
                "tables still open; for new scenarios, calibrate it again with `corridor init "
                "DIR --from RELEASE`."
            )
        return projector
