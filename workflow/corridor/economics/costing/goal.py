"""goal.json: the fall in new infections, against the goal."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from corridor.calibration.intervals import intervals
from corridor.catalogue.uses import Use
from corridor.config.economics import Goal
from corridor.economics.costing.economy import Economy
from corridor.engine.curves import Array
from corridor.engine.solver import Observable
from corridor.ingest.evidence import HISTORY, Evidence


def against_goal(economy: Economy, goal: Goal, estimate_sources: Sequence[str]) -> dict[str, Any]:
    """The goal is set against the official estimate for its first year, so that is the base.

    Only where the data hold none is it each draw's own figure.
    """
    figures = [Observable("new_infections", "all_ages", y) for y in (goal.from_year, goal.to_year)]
    solution = economy.projector.from_the_start(figures)
    before, after = solution.values[~solution.failed].T
    base = {"base": float(intervals(before)["median"]), "base_source": None}
    if official := _official_estimate(economy, goal.from_year, estimate_sources):
        base, before = official, official["base"]
    falls = 1 - after / before
    limits = {name: float(value) for name, value in intervals(falls).items()}
    return dict(goal) | base | limits | {"probability_met": float((falls >= goal.fall).mean())}


def goal_ceiling(economy: Economy, goal: Goal, estimate_sources: Sequence[str]) -> Array:
    """By draw, the most new infections with which its last year meets it."""
    own = economy.projector.from_the_start(
        [Observable("new_infections", "all_ages", goal.from_year)]
    ).values[:, 0]
    official = _official_estimate(economy, goal.from_year, estimate_sources)
    return (1 - goal.fall) * (np.full(len(own), official["base"]) if official else own)


def _official_estimate(economy: Economy, year: int, sources: Sequence[str]) -> dict[str, Any]:
    path = economy.stored.folder.parent / HISTORY
    if not path.exists():
        return {}
    rows = Evidence.read(path).table.query(
        "indicator == 'new_infections' and population == 'all_ages' and value > 0"
    )
    rows = rows[(rows["year"] == year) & (rows["use"] == Use.CHECK)]
    found = (row for source in sources for row in rows.itertuples() if row.source == source)
    row = next(found, None)
    return (
        {"base": row.value, "base_source": row.source, "base_release": row.release} if row else {}
    )
