"""How format 3 compared two runs' advice."""

from dataclasses import dataclass, field

from corridor.release.advice_changes import compare_advice
from corridor.release.run_summary import RunSummary


@dataclass
class Advice:
    """`changes` are whole sentences. The others name what was, and was not, compared."""

    changes: list[str] = field(default_factory=list)
    compared: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)

    def in_one_line(self, cause: str) -> str:
        parts = []
        if self.changes:
            more = len(self.changes) - 1
            others = "One more change is" if more == 1 else f"{more} more changes are"
            parts = [
                "The advice changed.",
                self.changes[0],
                cause,
                f"{others} below." if more else "",
            ]
        elif self.compared:
            parts = [f"No advice changed on {', or on '.join(self.compared)}."]
        if self.missing:
            parts.append(f"The two runs cannot be compared on {', or on '.join(self.missing)}.")
        return " ".join(filter(None, parts))


def advice_changes(before: RunSummary, after: RunSummary) -> Advice:
    found = compare_advice(before, after)
    advice = Advice(found.changes)
    for topic, changes in (("the verdicts", found.verdicts), ("the plans", found.plans)):
        (advice.missing if changes is None else advice.compared).append(topic)
    return advice
