"""The tables that weigh options against each other."""

from corridor.catalogue.tables.declaration import (
    BY_ROW,
    Column,
    Table,
    flags,
    interval,
    interval_and_mean,
    numbers,
    shares,
    text,
    whole,
)

_BUDGET = numbers("budget_usd_per_year", "USD a year")
_GAINS = {
    "infections_averted": "people",
    "dalys_averted": "DALYs",
    "deaths_averted": "people",
    "lifetime_dalys_averted": "DALYs",
}


def _gains(prefix: str = "") -> list[Column]:
    return [c for name, unit in _GAINS.items() for c in interval_and_mean(unit, prefix + name)]


ICER = "USD per DALY"
_YEARLY = numbers("usd_per_year", "USD a year")
JUDGED = [
    *numbers("dalys_averted", "DALYs"),
    *numbers("net_cost", "USD"),
    *numbers("icer icer_20_years", ICER),
    *shares("probability_good_value assumed_share"),
    *text("verdict"),
]
JUDGED_IN_DETAIL = [
    *flags("is_close"),
    *numbers("icer_standard_error icer_all icer_measured_only", ICER),
    *text("verdict_if_mostly_all verdict_if_mostly_measured"),
]
_TIPPING = [
    *text("future quantity unit"),
    *numbers("today tipping_point", BY_ROW),
    *text("pays_when"),
    *numbers("position", "share of the way to that future"),
]

