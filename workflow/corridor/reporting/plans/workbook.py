"""One plan, as a workbook that can be sent as it is."""

from pathlib import Path

import pandas as pd

from corridor.config.plans import PlanningSettings
from corridor.plans.plan import Plan
from corridor.reporting.plans.layout import PlanLayout
from corridor.reporting.sheets import write_sheets

_NOTES = {
    "Money": (
        "Sums are in shillings at today's prices, and are not discounted. Gains and extra money "
        "are against the promised money with nothing added. A sum below 0 is a saving."
    ),
    "Targets": (
        "Each starts from the last count that clinics reported, and moves as the model does. "
        "Clinics count some people twice, so a count can be above the official estimate. With no "
        "count, a target has the model's own level. PrEP users are a year's average, and not all "
        "who ever took it."
    ),
    "Counties": (
        "Counties add up to the nation. Where they have no counts of their own, the sheet names "
        "the model's weight that divides the target, and the data say less about how they "
        "differ. Men who have sex with men, and people who inject drugs, have national rows only."
    ),
    "Quantities": (
        "These inform the national quantification, and do not replace it. They know nothing of "
        "stock on hand, regimens, pack sizes or lead times. 'Lower' and 'Upper' hold the central "
        "95%."
    ),
    "Gaps": (
        "In people, or tests. Those in need are the target and all who would still go without. "
        "The promised money's people are shared among the payers as the ledger shares their "
        "cost, which nobody has observed. This is not the Global Fund's template."
    ),
}


def write_plan_workbook(plan: Plan, settings: PlanningSettings, about: str, path: Path) -> None:
    """`about` says which run it is from."""
    own = PlanLayout(plan, settings.years_shown)
    notes = [
        ("Plan", plan.about["label"]),
        *own.summary(),
        *(("Take care", line) for line in own.cautions()),
        *_NOTES.items(),
        ("Buffer", f"{settings.buffer:.0%} on top of a year's use."),
        *(
            (f"Rate of use: {name.replace('_', ' ')}", f"{rate.value:g}; {rate.source}")
            for name, rate in settings.rates.items()
        ),
        ("Made by", about),
    ]
    sheets = {
        "Goal": own.goals(),
        "Extra money": own.extra(own.all_years),
        "Fiscal years": own.fiscal_years().round(0),
        "Payers": own.payers(own.all_years),
        "Targets": own.targets(by_county=False),
        "Counties": own.targets(by_county=True),
        "Quantities": own.quantities(by_county=False),
        "County quantities": own.quantities(by_county=True),
        "Gaps": own.gaps(),
    }
    filled = {name: table for name, table in sheets.items() if len(table)}
    write_sheets(path, pd.DataFrame(notes, columns=["topic", "note"]), filled, is_for_people=True)
