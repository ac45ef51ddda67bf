"""Every setting that names something in the data must match it."""

from collections.abc import Iterator

import pandas as pd

from corridor.base.errors import SettingError, suggestion
from corridor.config.project import shipped_settings
from corridor.config.schema import DataSettings
from corridor.ingest.checks.protected_groups import UNNAMED_SOURCE
from corridor.ingest.text.names import UNAIDS
from corridor.ingest.text.rows import release_order

_SOURCE_LISTS = ("estimate_sources", "cumulative_sources", "leave_out_sources")
# A stored config names these, whatever its data hold.
_ONCE_THE_DEFAULT = (2019, 2025)


def check_sources(settings: DataSettings, rows: pd.DataFrame) -> Iterator[str]:
    """Yields warnings. A default may name a source that a project's data do not have."""
    sources = set(rows["source"])
    known = {source.casefold() for source in sources}
    defaults = shipped_settings()["data"]
    for key in _SOURCE_LISTS:
        for name in getattr(settings, key):
            if name.casefold() not in known and name not in defaults.get(key, ()):
                holding = sorted(s for s in sources if name.casefold() in s.casefold())
                remedy = " or ".join(f"'{source}'" for source in holding[:4])
                remedy = f"Did you mean {remedy}?" if holding else suggestion(name, sources)
                if any(UNNAMED_SOURCE in source for source in sources):
                    remedy += f" A withheld source goes by its number: '{UNNAMED_SOURCE} 12345'."
                raise SettingError(("data", key), f"'{name}' is no source in the data. {remedy}")
    listed = {name.casefold() for name in settings.estimate_sources + settings.leave_out_sources}
    if UNAIDS.casefold() in known - listed:
        yield (
            f"'{UNAIDS}' is not under `data.estimate_sources`, so each of its years counts as an "
            "independent survey, and every interval is too narrow."
        )


def check_releases(
    releases: list[int] | str, rows: pd.DataFrame, estimate_sources: list[str]
) -> None:
    named = rows.loc[rows["source"].isin(estimate_sources), "release"]
    known = sorted({release_order(release)[0] for release in set(named)})
    for release in () if isinstance(releases, str) else releases:
        if release not in [*known, *_ONCE_THE_DEFAULT]:
            raise SettingError(
                ("backtests", "releases"),
                f"the data hold no release of estimates from {release}. "
                f"Use one of: {', '.join(map(str, known)) or 'none'}.",
            )
