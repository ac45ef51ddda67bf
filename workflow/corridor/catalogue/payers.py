"""Who pays. The model's controls, the ledger, the readers of budgets and the pages follow."""

from typing import NamedTuple


class Payer(NamedTuple):
    name: str
    # Within a sentence; and as in "The government's spending".
    label: str
    possessive: str
    is_donor: bool
    # The start of its controls' names.
    stem: str
    # The indicator of its own yearly sums.
    series: str
    # What a table calls it, as a pattern in lower case.
    called: str

    @property
    def usd_control(self) -> str:
        return f"{self.stem}_usd"

    @property
    def scale_control(self) -> str:
        return f"{self.stem}_scale"

    @property
    def heading(self) -> str:
        """In a budget, and in a message about one."""
        return self.name.replace("_", " ")


_DECLARED = (
    Payer(
        "government",
        label="the government",
        possessive="The government's",
        is_donor=False,
        stem="government",
        series="government_spending",
        called="government(?: of kenya)?|gok|public(?: sector)?|(?:national )?treasury",
    ),
    Payer(
        "private",
        label="households and firms",
        possessive="Private",
        is_donor=False,
        stem="private",
        series="private_spending",
        called="private(?: sector)?|households?",
    ),
    Payer(
        "united_states",
        label="the United States",
        possessive="The United States'",
        is_donor=True,
        stem="us",
        series="us_disbursements",
        called="united states(?: government)?|us government|usg|usa|u s|us|pepfar",
    ),
    Payer(
        "other_donors",
        label="other donors",
        possessive="Other donors'",
        is_donor=True,
        stem="other_donor",
        series="planned_other_donor_spending",
        called="other donors|global fund and others?",
    ),
)
# It has controls of its own, and plans show it apart. Everywhere else, other donors include it.
GLOBAL_FUND = Payer(
    "global_fund",
    label="the Global Fund",
    possessive="The Global Fund's",
    is_donor=True,
    stem="global_fund",
    series="global_fund_spending",
    called="(?:the )?global fund|gfatm",
)
PAYER_BY_NAME = {payer.name: payer for payer in _DECLARED}
PAYERS = tuple(PAYER_BY_NAME)
DONORS = tuple(payer.name for payer in _DECLARED if payer.is_donor)
DOMESTIC = tuple(payer.name for payer in _DECLARED if not payer.is_donor)

# How well a payer's sum for a year is known, as payers.csv has it.
REPORTED, PLANNED = "reported", "a plan or a press report"
DERIVED, ASSUMED = "what is left of a reported total", "assumed"
ADJUSTED = "the last reported sum, changed as a plan has it"
