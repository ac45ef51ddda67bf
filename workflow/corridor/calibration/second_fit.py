"""The fit to what was measured. If it fails, a run goes on without it."""

from collections.abc import Callable
from pathlib import Path

from corridor.base.errors import CheckError, InputError
from corridor.base.files import read_json, write_json
from corridor.base.progress import say, warn
from corridor.calibration.stored import StoredCalibration
from corridor.config.futures import MEASURED_ONLY
from corridor.config.slices import SecondFitSlice
from corridor.engine.curves import Array


def calibrate_or_explain(
    settings: SecondFitSlice, folder: Path, calibrate: Callable[[int], None]
) -> None:
    """`calibrate` is given the solver's steps a year. diagnostics.json says if it `is_used`."""
    path, found = folder / "diagnostics.json", {"passed": False, "status": "not asked for"}
    if not settings.is_wanted:
        write_json(path, found | {"is_used": False})
        return
    try:
        calibrate(steps := settings.calibration.steps_per_year)
        # Its posterior is the wider, so a step that will do for the first fit may not do for it.
        failed = [own["name"] for own in read_json(path)["checks"] if not own["passed"]]
        if failed == ["solver_error"]:
            say(f"{MEASURED_ONLY}: the solver's step was too long, so it is fitted again.")
            calibrate(2 * steps)
        found = read_json(path)
        is_used = bool(found["passed"] or not settings.checks.enforce)
    except (CheckError, InputError) as error:
        found, is_used = found | {"status": "not fitted", "problem": str(error)}, False
    write_json(path, found | {"is_used": is_used})
    if is_used:
        say(f"{MEASURED_ONLY}: {found['status']}.")
    else:
        warn(
            f"The fit to measurements alone failed ({found['status']}), so this run goes on "
            "without "
            f"it, and funds nothing new outright. See {settings.model}/diagnostics.html."
        )


def has_second_fit(first: Path) -> bool:
    """`first` is the folder of the fit to all evidence."""
    path = first.parent / MEASURED_ONLY / "diagnostics.json"
    return path.exists() and read_json(path)["is_used"]


def second_fit_sets(first: StoredCalibration, count: int) -> Array:
    """(draws, parameters), which on the first fit's inputs give the second fit's own results."""
    second = StoredCalibration.open(first.folder.parent / MEASURED_ONLY)
    sets, names = second.parameter_sets(count), list(first.setting.model.parameters)
    ends = [own.setting.inputs["end_of_data"].values[0] for own in (first, second)]
    sets[:, names.index("follows_estimates")] = 0
    sets[:, names.index("years_short_of_data")] = ends[0] - ends[1]
    return sets
