"""Whom each control reaches, and so which weights divide its effect among the counties."""

from typing import NamedTuple

from corridor.config.schema import Scenario
from corridor.engine.declaration import Control, Model


class Reach(NamedTuple):
    """Names of `Shares.weights`."""

    # For what is bought, and what it costs.
    services: str
    infections: str
    # For deaths, treatment, and the rest.
    health: str


def _prevention(people: str) -> Reach:
    return Reach(people, f"{people}_at_risk", f"{people}_at_risk")


_TREATED = Reach("treated", "infections_if_untreated", "treated")
# A search costs what the county's testing costs today, and finds in step with those left to find.
_UNTREATED = Reach("tests", "infections", "untreated")
_GROUPS = {
    "fsw": _prevention("sex_workers"),
    "truckers": _prevention("road"),
    "young_women": _prevention("young_women"),
    "adult_women": _prevention("adult_women"),
    "pregnant_women": _prevention("births"),
}
_SERVICES = {
    "treatment": _UNTREATED,
    "retention": _TREATED,
    "circumcision": _prevention("uncircumcised"),
}
_LEVERS = {"clearance": Reach("border", "waiting", "waiting"), "prep": _GROUPS["fsw"]}


def reach_of(control: Control) -> Reach:
    buys, everyone = control.buys, _prevention("adults")
    if control.is_spending:
        return _TREATED
    if buys is None:
        return _LEVERS.get(control.lever, everyone)
    who = buys.users if buys.service == "prep" else buys.of
    return _GROUPS.get(who) or _SERVICES.get(buys.service, everyone)


def parts_of(model: Model, scenario: Scenario) -> dict[Reach, Scenario]:
    """National scenarios that each reach one kind of people.

    A control that buys nothing, such as adherence, goes with each purchase of its own lever.
    """
    controls = {name: model.controls[name] for name in scenario.set}
    purchases = [c for c in controls.values() if c.buys and not c.is_spending]
    parts: dict[Reach, dict] = {}
    for name, control in controls.items():
        stands_alone = control.buys or control.is_spending
        hosts = [] if stands_alone else [c for c in purchases if c.lever == control.lever]
        for host in hosts or [control]:
            parts.setdefault(reach_of(host), {})[name] = scenario.set[name]
    return {
        reach: scenario.model_copy(update={"set": own, "counties": None})
        for reach, own in (parts or {_prevention("adults"): {}}).items()
    }
