"""What a release says of its input files. One that speaks of a protected group goes unnamed."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from corridor.base.fingerprints import checksum
from corridor.base.progress import warn
from corridor.config.schema import DataSettings
from corridor.ingest.budgets import excused_budgets
from corridor.ingest.checks.confirmations import UNCONFIRMED
from corridor.ingest.checks.protected_mentions import file_speaks, name_or_mapping_speaks
from corridor.ingest.files.folder import (
    DataFile,
    budget_files,
    checksums,
    is_withheld,
    mapping_files,
    mapping_of,
    observation_files,
    side_checksums,
    withheld_name,
)
from corridor.ingest.report import intake_of
from corridor.release.layout import manifest_of


def under_own_names(inputs: Mapping[str, str], data: DataSettings) -> dict[str, str]:
    """As `DataChecksums` has them, if each is still as it was read."""
    present = checksums(observation_files(data)) | side_checksums(data)
    withheld = _withheld_checksums(inputs)
    as_read = {name: mark for name, mark in inputs.items() if not is_withheld(name)}
    as_read |= {name: mark for name, mark in present.items() if mark in withheld}
    return present if as_read == present else dict(inputs)


def inputs_as_published(
    inputs: Mapping[str, str], report: Mapping[str, Any], data: DataSettings
) -> dict[str, Any]:
    """The manifest's `inputs` and `unconfirmed`."""
    private = {m.name for m in mapping_files(data)} - {
        m.name for m in public_mappings(data, inputs)
    }
    budgets = excused_budgets(Path(data.folder))
    for warning in budgets.values():
        warn(warning)
    names = {
        withheld_name(mark) if name in private else name: mark for name, mark in inputs.items()
    }
    return {"inputs": names, UNCONFIRMED: [*report[UNCONFIRMED], *budgets]}


def public_mappings(data: DataSettings, inputs: Mapping[str, str]) -> list[DataFile]:
    withheld, private = _withheld_checksums(inputs), set()
    for file in observation_files(data) if withheld else ():
        private |= {mapping_of(file.path)} if checksum(file.path) in withheld else set()
    for path in filter(mapping_of, budget_files(Path(data.folder))):
        is_private = name_or_mapping_speaks(path, path.name) or file_speaks(path)
        private |= {mapping_of(path)} if is_private else set()
    return [mapping for mapping in mapping_files(data) if mapping.path not in private]


def withheld_in(release: Path, data: DataSettings | None) -> set[str]:
    """The files are read again, since nothing under results/ may hold these texts."""
    manifest = manifest_of(release)
    if not (data and _withheld_checksums(manifest["inputs"])):
        return set()
    return intake_of(data, manifest.get(UNCONFIRMED, ())).withheld


def _withheld_checksums(inputs: Mapping[str, str]) -> set[str]:
    return {mark for name, mark in inputs.items() if is_withheld(name)}
