"""The counties' tables."""

from corridor.catalogue.tables.decisions import ICER, JUDGED, JUDGED_IN_DETAIL
from corridor.catalogue.tables.declaration import (
    BY_ROW,
    Table,
    interval,
    interval_and_mean,
    numbers,
    shares,
    text,
    years,
)

_BUDGET = numbers("budget_usd_per_year", "USD a year")

DECLARED = (
    Table(
        "counties/forecast.csv",
        "Each scenario, county, population, indicator and year.",
        [*text("scenario county population indicator"), *years(), *interval(), *text("unit")],
        key="scenario county population indicator year",
    ),
    Table(
        "counties/impact.csv",
        "Infections and deaths averted in each county.",
        [
            *text("scenario county indicator"),
            *years("from_year to_year"),
            *interval("people"),
            *shares("probability_positive"),
        ],
        key="scenario county indicator",
    ),
    Table(
        "counties/expected_impact.csv",
        "Their means, with Monte Carlo standard errors.",
        [*text("scenario county indicator"), *numbers("mean standard_error", "people")],
        key="scenario county indicator",
    ),
    Table(
        "counties/validation.csv",
        "The county model's predictions of figures that it was not given.",
        [*text("test county method"), *shares("observed"), *interval("proportion")],
    ),
    Table(
        "counties/allocation.csv",
        "Each budget, split over counties and programmes. What is never shown by county is kept at "
        "the centre.",
        [*_BUDGET, *text("county programme"), *numbers("usd_per_year", "USD a year")],
        key="budget_usd_per_year county programme",
    ),
    Table(
        "counties/allocation_outcomes.csv",
        "What each split achieves, beside the same money spread evenly.",
        [
            *_BUDGET,
            *numbers("unallocated_usd_per_year", "USD a year"),
            *text("objective"),
            *shares("fairness_floor"),
            *interval_and_mean("DALYs", "lifetime_dalys_averted"),
            *interval_and_mean("DALYs", "uniform_lifetime_dalys_averted"),
            *interval_and_mean(BY_ROW, "gain_over_uniform"),
            *interval_and_mean(BY_ROW, "gain_if_shared_by_need"),
            *shares("relative_gain probability_beats_uniform kept_after_overlap"),
            *interval_and_mean("people", "infections_averted"),
            *interval_and_mean("people", "uniform_infections_averted"),
        ],
        key="budget_usd_per_year",
    ),
    Table(
        "counties/verdicts.csv",
        "In each county, whether to `add` to each programme, and whether to `keep` what it has.",
        [*text("county programme question label"), *JUDGED, *JUDGED_IN_DETAIL],
        key="county programme question",
    ),
    Table(
        "counties/own_sums.csv",
        "What each county should do with `counties.allocation.own_sum_kes` more a year.",
        [
            *text("county programme"),
            *numbers("kes_per_year", "KES a year"),
            *numbers("people_reached", "people a year"),
            *numbers("dalys_averted", "DALYs"),
            *numbers("icer", ICER),
            *text("verdict"),
        ],
    ),
    Table(
        "counties/best_buys.csv",
        "What the first new dollar buys in each county and programme.",
        [
            *text("county programme label"),
            *interval("USD per DALY", "usd_per_daly"),
            *text("reading"),
            *interval("ratio", "net_benefit_per_usd"),
            *shares("probability_pays"),
            *numbers("icer", "USD per DALY"),
            *text("expected_reading"),
            *numbers("net_benefit_per_usd_mean", "ratio"),
        ],
        key="county programme",
    ),
)
