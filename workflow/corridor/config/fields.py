"""The building blocks of the config's schema."""

from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

BASELINE = "baseline"
# The lever of a scenario that moves several.
PACKAGE = "package"


def _not_a_flag(value: Any) -> Any:
    # YAML reads `no` and `off` as false, which would pass for 0.
    if isinstance(value, bool):
        raise ValueError("this is a yes/no value. Give a number")
    return value


Number = Annotated[float, BeforeValidator(_not_a_flag)]
Whole = Annotated[int, BeforeValidator(_not_a_flag)]
Text = Annotated[str, Field(min_length=1)]
Count = Annotated[Whole, Field(ge=1)]
Spread = Annotated[Number, Field(ge=0)]
Correlation = Annotated[Number, Field(ge=0, lt=1)]
# Even, so that a step ends at mid-year, when prevalence is counted.
StepsPerYear = Annotated[Whole, Field(ge=2, le=512, multiple_of=2)]


class Section(BaseModel):
    model_config = ConfigDict(
        protected_namespaces=(),
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
    )

    @classmethod
    def read(cls, path: Path) -> Self:
        return cls.model_validate_json(path.read_bytes())
