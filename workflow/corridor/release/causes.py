"""Which of the data, the settings and the code could have moved a number."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from corridor.ingest.vocabulary import INPUT, TARGET
from corridor.release.input_changes import changed_keys
from corridor.release.moves import Move
from corridor.release.run_summary import RunSummary

# Sections of the config, and parts of the code, that no forecast or cost depends on.
_IDLE_SETTINGS = (
    *("format_version", "models", "checks", "backtests", "synthetic", "cross_checks"),
    *("papers", "comparisons", "briefs", "schedule", "counties"),
)
_IDLE_CODE = ("version", "papers", "reporting", "release", "counties")
_BY_MODEL = ("priors", "assumptions", "scenarios", "model_settings")
_NAMED = 2


class Causes:
    """It rules out what a number cannot depend on. It does not rerun the model to share blame."""

    def __init__(self, before: RunSummary, after: RunSummary, pairs: pd.DataFrame) -> None:
        is_fitted = pairs[["use", "use_old"]].isin([TARGET, INPUT])
        is_moved = (pairs["change"] != "") | (is_fitted["use"] != is_fitted["use_old"])
        self._data = bool((is_fitted.any(axis=1) & is_moved).any())
        self._settings = [
            key
            for key in changed_keys(before.run["config"], after.run["config"])
            if key[0] not in _IDLE_SETTINGS
            and key[:2] not in (("data", "folder"), ("costs", "studies"))
            and not (key[0] in _BY_MODEL and key[1:2] not in ((), (after.model,)))
        ]
        code = changed_keys(before.run["code"], after.run["code"])
        self._code = {key[0] for key in code if key[0] not in _IDLE_CODE}
        self._packages = before.run["packages"] != after.run["packages"]

    def of_move(self, move: Move) -> str:
        def matters(key: tuple[str, ...]) -> bool:
            if key[0] == "scenarios":
                is_own = move.scenario is not None and key[2:3] in ((), (move.scenario,))
                return is_own and key[3:] != ("label",)
            return key[0] != "allocation" and (move.is_cost or key[0] != "costs")

        code = self._code if move.is_cost else self._code - {"economics"}
        return self._in_words(list(filter(matters, self._settings)), bool(code))

    def of_advice(self) -> str:
        return self._in_words(self._settings, bool(self._code))

    def _in_words(self, settings: Sequence[tuple[str, ...]], is_code: bool) -> str:
        found: dict[str, Any] = {
            "the data": self._data,
            f"the settings{_named(settings)}": settings,
            "the code": is_code or self._packages,
        }
        causes = [name for name, has_changed in found.items() if has_changed]
        if not causes:
            return "No change in the data, settings or code explains this, so it may be chance."
        if len(causes) == 1:
            return f"The cause is a change in {causes[0]}."
        every = "both" if len(causes) == 2 else "all"
        return f"The cause is {', '.join(causes[:-1])} or {causes[-1]}, which {every} changed."


def _named(settings: Sequence[tuple[str, ...]]) -> str:
    names = list(dict.fromkeys(".".join(key[:3]) for key in settings))
    return f" ({', '.join(names)})" if len(names) <= _NAMED else ""
