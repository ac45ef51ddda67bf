"""The building blocks of the config's schema."""

from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, TypeAdapter

from corridor.base.errors import suggestion
from corridor.catalogue.payers import GLOBAL_FUND, PAYERS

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

_NUMBER = TypeAdapter(Number, config=ConfigDict(allow_inf_nan=False))


def _number_or_path(given: Any) -> "float | dict[float, float | str]":
    if not isinstance(given, dict):
        return _NUMBER.validate_python(given)
    if not given:
        raise ValueError("this path is empty. Give a value for each year, as in {2027: 0.5}")
    number = _NUMBER.validate_python
    return dict(sorted((number(t), v if v == BASELINE else number(v)) for t, v in given.items()))


# A control's value, or its values by date. Each holds until the next; BASELINE lets go of it.
NumberOrPath = Annotated[Any, AfterValidator(_number_or_path)]


def values_in(setting: Any) -> list[float]:
    given = setting.values() if isinstance(setting, dict) else [setting]
    return [value for value in given if value != BASELINE]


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


def each_once(values: list[Any]) -> list[Any]:
    return list(dict.fromkeys(values))


# For a list whose items each get rows of their own in a table.
EachOnce = AfterValidator(each_once)


def _known_payer(name: str) -> str:
    known = [*PAYERS, GLOBAL_FUND.name]
    if name not in known:
        raise ValueError(f"'{name}' is no payer. {suggestion(name, known).rstrip('.')}")
    return name


PayerName = Annotated[str, AfterValidator(_known_payer)]
