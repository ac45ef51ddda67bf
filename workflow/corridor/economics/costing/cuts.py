"""How deep a cut can go before people lose treatment, and how much that rests on the baseline."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from corridor.calibration.intervals import with_mean
from corridor.config.economics import OtherBaseline
from corridor.config.fields import BASELINE
from corridor.config.schema import Scenario
from corridor.economics.costing.economy import Economy
from corridor.economics.costing.expected import icer
from corridor.economics.costing.trajectory import Trajectory
from corridor.engine.curves import Array, Curve
from corridor.models.combined.inputs import with_spending

_DEPTHS = np.linspace(0, 1, 11)
_COMPARED, _VALUED = (0.25, 0.5), 0.5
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
    """The same cuts, if today's services are paid for as other accounts have it."""
    others = {BASELINE: OtherBaseline(label="As in the ledger", source="payers.csv")}
    rows = []
    for name, other in (others | economy.settings.other_baselines).items():
        inputs = with_spending(economy.projector.setting.inputs, other.spending)
        own = economy if other.treatment_has_reserve else _without_reserve(economy, inputs)
        baseline, deepest = _cut(own, 0, inputs, for_life=True), deepest_safe_cut(own, inputs)
        # Treatment has held, so a draw in which this budget could not pay for it is ruled out.
        is_tested = other.spending and other.treatment_has_reserve and (deepest > 0).any()
        possible = deepest > 0 if is_tested else np.isfinite(deepest)
        about: dict[str, Any] = {"baseline": name, "label": other.label, "source": other.source}
        about |= {key: inputs[key].values[0] for key in ("last_spending", "donor_share")}
        found = {"deepest_safe_cut": np.clip(deepest, 0, 1)}
        for depth in _COMPARED:
            cut = _cut(own, depth, inputs, for_life=depth == _VALUED)
            harms = _harms(baseline.within_forecast(), cut.within_forecast())
            found |= {f"{what}_at_{depth:.0%}": draws for what, draws in harms.items()}
            if depth == _VALUED:
                price = _icer_of_replacing(own, baseline, cut, possible)
        rows += [about | row for row in _rows(found, possible)]
        rows.append(about | {"indicator": f"icer_at_{_VALUED:.0%}", "mean": price})
    return pd.DataFrame(rows)


def _icer_of_replacing(
    economy: Economy, baseline: Trajectory, cut: Trajectory, kept: np.ndarray
) -> float:
    costing = economy.costing
    dalys = costing.lifetime_dalys(baseline) - costing.lifetime_dalys(cut)
    net_cost, kept = costing.net_cost(cut, cut, baseline), kept & np.isfinite(dalys)
    return icer(net_cost[kept], dalys[kept])["mean"]


def _without_reserve(economy: Economy, inputs: Mapping[str, Curve]) -> Economy:
    """Treatment's claim on each payer is cut back to what it needs in the first forecast year."""
    usual = _cut(economy, 0, inputs)
    need, money = (usual.of(f"treatment_{what}", "all_ages")[:, 0] for what in ("need", "money"))
    shares = ("donor_treatment_share", "domestic_treatment_share")
    return economy.with_parameters_scaled(dict.fromkeys(shares, np.minimum(1, need / money)))


def _cut(
    economy: Economy, depth: float, inputs: Mapping[str, Curve], *, for_life: bool = False
) -> Trajectory:
    start = economy.projector.settings.from_year
    scenario = Scenario(start_year=start, ramp_years=1, set={"donor_cut": depth})
    return economy.run(scenario, for_life=for_life, inputs=inputs)


def _harms(baseline: Trajectory, cut: Trajectory) -> dict[str, Array]:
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
        yield {"indicator": indicator, **with_mean(draws[kept & np.isfinite(draws)])}
