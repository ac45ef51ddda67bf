"""How a row of data is used, and why one is not."""

import re
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple


class Use(StrEnum):
    TARGET = "target"
    INPUT = "input"
    CHECK = "check"
    # By the county model alone.
    COUNTY = "county"
    UNUSED = "unused"


IN_USE = [use for use in Use if use is not Use.UNUSED]


class Reason(StrEnum):
    """Why a row is unused. Each value is its wording in observations.csv, with {} for a detail."""

    NONE = ""
    EXCLUDED = "excluded by a correction: {}"
    SET_ASIDE = "set aside, as {}"
    LEFT_OUT = "left out by {}"
    FACTSHEET = "a factsheet gives only one year of a series"
    REPEAT = "it repeats {}"
    REPLACED = "release {} replaces it"
    ONE_SEX = "its release gives one sex alone"
    SAME_SAMPLE = "the same sample counts {}"
    POOLED = "it is part of ages {}"
    LATER_COUNT = "the count for {} is later"
    ABROAD = "it is for another country"
    NOT_NATIONAL = "it is not for the whole country"
    OTHER_AREA = "the model needs the count for the area '{}'"
    OTHER_AGES = "no model takes it for ages {}"
    NO_MODEL = "no model takes {}"
    NO_VALUE = "it is a range or a limit, with no value"
    TOO_EARLY = "the models start in {}"
    AT_A_LIMIT = "0 or 100% can be fitted only as a share or rate with its n"
    OTHER_FILE = "{} gives this year's figure"
    NOT_BY_COUNTY = "the county model takes no {}"
    # The county model's own reasons, on which nothing else turns.
    COUNTY_MODEL = "{}"


class RowUse(NamedTuple):
    use: Use
    reason: Reason = Reason.NONE
    detail: str = ""

    @property
    def text(self) -> str:
        """As the column `use` of observations.csv has it."""
        if self.reason is Reason.NONE:
            return self.use.value
        return f"{self.use}: {self.reason.format(self.detail)}"


def unused_for(reason: Reason, detail: object = "") -> RowUse:
    return RowUse(Use.UNUSED, reason, str(detail))


@lru_cache(maxsize=4096)
def read_use(text: str) -> RowUse:
    """The inverse of `RowUse.text`, for a table that has been stored."""
    use, _, why = text.partition(": ")
    for reason in Reason:
        pattern = "(.*)".join(map(re.escape, reason.split("{}")))
        if found := re.fullmatch(pattern, why, re.DOTALL):
            break
    return RowUse(Use(use), reason, "".join(found.groups()) if found else why)
