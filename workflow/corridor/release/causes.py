"""Which of the data, the settings and the code could have moved a number."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from corridor.catalogue.uses import Use
from corridor.release.advice_changes import Change
from corridor.release.input_changes import changed_keys
from corridor.release.moves import Move
from corridor.release.run_summary import RunSummary

# Sections of the config, and parts of the code, that no forecast or cost depends on.
_IDLE_SETTINGS = (
    *("format_version", "models", "checks", "backtests", "synthetic", "cross_checks"),
    *("papers", "comparisons", "briefs", "schedule"),
)
_IDLE_CODE = ("version", "papers", "reporting", "release")
_BY_MODEL = ("priors", "assumptions", "scenarios", "model_settings")
_NAMED = 2


class Causes:
    """It rules out what a number cannot depend on. It does not rerun the model to share blame."""

    def __init__(self, before: RunSummary, after: RunSummary, pairs: pd.DataFrame) -> None:
        self._data = _has_changed(pairs, [Use.TARGET, Use.INPUT])
        self._county_data, self._limited = _has_changed(pairs, [Use.COUNTY]), after.limited
        self._settings = [
            key
            for key in changed_keys(before.run["config"], after.run["config"])
            if key[0] not in _IDLE_SETTINGS
            and key[:2] not in (("data", "folder"), ("costs", "studies"))
            and not (key[0] in _BY_MODEL and key[1:2] not in ((), (after.model,)))
        ]
        details = after.table("plans/details")
        self._funding = (
            {} if details is None else dict(zip(details["plan"], details["funding"], strict=True))
        )
        code = changed_keys(before.run["code"], after.run["code"])
        self._code = {key[0] for key in code if key[0] not in _IDLE_CODE}
        self._packages = before.run["packages"] != after.run["packages"]

    def of_move(self, move: Move) -> str:
        is_limited = move.scenario in self._limited
        idle = {"allocation", "plans", "planning", "futures", "pooled"}
        idle |= set() if move.is_cost else {"costs", "economics"}
        idle |= set() if is_limited else {"counties"}

        def matters(key: tuple[str, ...]) -> bool:
            if key[0] == "scenarios":
                return key[2:3] == (move.scenario,) and key[3:] != ("label",)
            return key[0] not in idle

        is_data = self._data or (is_limited and self._county_data)
        return self._in_words(is_data, list(filter(matters, self._settings)), self._code - idle)

    def of_advice(self, change: Change | None = None) -> str:
        """A scenario bears only on its own verdict, and on the plans that it funds."""
        change = change or Change("")
        if change.is_new:
            return ""
        idle = {"allocation"} if change.scenario else set()
        idle |= set() if change.plan else {"plans", "planning"}
        idle |= set() if change.scenario in self._limited else {"counties"}
        own = {"scenarios": self._funding.get(change.plan, change.scenario), "plans": change.plan}

        def matters(key: tuple[str, ...]) -> bool:
            if key[0] not in own:
                return key[0] not in idle
            within = key[2:] if key[0] == "scenarios" else key[1:]
            return within[:1] in ((), (own[key[0]],)) and within[1:] != ("label",)

        is_data = self._data or (change.scenario in self._limited and self._county_data)
        return self._in_words(is_data, list(filter(matters, self._settings)), self._code - idle)

    def _in_words(self, is_data: bool, settings: Sequence[tuple[str, ...]], code: set[str]) -> str:
        found: dict[str, Any] = {
            "the data": is_data,
            f"the settings{_named(settings)}": settings,
            "the code": code or self._packages,
        }
        causes = [name for name, has_changed in found.items() if has_changed]
        if not causes:
            return "No change in the data, settings or code explains this, so it may be chance."
        if len(causes) == 1:
            return f"The cause is a change in {causes[0]}."
        every = "both" if len(causes) == 2 else "all"
        return f"The cause is {', '.join(causes[:-1])} or {causes[-1]}, which {every} changed."


def _has_changed(pairs: pd.DataFrame, uses: list[str]) -> bool:
    was, now = (pairs[column].isin(uses) for column in ("use_old", "use"))
    return bool(((was != now) | (now & (pairs["change"] != ""))).any())


def _named(settings: Sequence[tuple[str, ...]]) -> str:
    names = list(dict.fromkeys(".".join(key[:3]) for key in settings))
    return f" ({', '.join(names)})" if len(names) <= _NAMED else ""
