"""What a browser needs to run and cost a scenario: the equations, some draws and their prices."""

from collections.abc import Iterable
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import sympy as sp

from corridor.base.files import write_csv
from corridor.catalogue.areas import county_names
from corridor.catalogue.payers import PAYERS
from corridor.config.futures import BUILT_IN
from corridor.config.slices import FutureSlice
from corridor.counties.apportionment import county_weights_of
from corridor.counties.shares import shares_beside
from corridor.economics.costing.economy import Economy
from corridor.economics.costing.expected import OUTCOME_INDICATORS, OUTCOMES
from corridor.economics.costing.trajectory import Trajectory
from corridor.economics.what_if.sliders import FIRST, sliders_by_heading
from corridor.economics.what_if.subsample import AVERTED, representative_draws
from corridor.engine.curves import Array
from corridor.engine.declaration import TIME
from corridor.engine.javascript import function_source, solver_source
from corridor.models.combined.programmes.declaration import national_controls

DRAWS = 200
# Enough for the page to agree with the run to one part in a million.
_DIGITS = 11


def portable_model(settings: FutureSlice, folder: Path) -> dict[str, Any]:
    """It also writes which draws it chose, and how well they stand for the rest."""
    economy = Economy(settings, folder, settings.forecast.draws)
    with np.load(folder / OUTCOMES) as stored:
        by_name = dict(zip(stored["scenarios"], stored["draws"], strict=True))
    results = {name: by_name[name] for name in settings.scenarios}
    usual = economy.baseline.within_forecast()
    paths = [usual.infections, usual.deaths]
    chosen = representative_draws(np.hstack([*paths, *results.values()]), DRAWS)
    agreement = pd.DataFrame(
        [
            (
                name,
                indicator,
                *(f(d) for f in (np.nanmedian, np.nanmean) for d in (draws[chosen], draws)),
            )
            for name, found in results.items()
            for indicator, draws in zip(OUTCOME_INDICATORS, found.T, strict=True)
        ],
        columns=["scenario", "indicator", "page_median", "median", "page_mean", "mean"],
    )
    write_csv(folder / "what_if_draws.csv", pd.DataFrame({"draw": chosen}))
    write_csv(folder / "what_if_agreement.csv", agreement)
    few = economy.on_draws(chosen)
    about = {
        "all_draws": len(economy.projector.sets),
        "sliders": sliders_by_heading(),
        "first": FIRST,
    }
    with np.load(folder / AVERTED) as stored:
        built_in = {name: _with_own_draws(settings, folder, name, stored[name]) for name in stored}
    rows = [(name, draw) for name, own in built_in.items() for draw in own["draws"]]
    write_csv(folder / "what_if_future_draws.csv", pd.DataFrame(rows, columns=["future", "draw"]))
    data = _data(few) | {
        "futures": [*built_in.values(), *_futures(settings, few)],
        "counties": _counties(folder, few, chosen),
    }
    return {**about, **_sources(few), "data": data}


def _with_own_draws(
    settings: FutureSlice, folder: Path, name: str, averted: Array
) -> dict[str, Any]:
    """`averted` is for the draws that the solver accepts."""
    economy, future = Economy(settings, folder, settings.forecast.draws, name), BUILT_IN[name]
    solved = np.flatnonzero(np.isfinite(economy.baseline.infections.sum(axis=1)))
    chosen = solved[representative_draws(np.hstack([averted, _prices(economy)[solved]]), DRAWS)]
    about = {"name": name, "label": future.label, "reason": future.reason, "draws": chosen.tolist()}
    return about | {"parameters": {}, "prices": {}, "own": _draws(economy.on_draws(chosen))}


def _draws(economy: Economy) -> dict[str, Any]:
    arrays = {
        "parameters": economy.projector.sets,
        "starts": economy.projector.starts,
        "prices": _prices(economy),
    }
    return {
        name: [[float(f"{value:.{_DIGITS}g}") for value in row] for row in values.tolist()]
        for name, values in arrays.items()
    }


