"""The options that the summary and the corridor's brief showed."""

from corridor._released.briefs import TOPICS
from corridor._released.findings import Findings
from corridor._released.sentences import wording
from corridor.config.fields import PACKAGE

_MOST_LISTED = 3


def shown_scenarios(findings: Findings) -> list[str]:
    """Each lever's lead and best-value option, and all that save money; the largest first."""
    shown = {findings.headline_scenario(lever) for lever in TOPICS}
    shown |= {wording.best_saving(findings, [name]) for name in findings.options}
    for lever in findings.levers:
        shown.add(wording.best_value(findings, findings.of_lever(lever)))
    return sorted(filter(None, shown), key=lambda name: (-abs(findings.size(name)), name))


def leading_options(findings: Findings) -> list[str]:
    """Each lever's best-value option, the best first."""
    best = (
        wording.best_value(findings, findings.of_lever(lever))
        for lever in findings.levers
        if lever != PACKAGE
    )
    return sorted(filter(None, best), key=lambda name: findings.value(name).rank)


def dependent_options(findings: Findings) -> list[str]:
    """Those that some future reverses: first what leads a brief, then each lever's best."""
    saving = wording.best_saving(findings, findings.options)
    leads = filter(None, [saving, *map(findings.headline_scenario, ("circumcision", "funding"))])
    named = dict.fromkeys(
        [*leads, *leading_options(findings), *findings.table("tipping_points")["scenario"]]
    )
    levers: dict[str, str] = {}
    for name in named:
        if findings.reversed_in(name):
            levers.setdefault(findings.scenarios[name]["lever"], name)
    return list(levers.values())[:_MOST_LISTED]


def corridor_options(findings: Findings) -> list[str]:
    """The quickest clearance and the brief's own delay, then the services at the truck stops."""
    times = findings.of_lever("clearance")
    ends = [max(times, key=findings.size), findings.headline_scenario("clearance")] if times else []
    return [*dict.fromkeys(filter(None, ends)), *_services(findings)]


def _services(findings: Findings) -> list[str]:
    return [name for name in findings.settings.briefs.corridor if name in findings.scenarios]
