"""A finished calibration, opened again from its folder of results."""

from dataclasses import dataclass
from pathlib import Path

from corridor.calibration.posterior import read_draws
from corridor.calibration.setting import Setting
from corridor.config.slices import SummarySlice
from corridor.engine.curves import Array
from corridor.errors import InputError
from corridor.files import read_json
from corridor.ingest.evidence import FITTED, Evidence


@dataclass(frozen=True)
class StoredCalibration:
    """It uses the settings that the run used, whatever config/ says now."""

    folder: Path
    settings: SummarySlice
    setting: Setting
    passed: bool

    @classmethod
    def open(cls, folder: Path) -> "StoredCalibration":
        if not (folder / "settings.json").exists():
            raise InputError(
                f"{folder}: there is no calibration here. Run `snakemake --cores 8` first."
            )
        settings = SummarySlice.read(folder / "settings.json")
        setting = Setting.build(settings, Evidence.read(folder.parent / FITTED))
        return cls(folder, settings, setting, read_json(folder / "diagnostics.json")["passed"])

    def parameter_sets(self, count: int) -> Array:
        priors = self.setting.priors
        return priors.with_fixed(read_draws(self.folder / "posterior.nc", priors.names, count))