def _futures(settings: FutureSlice, economy: Economy) -> list[dict[str, Any]]:
    """Each with the columns of the parameters and the prices that it changes."""

    def changed(own: Array, usual: Array) -> dict[int, list[float]]:
        return {int(at): own[:, at].tolist() for at in np.flatnonzero((own != usual).any(axis=0))}

    futures = []
    for name, future in settings.futures.items():
        in_future = economy.in_future(future)
        parameters = changed(in_future.projector.sets, economy.projector.sets)
        prices = changed(_prices(in_future), _prices(economy))
        futures.append(
            {
                "name": name,
                "label": future.label,
                "reason": future.reason,
                "parameters": parameters,
                "prices": prices,
            }
        )
    return futures


def _prices(economy: Economy) -> Array:
    return np.column_stack([*economy.costing.prices.values(), *economy.costing.diagnoses.values()])


def _counties(folder: Path, economy: Economy, draws: np.ndarray) -> dict[str, Any]:
    """Each weight by draw and county; and by control, its weights for infections and for deaths."""
    model, shares = economy.model, shares_beside(folder)
    local = model.controls.keys() - national_controls(model, model.controls)
    reach = {name: county_weights_of(model.controls[name]) for name in sorted(local)}
    used = sorted({weight for own in reach.values() for weight in (own.infections, own.health)})
    weights = {name: shares.of(name, draws.max() + 1)[draws].round(6).tolist() for name in used}
    return {"names": list(county_names()), "reach": reach, "weights": weights}


def _sources(economy: Economy) -> dict[str, str]:
    """The year's sums are the ledger's own, run on symbols in place of draws."""
    model, costing, keys = economy.model, economy.costing, economy.projector.outputs
    fresh = sp.numbered_symbols()

    def symbols(names: Iterable[Any]) -> dict[Any, Array]:
        return {name: np.array([next(fresh)]) for name in names}

    before, now, prices, diagnoses = map(symbols, (keys, keys, costing.prices, costing.diagnoses))
    year = Trajectory({key: np.column_stack([before[key], now[key]]) for key in keys}, 1)
    costing = replace(costing, prices=prices, diagnoses=diagnoses)
    sums = [
        *(year.infections, year.deaths, year.spending_change),
        *(costing.all_services(year), costing.treatment(year)),
        *(year.of("spending_change", payer) for payer in PAYERS),
    ]
    expressions: list[sp.Expr] = [array.item() for array in sums]
    used = set().union(*(expression.free_symbols for expression in expressions))
    keys = [key for key in dict.fromkeys(keys) if {before[key].item(), now[key].item()} & used]
    return {
        "solver": solver_source(model, [model.reported[model.output_key(*key)] for key in keys]),
        "sums": function_source(
            expressions,
            before=[before[key].item() for key in keys],
            now=[now[key].item() for key in keys],
            prices=[price.item() for price in (*prices.values(), *diagnoses.values())],
        ),
    }


def _data(economy: Economy) -> dict[str, Any]:
    projector, model, costing = economy.projector, economy.model, economy.costing
    setting, forecast = projector.setting, projector.settings
    plan = setting.solver.for_figures(
        projector.figures, setting.inputs, forecast.steps_per_year, projector.years[0]
    )
    columns = [TIME.name, *model.inputs]
    return {
        "model": model.name,
        "from_year": forecast.from_year,
        "to_year": forecast.to_year,
        "steps_per_year": forecast.steps_per_year,
        "price_year": economy.price_year,
        "max_rejected_share": economy.stored.settings.checks.max_rejected_share,
        "discounts": costing.present(np.eye(len(projector.years) - 1)).tolist(),
        "inputs": plan.inputs.tolist(),
        **_draws(economy),
        "levers": {name: asdict(lever) for name, lever in model.levers.items()},
        "exclusive_shares": model.exclusive_shares,
        "controls": {
            name: {
                "lever": control.lever,
                "label": control.label,
                "unit": control.unit,
                "domain": [end if np.isfinite(end) else None for end in control.domain],
                "ramps": control.ramps,
                "is_share_of_cut": control.is_share_of_cut,
                "is_spending": control.is_spending,
                "is_service": control.buys is not None,
                "progress_at": columns.index(control.progress_input),
                "value_at": columns.index(control.value_input),
            }
            for name, control in model.controls.items()
        },
    }
