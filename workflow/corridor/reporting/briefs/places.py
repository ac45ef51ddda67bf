"""What the national briefs say about counties. Without county results, they say nothing."""

from corridor.reporting.briefs.content import Picture
from corridor.reporting.briefs.findings import Findings


def most_affected(findings: Findings, scenario: str) -> str:
    return ""


def best_places(findings: Findings, programme: str, name: str) -> str:
    return ""


def overview(findings: Findings) -> list[str | Picture]:
    return []
