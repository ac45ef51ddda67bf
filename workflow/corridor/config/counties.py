"""The schema of config/counties.yaml."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from corridor.config.fields import Number, Section, Text, Whole

Positive = Annotated[Number, Field(gt=0)]


class Assumed(Section):
    value: Positive
    source: Text


class AssumedShare(Section):
    value: Annotated[Number, Field(ge=0, lt=1)]
    source: Text


class AssumedRange(Section):
    """The central 95% of a lognormal."""

    range: Annotated[list[Positive], Field(min_length=2, max_length=2)]
    source: Text

    @model_validator(mode="after")
    def _runs_upward(self) -> Self:
        if self.range[0] >= self.range[1]:
            raise ValueError("the range must rise. Give its lower end first")
        return self


class AssumedCounties(Section):
    counties: list[Text]
    source: Text


class CountyAssumptions(Section):
    prevalence_sd: AssumedRange
    province_part: AssumedShare
    neighbour_part: AssumedShare
    neighbour_km: Assumed
    trend_sd: Assumed
    untreated_sd: Assumed
    transmission_sd: Assumed
    transmission_drift_sd: Assumed
    deaths_sd: Assumed
    untreated_part_of_deaths: AssumedShare
    design_effect: Assumed
    unstated_sample: Assumed
    survey_sd: Assumed
    survey_level_sd: Assumed
    clinic_sd: AssumedRange
    treated_elsewhere: AssumedShare
    travel_km: Assumed
    positive_tests_sd: Assumed
    estimate_sd: Assumed
    head_count_sd: Assumed
    sex_worker_risk_power: AssumedRange
    not_circumcising: AssumedCounties
    not_circumcising_odds: AssumedRange
    branch_traffic: AssumedShare
    border: AssumedCounties
    border_odds: AssumedRange

    @model_validator(mode="after")
    def _leaves_each_county_a_part(self) -> Self:
        if self.province_part.value + self.neighbour_part.value >= 1:
            raise ValueError("`province_part` and `neighbour_part` come to 1 or more. Lower one")
        if not self.border.counties:
            raise ValueError("`border` names no county. Give one")
        return self


class CountySampling(Section):
    chains: Annotated[Whole, Field(ge=4)]
    warmup_steps: Annotated[Whole, Field(ge=20)]
    steps: Annotated[Whole, Field(ge=20)]
    validation_steps: Annotated[Whole, Field(ge=20)]


class CountyAllocation(Section):
    # It has no effect, since the counties use every draw of `pooled`.
    draws: Annotated[Whole, Field(ge=16)] | None = None
    own_sum_kes: Positive = 100_000_000
    fairness_floor: Annotated[Number, Field(ge=0, le=1)]


class CountySettings(Section):
    from_year: Annotated[Whole, Field(ge=2005, le=2015)]
    groups: dict[str, list[Text]] = {}
    highest_incidence: Annotated[Whole, Field(ge=1, le=47)]
    sampling: CountySampling
    allocation: CountyAllocation
    assumptions: CountyAssumptions
