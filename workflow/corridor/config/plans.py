"""The schema of config/plans.yaml."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, TypeAdapter, model_validator

from corridor.config.economics import Sourced
from corridor.config.fields import BASELINE, Count, Number, PayerName, Section, Text

KEEP_TREATMENT, KEEP_SERVICES, NATIONAL_GOAL = "keep_treatment", "keep_services", "national_goal"
# The keys of a goal that are no indicator.
BY, SUM = "by", "kes_per_year"
_NAMED_GOALS = (KEEP_TREATMENT, KEEP_SERVICES, NATIONAL_GOAL)
_LEAST_SUM, _MOST_SUM = 100_000, 1e12
_NUMBER = TypeAdapter(Annotated[Number, Field(allow_inf_nan=False)])


def checked_sum(kes: float) -> float:
    if not _LEAST_SUM <= kes <= _MOST_SUM:
        raise ValueError(
            f"{kes:,.0f} is not a sum to plan with. Give whole shillings a year, from "
            f"{_LEAST_SUM:,} to {_MOST_SUM:,.0f}"
        )
    return kes


def _goal(given: Any) -> Any:
    if given is None or given in _NAMED_GOALS:
        return given
    if not isinstance(given, dict) or not given:
        raise ValueError(
            f"this is no goal. Give one of {', '.join(_NAMED_GOALS)}; or "
            f"{{{BY}: 2030, know_status: 0.95}}; or {{{SUM}: 5000000000}}"
        )
    number = _NUMBER.validate_python
    goal: dict[str, Any] = {
        str(name): {str(who): number(own) for who, own in value.items()}
        if isinstance(value, dict) and name not in (BY, SUM)
        else number(value)
        for name, value in given.items()
    }
    if SUM in goal:
        if len(goal) > 1:
            raise ValueError(f"a fixed sum is a goal by itself. Remove `{SUM}`, or the other keys")
        checked_sum(goal[SUM])
    elif BY not in goal or goal[BY] % 1:
        raise ValueError(f"this needs the year by which to meet it. Add one, as in `{BY}: 2030`")
    elif len(goal) == 1:
        raise ValueError(
            "this has a year and nothing to reach. Add an indicator, as in `know_status: 0.95`"
        )
    return goal


class PlanSettings(Section):
    label: Text | None = None
    # A scenario or a budget file: what each payer has promised. By default, `planning.funding`.
    funding: Text | None = None
    # With none, it is an option: just its `spend` and its `floors`.
    goal: Annotated[Any, AfterValidator(_goal)] = None
    chance: Annotated[Number, Field(ge=0.05, le=0.99)] = 0.8
    # By control, the least that it may be given.
    floors: dict[str, Number] = {}
    # By programme, in shillings a year.
    spend: dict[str, Annotated[Number, AfterValidator(checked_sum)]] = {}
    # Who is asked for its money, if that is known.
    paid_by: PayerName | None = None

    @model_validator(mode="after")
    def _asks_one_thing(self) -> Self:
        if self.goal is not None and self.spend:
            raise ValueError("a `goal` chooses its own spending. Remove `spend`, or give `floors`")
        if self.goal is None and not self.spend and not self.floors:
            raise ValueError("this asks for nothing. Give it a `goal`, or what to `spend`")
        return self

    def year(self, national_year: int) -> int | None:
        """By which its goal must be met, if it has one."""
        if self.goal == NATIONAL_GOAL:
            return national_year
        return int(self.goal[BY]) if isinstance(self.goal, dict) and BY in self.goal else None


class YearlyRise(Section):
    ratio: Annotated[Number, Field(gt=0)] = 0.5
    proportion: Annotated[Number, Field(gt=0, le=1)] = 0.15
    source: Text = "assumption"


class PlanningSettings(Section):
    funding: Text = BASELINE
    kept_share: Annotated[Number, Field(ge=0.5, le=0.999)] = 0.99
    # For every goal that needs any money, under a plan's own.
    floors: dict[str, Number] = {}
    most_yearly_rise: YearlyRise = YearlyRise()
    # For the search alone. Its answer is then confirmed on all of `pooled`.
    draws: Annotated[Count, Field(ge=16)] = 250
    years_shown: Count = 4
    buffer: Annotated[Number, Field(ge=0, le=2)] = 0
    rates: dict[str, Sourced] = {}
