"""The tables of spending, and of what each scenario costs and gains."""

from corridor.catalogue.tables.declaration import (
    BY_ROW,
    Table,
    flags,
    interval,
    interval_and_mean,
    numbers,
    shares,
    text,
    years,
)

_COSTS = [*text("scenario indicator unit"), *interval(), *text("reading")]
_RISK = "per 1000 person-years"

DECLARED = (
    Table(
        "{model}/costs.csv",
        "Discounted totals against the baseline. A ratio is left empty where its sign would "
        "mislead; `reading` says why. A break-even price is for one person for a year.",
        [*_COSTS],
        key="scenario indicator unit",
    ),
    Table(
        "{model}/lifetime.csv",
        "The same as the costs, counted to the end of life.",
        [*_COSTS],
        key="scenario indicator unit",
    ),
    Table(
        "{model}/expected.csv",
        "Means over whole lives. `icer` is the mean net cost over the mean DALYs averted.",
        [*text("scenario indicator"), *numbers("mean standard_error", BY_ROW), *text("reading")],
        key="scenario indicator",
    ),
    Table(
        "{model}/outcomes.csv",
        "Means over the forecast. One draw in ten is worse than `worst_tenth`.",
        [
            *text("scenario indicator"),
            *numbers("mean", BY_ROW),
            *interval(),
            *numbers("worst_tenth", BY_ROW),
        ],
        key="scenario indicator",
    ),
    Table(
        "{model}/acceptability.csv",
        "Each scenario's chance of being good value, at each threshold.",
        [
            *text("scenario"),
            *numbers("threshold_usd_per_daly", "USD per DALY"),
            *shares("probability"),
        ],
        key="scenario threshold_usd_per_daly",
    ),
    Table(
        "{model}/ledger.csv",
        "Mean spending by programme and payer, in each year's dollars.",
        [
            *text("scenario"),
            *years(),
            *text("programme payer"),
            *numbers("usd", "USD"),
            *text("status"),
        ],
        key="scenario year programme payer",
    ),
    Table(
        "{model}/budget_today.csv",
        "The first forecast year's ledger. `basis` says how each line is known.",
        [
            *years(),
            *text("programme"),
            *numbers("usd", "USD"),
            *shares("share donor_share"),
            *text("basis label"),
        ],
        key="programme",
    ),
    Table(
        "{model}/payers.csv",
        "Each payer's spending by year, with its evidence.",
        [*years(), *text("payer"), *numbers("usd", "USD"), *text("evidence")],
        key="year payer",
    ),
    Table(
        "{model}/reconciliation.csv",
        "Each reported sum that the ledger does not meet, and why.",
        [*years(), *text("indicator"), *numbers("reported_usd used_usd", "USD"), *text("reason")],
        key="year indicator",
    ),
    Table(
        "{model}/cut_depths.csv",
        "The harm of a lasting cut in donors' money, at each depth.",
        [
            *shares("donor_cut"),
            *text("indicator"),
            *interval(),
            *numbers("mean", BY_ROW),
            *shares("probability_short"),
        ],
        key="donor_cut indicator",
    ),
    Table(
        "{model}/other_baselines.csv",
        "Donors' cuts under other accounts of who pays.",
        [
            *text("baseline label source"),
            *numbers("last_spending", "USD"),
            *shares("donor_share"),
            *text("indicator"),
            *interval(),
            *numbers("mean", BY_ROW),
        ],
        key="baseline indicator",
    ),
    Table(
        "{model}/thresholds.csv",
        "The incidence above which each PrEP product pays for sex workers, at each price.",
        [*text("product"), *numbers("price_usd", "USD per person-year"), *interval(_RISK)],
    ),
    Table(
        "{model}/thresholds_by_group.csv",
        "The same for each group, with its incidence today and its break-even price.",
        [
            *text("users product"),
            *numbers("price_usd", "USD per person-year"),
            *interval(_RISK),
            *flags("is_todays_price"),
            *interval_and_mean(_RISK, "incidence"),
            *numbers("break_even", _RISK),
            *numbers("break_even_price break_even_price_if_aimed", "USD per person-year"),
        ],
    ),
)
