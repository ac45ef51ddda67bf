"""How deep a cut can go before people lose treatment, and how much that rests on the baseline."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from corridor.calibration.intervals import intervals
from corridor.config.fields import BASELINE
from corridor.config.schema import Scenario
from corridor.economics.course import Course
from corridor.economics.economy import Economy
from corridor.engine.curves import Array, Curve
from corridor.models.combined.inputs import with_spending

_DEPTHS = np.linspace(0, 1, 11)
_COMPARED = (0.25, 0.5)
_YEARS_TO_SETTLE = 3


def cut_depths(economy: Economy) -> pd.DataFrame:
    """For donor cuts of each depth. `probability_short` is that treatment's money runs out."""
    baseline, rows = economy.baseline.within_forecast(), []
    deepest = deepest_safe_cut(economy, {})
    for depth in _DEPTHS:
        harms = _harms(baseline, _cut(economy, depth, {}))
        short = {"probability_short": float((deepest < depth).mean())}
        rows += [{"donor_cut": depth, **row, **short} for row in _rows(harms, np.isfinite(deepest))]
    return pd.DataFrame(rows)


def deepest_safe_cut(economy: Economy, inputs: Mapping[str, Curve]) -> Array:
    """The share of donors' money that can go with everyone still treated. It can pass 0 or 1."""
    usual, none = (_cut(economy, depth, inputs) for depth in (0, 1))
    year = min(1, usual.forecast_years - 1)
    money, left = (c.of("treatment_money", "all_ages")[:, year] for c in (usual, none))
    return (money - usual.of("treatment_need", "all_ages")[:, year]) / (money - left)


def other_baselines(economy: Economy) -> pd.DataFrame:
    """The same cuts, if today's services are paid for as other reports have it."""
    usual = economy.projector.setting.inputs
    others = {BASELINE: ("As in the ledger", "payers.csv", dict[str, float]())}
    others |= {
        n: (o.label, o.source, o.spending) for n, o in economy.settings.other_baselines.items()
    }
    rows = []
    for name, (label, source, spending) in others.items():
        inputs = with_spending(usual, spending)
        baseline, deepest = _cut(economy, 0, inputs), deepest_safe_cut(economy, inputs)
        # Treatment has held, so a draw in which this budget could not pay for it is ruled out.
        possible = deepest > 0 if spending and (deepest > 0).any() else np.isfinite(deepest)
        about: dict[str, Any] = {"baseline": name, "label": label, "source": source}
        about |= {key: inputs[key].values[0] for key in ("last_spending", "donor_share")}
        found = {"deepest_safe_cut": np.clip(deepest, 0, 1)}
        for depth in _COMPARED:
            harms = _harms(baseline, _cut(economy, depth, inputs))
            found |= {f"{what}_at_{depth:.0%}": draws for what, draws in harms.items()}
        rows += [about | row for row in _rows(found, possible)]
    return pd.DataFrame(rows)


def _cut(economy: Economy, depth: float, inputs: Mapping[str, Curve]) -> Course:
    start = economy.projector.settings.from_year
    scenario = Scenario(start_year=start, ramp_years=1, set={"donor_cut": depth})
    return economy.run(scenario, for_life=False, inputs=inputs)


def _harms(baseline: Course, cut: Course) -> dict[str, Array]:
    year = min(_YEARS_TO_SETTLE, cut.forecast_years - 1)
    before, after = (
        np.sum([*c.by_group("on_art").values()], axis=0)[:, year] for c in (baseline, cut)
    )
    return {
        "fewer_on_treatment": before - after,
        "more_infections": (cut.infections - baseline.infections).sum(axis=1),
        "more_deaths": (cut.deaths - baseline.deaths).sum(axis=1),
    }


def _rows(found: Mapping[str, Array], kept: np.ndarray) -> Iterator[dict[str, Any]]:
    for indicator, draws in found.items():
        yield {"indicator": indicator, **intervals(draws[kept & np.isfinite(draws)])}
