"""The plans' tables."""

from corridor.catalogue.tables.declaration import BY_ROW, Table, flags, numbers, shares, text, years

_FIGURE = "plan area year"
PREP = "prep"
SERVICE_LABELS = {
    "adult_treatment": "Treatment for adults",
    "child_treatment": "Treatment for children",
    "pregnancy": "Treatment in pregnancy",
    "testing": "Testing",
    "circumcision": "Circumcision",
    PREP: "PrEP",
}
COVERED_BY = ("government", "united_states", "global_fund", "other")

DECLARED = (
    Table(
        "plans/plans.csv",
        "Each plan in `pooled`, over the whole forecast, against the same donors' path with "
        "nothing added. One that is not reachable is the nearest that money can come.",
        [
            *text("plan"),
            *flags("reachable"),
            *shares("chance"),
            *numbers("extra_kes", "KES"),
            *numbers("infections_averted deaths_averted", "people"),
        ],
        key="plan",
    ),
    Table(
        "plans/details.csv",
        "What each plan was asked, its value for money, and what binds it if it falls short.",
        [
            *text("plan label kind funding paid_by"),
            *shares("chance_asked chance_with_nothing_added"),
            *numbers("dalys_averted", "DALYs"),
            *numbers("icer", "USD a DALY"),
            *numbers(
                "infections_lower infections_upper deaths_lower deaths_upper "
                "child_infections_averted young_women_infections_averted",
                "people",
            ),
            *text("binds"),
        ],
        key="plan",
    ),
    Table(
        "plans/goals.csv",
        "Each part of a goal, in its hardest year: what was wanted, and what is reached with the "
        "chance that was asked.",
        [
            *text("plan indicator population"),
            *years(),
            *numbers("wanted reached with_nothing_added", BY_ROW),
            *shares("chance"),
            *text("unit"),
        ],
        key="plan indicator population",
    ),
    Table(
        "plans/choices.csv",
        "What each plan sets: a share of donors' cut that is made up, or a programme's level.",
        [*text("plan control label"), *numbers("usual level most", BY_ROW), *text("held_by")],
        key="plan control",
    ),
    Table(
        "plans/money.csv",
        "The ledger of what is promised, with the Global Fund apart from other donors; and what "
        "the plan adds, by what it buys. The payer `extra` is what it asks for.",
        [
            *text("plan"),
            *years(),
            *text("programme payer"),
            *numbers("usd", "USD"),
            *numbers("kes", "KES"),
        ],
        key="plan year programme payer",
    ),
    Table(
        "plans/extra.csv",
        "What each plan adds, by what it buys, whoever is asked to pay.",
        [
            *text("plan"),
            *years(),
            *text("programme label"),
            *numbers("usd", "USD"),
            *numbers("kes", "KES"),
        ],
        key="plan year programme",
    ),
    Table(
        "plans/fiscal_years.csv",
        "The same sums from July to June, beside the rise that the government has pledged for all "
        "health.",
        [*text("plan fiscal_year"), *numbers("extra_kes pledged_kes", "KES")],
        key="plan fiscal_year",
    ),
    Table(
        "plans/targets.csv",
        "Each service, as clinics would count it, for the nation and each county. `value` is a "
        "mean.",
        [
            *text("plan area"),
            *years(),
            *text("indicator population"),
            *numbers("value lower upper last_counted", "people"),
        ],
        key=f"{_FIGURE} indicator population",
    ),
    Table(
        "plans/starting_points.csv",
        "Where each target starts: its last count, the official estimate, and what divides it "
        "among the counties.",
        [
            *text("area indicator population"),
            *numbers("last_counted", "people"),
            *years("counted_year"),
            *text("counted_by"),
            *numbers("official_estimate", "people"),
            *years("estimate_year"),
            *numbers("count_over_model", "ratio"),
            *text("divided_by"),
        ],
        key="area indicator population",
    ),
    Table(
        "plans/quantities.csv",
        "What the targets use in a year. It informs the national quantification, and does not "
        "replace it.",
        [
            *text("plan area"),
            *years(),
            *text("item population"),
            *numbers("value lower upper with_buffer", BY_ROW),
            *text("unit"),
        ],
        key=f"{_FIGURE} item population",
    ),
    Table(
        "plans/gaps.csv",
        "For each service: those in need, the target, those whom each payer's promised money "
        "covers, and the gap.",
        [
            *text("plan"),
            *years(),
            *text("service"),
            *numbers(f"need target {' '.join(COVERED_BY)} gap", "people"),
        ],
        key="plan year service",
    ),
)
