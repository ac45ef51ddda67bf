"""How far the data reach. The forecast starts after them."""

import json
from contextlib import suppress
from typing import NamedTuple

from corridor.base.errors import InputError
from corridor.base.fingerprints import code_fingerprint
from corridor.base.plugins import LOADED
from corridor.config.schema import DataSettings
from corridor.engine.cache import kept
from corridor.ingest.files.folder import checksums, observation_files, side_checksums
from corridor.jobs.dependencies import fingerprint_of


class DataYears(NamedTuple):
    # Of any fitted figure, or any report of spending.
    last: int
    # The first year that had not begun when they were published.
    next_to_plan: int


def data_years(settings: DataSettings) -> DataYears | None:
    """None if the data cannot be read. The job that reads them will say why."""
    with suppress(InputError):
        files = checksums(observation_files(settings)) | side_checksums(settings)
        readers = code_fingerprint("ingest", "catalogue", "populations", "loading/data_years")
        made_from = f"{files}{settings}{readers}{LOADED and fingerprint_of(LOADED)}"
        found = json.loads(kept("data", "years", made_from, lambda: _read(settings)))
        return DataYears(*found) if found else None
    return None


def _read(settings: DataSettings) -> bytes:
    # Slow to import, and seldom needed.
    from corridor.ingest.report import unchecked_evidence

    evidence = unchecked_evidence(settings)
    targets = evidence.targets()
    years = [*targets["year"], *evidence.years_of_spending()]
    # An estimate for a year comes out in the middle of the next.
    published = targets["year"][targets["source"].isin(settings.estimate_sources)] + 1
    found = [int(max(years)), int(max([*years, *published])) + 1] if years else None
    return json.dumps(found).encode()
