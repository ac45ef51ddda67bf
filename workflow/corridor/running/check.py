"""`corridor check`: whatever would stop a run before its calibration."""

from collections.abc import Sequence
from pathlib import Path

from corridor.base.errors import InputError
from corridor.base.progress import warn
from corridor.calibration.bound_model import model_inputs
from corridor.catalogue.uses import Use
from corridor.config.slices import ModelSlice, cross_check_slice
from corridor.config.sources import Sources
from corridor.ingest.checks.settings_in_data import check_releases
from corridor.ingest.report import examine, tell
from corridor.loading.load import checked, placing_faults, project_layers
from corridor.release.damage import damaged_releases
from corridor.running.declarations import check_declarations
from corridor.running.private_matters import check_private_matters
from corridor.upgrading.migration import edited_rules
from corridor.validation.cross_checks import check_outside_figures


def check_project(overlays: Sequence[Path]) -> None:
    layers = project_layers(Path("config"), overlays)
    config = checked(layers)
    with placing_faults(layers):
        check_declarations(config)
        evidence, report, intake = examine(config.data, Path("results"))
        check_releases(config.backtests.releases, evidence.table, config.data.estimate_sources)
        for model in config.models:
            model_inputs(ModelSlice.of(config, model), evidence)
            if model in config.cross_checks:
                check_outside_figures(model, cross_check_slice(config, model), evidence)
    if not (evidence.table["use"] == Use.TARGET).any():
        raise InputError("No row is left to fit. Check the settings under `data`, and the files.")
    tell(evidence, report)
    check_private_matters(config, intake, Path("results"))
    for warning in (*damaged_releases(Path("results")), *layers.warnings, *edited_rules()):
        warn(warning)
    for path in filter(_is_beyond_snakemake, overlays):
        warn(
            f"{path}: `corridor run` reads this overlay, but `snakemake --configfile` will not. "
            "For that, save it as UTF-8, with at least one setting in it."
        )


def _is_beyond_snakemake(overlay: Path) -> bool:
    try:
        return "\0" in overlay.read_text(encoding="utf-8") or not Sources.of(overlay).content
    except UnicodeError:
        return True