DECLARED = (
    Table(
        "{model}/verdicts.csv",
        "Each scenario's verdict, in `pooled`. For one that does harm, the ratios, the chance and "
        "the verdict are those of keeping what it takes away. An `icer` below 0 saves money.",
        [*text("scenario"), *JUDGED],
        key="scenario",
    ),
    Table(
        "{model}/verdict_details.csv",
        "Whether another seed could change each verdict, its ICER in each fit, and the verdict if "
        "either fit had three quarters of the draws.",
        [*text("scenario"), *JUDGED_IN_DETAIL],
        key="scenario",
    ),
    Table(
        "{model}/priorities.csv",
        "Steps of new money, best first, in `pooled`. Each `icer` is the step's own. Good value "
        "ends at the first `not now`.",
        [
            *whole("rank", "position"),
            *text("programme"),
            *numbers("usd_per_year cumulative_usd_per_year", "USD a year"),
            *numbers("dalys_averted", "DALYs"),
            *numbers("icer", ICER),
            *shares("probability_good_value"),
            *text("verdict"),
        ],
        key="rank",
    ),
    Table(
        "{model}/priority_details.csv",
        "More on each step, with the `level` to which it takes its control.",
        [
            *whole("rank", "position"),
            *text("label control"),
            *numbers("level", "the control's"),
            *numbers("people_reached", "people a year"),
            *numbers("net_cost", "USD"),
            *numbers("icer_20_years", ICER),
            *shares("assumed_share"),
            *JUDGED_IN_DETAIL,
        ],
        key="rank",
    ),
    Table(
        "{model}/programme_verdicts.csv",
        "For each programme, all its steps that pay taken together, or else its first step.",
        [
            *text("programme label serves"),
            *_YEARLY,
            *numbers("kes_per_year", "KES a year"),
            *numbers("people_reached", "people a year"),
            *numbers("infections_averted deaths_averted", "people"),
            *JUDGED,
            *JUDGED_IN_DETAIL,
        ],
        key="programme",
    ),
    Table(
        "{model}/programme_tipping_points.csv",
        "Where each of those would reverse.",
        [*text("programme"), *_TIPPING],
        key="programme future",
    ),
    Table(
        "{model}/budgets.csv",
        "How much of each budget is good value; and its gain as read from the steps, beside a "
        "whole run's.",
        [
            *_BUDGET,
            *numbers("good_value_usd_per_year past_good_value_usd_per_year", "USD a year"),
            *text("objective"),
            *numbers("gain_from_the_steps gain_in_a_whole_run", BY_ROW),
        ],
        key="budget_usd_per_year",
    ),
    Table(
        "{model}/stress_draws.csv",
        "The draws on which the futures that only test the advice are run.",
        [*whole("draw", "position, from 0")],
    ),
    Table(
        "{model}/futures.csv",
        "Each scenario's means, with their intervals, in each future.",
        [*text("future scenario indicator"), *numbers("mean", BY_ROW), *interval()],
        key="future scenario indicator",
    ),
    Table(
        "{model}/tipping_points.csv",
        "Where advice reverses. On the side of `pays_when`, net benefit is positive.",
        [*text("scenario"), *_TIPPING],
        key="scenario future",
    ),
    Table(
        "{model}/watched.csv",
        "Today's value of each quantity to watch.",
        [*text("quantity unit"), *numbers("today", BY_ROW)],
    ),
    Table(
        "{model}/replacements.csv",
        "What each step of replacing donors' money adds to those before it.",
        [
            *text("future"),
            *whole("step", "position"),
            *text("part label"),
            *shares("donor_cut"),
            *numbers("usd_per_year", "USD a year"),
            *numbers("kes_per_year", "KES a year"),
            *numbers("deaths_averted", "people"),
            *numbers("dalys_averted", "DALYs"),
            *numbers("net_cost", "USD"),
            *numbers("icer", "USD per DALY"),
        ],
        key="future step",
    ),
    Table(
        "{model}/allocation.csv",
        "The best split of each yearly budget. A negative budget is a cut.",
        [
            *_BUDGET,
            *text("programme label"),
            *shares("share"),
            *numbers("usd_per_year", "USD a year"),
            *text("control"),
            *numbers("level", "the control's"),
            *shares("proportional_share probability_first_choice probability_right"),
            *numbers("kes_per_year", "KES a year"),
        ],
        key="budget_usd_per_year programme",
    ),
    Table(
        "{model}/allocation_outcomes.csv",
        "What each split achieves, and its gain over a proportional split.",
        [
            *_BUDGET,
            *numbers("unallocated_usd_per_year", "USD a year"),
            *text("objective"),
            *numbers("best_mean grid_mean", BY_ROW),
            *_gains(),
            *interval_and_mean(BY_ROW, "proportional"),
            *interval_and_mean(BY_ROW, "gain_over_proportional"),
            *_gains("proportional_"),
            *numbers("spending_scale", "ratio"),
            *numbers("ramp_years", "years"),
            *numbers("ledger_usd_per_year", "USD a year"),
            *interval("USD per DALY", "usd_per_daly"),
            *numbers("icer", "USD per DALY"),
            *text("expected_reading"),
            *shares("probability_beats_proportional"),
            *numbers("unseen_gain_mean", BY_ROW),
            *numbers("proportional_infections_averted", "people"),
        ],
        key="budget_usd_per_year",
    ),
    Table(
        "{model}/reallocation.csv",
        "The best moves of today's money between programmes.",
        [
            *text("programme label"),
            *numbers("usd_per_year", "USD a year"),
            *text("control"),
            *numbers("level", "the control's"),
            *shares("probability_right"),
            *numbers("kes_per_year", "KES a year"),
        ],
        key="programme",
    ),
    Table(
        "{model}/reallocation_outcomes.csv",
        "What those moves achieve.",
        [
            *numbers("moved_usd_per_year", "USD a year"),
            *text("objective"),
            *_gains(),
            *shares("probability_better"),
        ],
    ),
    Table(
        "{model}/regret.csv",
        "Each split's DALYs in each future, and how far short of that future's best it is.",
        [
            *_BUDGET,
            *text("split future"),
            *numbers("dalys_averted", "DALYs"),
            *numbers("regret", "DALYs"),
        ],
        key="budget_usd_per_year split future",
    ),
    Table(
        "{model}/future_splits.csv",
        "Each future's best split of each budget. `robust` has the least worst regret.",
        [
            *_BUDGET,
            *text("split programme label"),
            *shares("share"),
            *numbers("usd_per_year", "USD a year"),
            *numbers("kes_per_year", "KES a year"),
        ],
        key="budget_usd_per_year split programme",
    ),
    Table(
        "{model}/information.csv",
        "What learning each group of inputs would be worth to each decision.",
        [*text("decision inputs"), *numbers("usd standard_error", "USD")],
        key="decision inputs",
    ),
)
