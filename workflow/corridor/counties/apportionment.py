"""Whom each control reaches, and so which weights divide its effect among the counties."""

from corridor.base.progress import warn
from corridor.config.schema import Scenario
from corridor.engine.declaration import Control, Model
from corridor.models.combined.programmes.declaration import (
    BY_TREATED,
    CountyWeights,
    programme_of,
)

_EVERYONE = CountyWeights.of_prevention("adults")
# For controls that buy nothing.
_LEVERS = {
    "clearance": CountyWeights("border", "waiting", "waiting"),
    "prep": CountyWeights.of_prevention("sex_workers"),
}


def county_weights_of(control: Control) -> CountyWeights:
    if control.is_spending:
        return BY_TREATED
    if (buys := control.buys) is None:
        return _LEVERS.get(control.lever, _EVERYONE)
    if buys.county_weights:
        return CountyWeights(*buys.county_weights)
    programme = programme_of(buys)
    return programme.county_weights(buys.users or buys.of) if programme else BY_TREATED


def parts_of(model: Model, scenario: Scenario) -> dict[CountyWeights, Scenario]:
    """National scenarios that each reach one kind of people.

    A control that buys nothing, such as adherence, goes with each purchase of its own lever.
    """
    controls = {name: model.controls[name] for name in scenario.set}
    purchases = [c for c in controls.values() if c.buys and not c.is_spending]
    parts: dict[CountyWeights, dict] = {}
    for name, control in controls.items():
        stands_alone = control.buys or control.is_spending
        hosts = [] if stands_alone else [c for c in purchases if c.lever == control.lever]
        for host in hosts or [control]:
            parts.setdefault(county_weights_of(host), {})[name] = scenario.set[name]
    return {
        reach: scenario.model_copy(update={"set": own, "counties": None})
        for reach, own in (parts or {_EVERYONE: {}}).items()
    }


def warn_of_limited_sums(model: Model, name: str, scenario: Scenario) -> None:
    sums = [control for control in scenario.set if model.controls[control].unit == "USD"]
    if sums and scenario.counties is not None:
        warn(
            f"Scenario '{name}': {' and '.join(sums)} is a sum for the whole nation, and its "
            "counties "
            "get only their share of it. For a county's own sum, use `corridor allocate --county`."
        )
