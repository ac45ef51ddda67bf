"""What earlier releases had for writing briefs. Each brief itself now comes from its wording."""

from corridor._released.findings import mean_and_limits
from corridor.reporting.briefs.content import Brief, Picture, Section, Table
from corridor.reporting.briefs.filters import listed
from corridor.reporting.briefs.national import wording_for
from corridor.reporting.plain_figures import change_in_words, money, percent, with_range
from corridor.reporting.plans.layout import capitalised as raised
from corridor.reporting.results import Row, RunResults

__all__ = ["listed", "percent", "raised", "with_range"]

ADVICE, GAINS, COSTS = "What we advise.", "What it gains.", "What it costs."
SURE, CHANGE = "How sure we are.", "What would change the advice."
STAKES, LEFT_OUT, WATCH = "What is at stake.", "Who is left out.", "Watch this."
DISCLAIMER = "This is a model's projection, not an official estimate."
NOT_MEASURED = "No county's incidence is measured, so these figures are inferred."
CARE_LEVERS = ("testing", "retention")
TOPICS = {
    "circumcision": "Voluntary medical male circumcision",
    "funding": "HIV funding",
    "clearance": "Border clearance time",
    "prep": "PrEP and the vaginal ring",
}
WORTH_NAMING, AIMS = 0.02, {"infections": "infections", "dalys": "lost years of healthy life"}


def lever_brief(findings: RunResults, lever: str) -> Brief:
    return wording_for(findings).brief(lever, f"charts/{lever}.png")


def summary_brief(findings: RunResults, levers: object = None) -> Brief:
    return lever_brief(findings, "summary")


def corridor_brief(findings: RunResults) -> Brief:
    return lever_brief(findings, "corridor")


def method(findings: RunResults) -> str:
    return summary_brief(findings).method


def warning(findings: RunResults) -> str:
    return summary_brief(findings).warning


def footer(findings: RunResults) -> str:
    return summary_brief(findings).footer


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def bulleted(opening: str, items: list[str]) -> str:
    return "\n\u2022 ".join([opening, *filter(None, items)])


def section(heading: str, *parts: str | Table | Picture | None) -> list[Section]:
    """Nothing, if it would be empty."""
    kept = [part for part in parts if part and not (isinstance(part, Table) and not part.rows)]
    return [Section(heading, kept)] if kept else []


def lowered(text: str) -> str:
    has_acronym_first = any(letter.isupper() for letter in text.partition(" ")[0][1:])
    return text if has_acronym_first or text.startswith("Kenya") else text[0].lower() + text[1:]


def about(row: Row, what: str) -> str:
    """A count averted, to follow 'we expect'."""
    words = change_in_words(*mean_and_limits(row), what)
    return f"about {words}" if words[0].isdigit() else words


def how_sure(probability: float) -> str:
    doubt = min(probability, 1 - probability)
    return "Very sure" if doubt < 0.05 else "Fairly sure" if doubt < 0.25 else "Not sure"


def change_cell(median: float, lower: float, upper: float) -> str:
    """With its range on a second line."""
    words = change_in_words(median, lower, upper, "").replace("change in ", "change")
    return " ".join(words.split()).replace(" (", "\n(")


def money_cell(row: Row) -> str:
    mean, lower, upper = (money(value, "") for value in mean_and_limits(row))
    return mean if lower == upper else f"{mean}\n({lower} to {upper})"
