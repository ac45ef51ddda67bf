"""What earlier releases had for writing briefs. Each brief itself now comes from its wording."""

from corridor.reporting.briefs.content import Brief, Picture, Section, Table
from corridor.reporting.briefs.national import wording_for
from corridor.reporting.results import RunResults

ADVICE, GAINS, COSTS = "What we advise.", "What it gains.", "What it costs."
SURE, CHANGE = "How sure we are.", "What would change the advice."
STAKES, LEFT_OUT, WATCH = "What is at stake.", "Who is left out.", "Watch this."
CARE_LEVERS = ("testing", "retention")
TOPICS = {
    "circumcision": "Voluntary medical male circumcision",
    "funding": "HIV funding",
    "clearance": "Border clearance time",
    "prep": "PrEP and the vaginal ring",
}


def lever_brief(findings: RunResults, lever: str) -> Brief:
    return wording_for(findings).brief(lever, f"charts/{lever}.png")


def summary_brief(findings: RunResults, levers: object = None) -> Brief:
    return lever_brief(findings, "summary")


def corridor_brief(findings: RunResults) -> Brief:
    return lever_brief(findings, "corridor")


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def bulleted(opening: str, items: list[str]) -> str:
    return "\n\u2022 ".join([opening, *filter(None, items)])


def section(heading: str, *parts: str | Table | Picture | None) -> list[Section]:
    """Nothing, if it would be empty."""
    kept = [part for part in parts if part and not (isinstance(part, Table) and not part.rows)]
    return [Section(heading, kept)] if kept else []
