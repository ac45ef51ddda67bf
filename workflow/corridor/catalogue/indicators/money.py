"""Indicators of money. Those with no role inform the priors and the scenarios."""

from corridor.catalogue.indicators.declaration import Counting, Indicator
from corridor.catalogue.indicators.roles import of_everyone
from corridor.catalogue.observations import DOLLARS, PROPORTION, SHILLINGS
from corridor.catalogue.uses import Use

_INPUT = (of_everyone(Use.INPUT),)
_SHARES = ("management", "prevention", "treatment")
_PEPFAR_LINES = (
    *("arv_drugs", "key_populations", "management", "new_money", "orphans", "pmtct"),
    *("other_prevention", "planned_total", "systems", "testing", "treatment_and_care", "vmmc"),
)
_AGREED = {
    "us_planned_health_funding": "The United States' plan for all health",
    "us_planned_health_funding_five_years": "The United States' five-year plan for all health",
    "pledged_co_investment_five_years": "Kenya's pledge for all health, for five years",
    "global_fund_hiv_allocation_three_years": "The Global Fund's HIV allocation, for three years",
    "global_fund_all_allocation_three_years": "The Global Fund's whole allocation, for three years",
}


def _budget(name: str, label: str) -> Indicator:
    return Indicator(name, DOLLARS, label, Counting.FLOW, is_plan=True)


DECLARED = (
    Indicator(
        "spending",
        DOLLARS,
        "HIV spending",
        Counting.FLOW,
        _INPUT,
        names=(
            *("hiv spending", "total spending", "expenditure", "hiv expenditure"),
            "total hiv spending",
        ),
    ),
    Indicator("donor_spending", DOLLARS, "Donors' spending", Counting.FLOW, _INPUT),
    Indicator("government_spending", DOLLARS, "The government's spending", Counting.FLOW, _INPUT),
    Indicator("private_spending", DOLLARS, "Private spending", Counting.FLOW, _INPUT),
    Indicator("us_disbursements", DOLLARS, "The United States' spending", Counting.FLOW, _INPUT),
    Indicator(
        "planned_other_donor_spending",
        DOLLARS,
        "Other donors' planned spending",
        Counting.FLOW,
        _INPUT,
        is_plan=True,
    ),
    Indicator("price_index", "index", "US prices", roles=_INPUT),
    Indicator("global_fund_spending", DOLLARS, "The Global Fund's spending", Counting.FLOW),
    Indicator("spending_kes", SHILLINGS, "HIV spending in shillings", Counting.FLOW),
    Indicator(
        "pledged_extra_domestic_health_spending",
        SHILLINGS,
        "Extra health spending that Kenya has pledged",
        is_plan=True,
        is_pledge=True,
    ),
    Indicator(
        "us_costs_to_be_taken_over",
        DOLLARS,
        "The United States' costs that Kenya is to take over",
        is_plan=True,
        is_pledge=True,
    ),
    Indicator(
        "global_fund_all_grants_three_years",
        DOLLARS,
        "The Global Fund's grants, for three years",
        is_plan=True,
    ),
    Indicator(
        "global_fund_hiv_grant_three_years",
        DOLLARS,
        "The Global Fund's HIV grant, for three years",
        is_plan=True,
    ),
    *(
        Indicator(name, DOLLARS, label, is_plan=True, is_pledge=True)
        for name, label in _AGREED.items()
    ),
    Indicator("domestic_share_of_spending", PROPORTION, "Domestic spending", share_of="spending"),
    *(
        Indicator(f"spending_share_{part}", PROPORTION, f"Spending on {part}", share_of="spending")
        for part in _SHARES
    ),
    _budget("pepfar_budget", "PEPFAR's budget"),
    *(
        _budget(f"pepfar_budget_{line}", f"PEPFAR's budget: {line.replace('_', ' ')}")
        for line in _PEPFAR_LINES
    ),
)
REPORTED_SPENDING = [
    own.name for own in DECLARED if own.unit == DOLLARS and own.roles and not own.is_plan
]
