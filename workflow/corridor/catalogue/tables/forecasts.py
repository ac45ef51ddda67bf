"""The tables of forecasts and impacts."""

from corridor.catalogue.tables.declaration import (
    BY_ROW,
    Table,
    interval,
    numbers,
    shares,
    text,
    whole,
    years,
)

_IMPACT = [
    *text("scenario population indicator"),
    *years("from_year to_year"),
    *interval("people"),
    *shares("probability_positive"),
]

DECLARED = (
    Table(
        "{model}/forecast.csv",
        "Each scenario, population, indicator and year. The baseline includes its history. A "
        "proportion is a fraction of 1.",
        [*text("scenario population indicator"), *years(), *interval(), *text("unit age")],
        key="scenario population indicator year",
    ),
    Table(
        "{model}/forecast_by_age.csv",
        "The forecast for children, and for each sex at 15-24, 25-49 and 50+.",
        [*text("scenario population age indicator"), *years(), *interval(), *text("unit")],
        key="scenario population age indicator year",
    ),
    Table(
        "{model}/impact.csv",
        "Infections and deaths averted against the baseline. A negative number means more.",
        [*_IMPACT],
        key="scenario population indicator",
    ),
    Table(
        "{model}/impact_by_year.csv",
        "Infections and deaths averted, as running totals to each year.",
        [*_IMPACT],
        key="scenario population indicator to_year",
    ),
    Table(
        "{model}/expected_impact.csv",
        "Mean infections and deaths averted, with Monte Carlo standard errors.",
        [*text("scenario population indicator"), *numbers("mean standard_error", "people")],
        key="scenario population indicator",
    ),
    Table(
        "{model}/drivers.csv",
        "The parameters that drive each scenario's infections averted.",
        [
            *text("scenario parameter"),
            *numbers("when_low when_high median", "people"),
            *text("population"),
        ],
        key="scenario parameter",
    ),
    Table(
        "{model}/what_if_draws.csv",
        "The draws that the what-if page runs.",
        [*whole("draw", "position, from 0")],
    ),
    Table(
        "{model}/what_if_future_draws.csv",
        "The same, for the futures that have draws of their own.",
        [*text("future"), *whole("draw", "position, from 0")],
        key="future draw",
    ),
    Table(
        "{model}/what_if_agreement.csv",
        "How closely the what-if page's draws agree with the run.",
        [*text("scenario indicator"), *numbers("page_median median page_mean mean", BY_ROW)],
        key="scenario indicator",
    ),
)
