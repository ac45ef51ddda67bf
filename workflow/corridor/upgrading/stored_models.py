"""A release's model, as today's model.json would hold it."""

from pathlib import Path
from typing import Any

from corridor.base.files import read_json
from corridor.upgrading import format1
from corridor.upgrading.format1_inputs import rebuilt_inputs


def upgraded_model(path: Path, settings: dict[str, Any], fitted: Path) -> dict[str, Any] | None:
    """None for a model that was never stored, and never shipped."""
    stored = read_json(path) if path.exists() else _as_shipped(settings, fitted)
    if stored and "format_version" not in stored:
        for control in stored["declaration"]["controls"].values():
            _name_its_users(control.get("buys"))
    return stored


def _as_shipped(settings: dict[str, Any], fitted: Path) -> dict[str, Any] | None:
    """Format 1 stored neither the equations nor the input curves."""
    if not (declaration := format1.model_data(settings["model"])):
        return None
    assumed = {
        name: {float(time): value for time, value in curve["points"].items()}
        for name, curve in settings["assumptions"].items()
    }
    curves = rebuilt_inputs(declaration["inputs"], fitted, assumed)
    inputs = {name: [curve.times, curve.values] for name, curve in curves.items()}
    return {"declaration": declaration, "inputs": inputs}


def _name_its_users(buys: dict[str, Any] | None) -> None:
    """Up to format 3, `users` was "fsw" wherever nobody had set it, and counted only for PrEP."""
    if buys and buys.setdefault("users", "fsw") == "fsw" and buys["service"] != "prep":
        buys["users"] = buys["of"]
