"""What a row is good for, judged on its own; and how a table holds that."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from corridor.catalogue.measurements import FIRST_STEADY_PEPFAR_YEAR, Measured, how_measured
from corridor.catalogue.observations import COUNTRY, NOT_FITTED, PEOPLE, PROPORTION, TESTS
from corridor.catalogue.uses import Reason, RowUse, Use, unused_for
from corridor.ingest.text.names import is_abroad
from corridor.populations.declaration import DECLARED, NATIONAL_POPULATIONS
from corridor.populations.roles import roles_for

FIRST_TARGET_YEAR = 1980
USE_COLUMNS = list(RowUse._fields)


def use_of(row: Any) -> RowUse:
    if row.excluded:
        is_set_aside = getattr(row, "is_set_aside", False) is True
        return unused_for(Reason.SET_ASIDE if is_set_aside else Reason.EXCLUDED, row.excluded)
    if is_abroad(row.area):
        return unused_for(Reason.ABROAD)
    if row.population in NATIONAL_POPULATIONS and row.area != COUNTRY:
        return unused_for(Reason.NOT_NATIONAL)
    roles = roles_for(row.indicator, row.population)
    if not roles:
        return unused_for(Reason.NO_MODEL, f"{row.indicator} for {row.population}")
    use = next((role.use for role in roles if row.age in role.ages), None)
    if use is None:
        return unused_for(Reason.OTHER_AGES, row.age)
    if how_measured(row) is Measured.BY_PEPFAR and row.year < FIRST_STEADY_PEPFAR_YEAR:
        # Its early tests are still the only history of testing that there is.
        use = Use.INPUT if row.indicator == "tests" else Use.CHECK
    if NOT_FITTED in row.note.casefold():
        use = Use.CHECK
    if use is not Use.CHECK and math.isnan(row.value):
        return unused_for(Reason.NO_VALUE)
    if row.indicator == "population_size" and row.population in DECLARED:
        area = DECLARED[row.population].counted_in
        if row.area.casefold() != area.casefold():
            return unused_for(Reason.OTHER_AREA, area)
    if use is Use.TARGET and row.year < FIRST_TARGET_YEAR:
        return unused_for(Reason.TOO_EARLY, FIRST_TARGET_YEAR)
    if use is Use.TARGET and not _can_be_fitted(row):
        return unused_for(Reason.AT_A_LIMIT)
    return RowUse(use)


def set_use(rows: pd.DataFrame, chosen: Any, use: RowUse) -> None:
    """`chosen` is a mask, or a list of the rows' labels."""
    rows.loc[chosen, USE_COLUMNS] = list(use)


def set_uses(rows: pd.DataFrame, uses: Mapping[Any, RowUse]) -> None:
    """By each row's label."""
    if uses:
        rows.loc[list(uses), USE_COLUMNS] = [list(use) for use in uses.values()]


def uses_in_words(rows: pd.DataFrame) -> list[str]:
    """For the column `use` of observations.csv."""
    parts = zip(rows["use"], rows["reason"], rows["detail"], strict=True)
    return [RowUse(Use(use), Reason(reason), detail).text for use, reason, detail in parts]


def age_rank(age: str) -> int:
    """Lower is closer to the ages that the models hold."""
    return {"15-49": 0, "15+": 0, "15-64": 1}.get(age, 2)


def _can_be_fitted(row: Any) -> bool:
    at_limit = row.value == 0 or (row.unit == PROPORTION and row.value == 1)
    return not at_limit or (row.unit not in (PEOPLE, TESTS) and not math.isnan(row.n))
