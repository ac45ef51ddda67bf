"""what_if.html: sliders that run the model in the reader's browser."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from corridor.base.files import read_json, read_result
from corridor.base.progress import warn
from corridor.catalogue.payers import PAYER_BY_NAME
from corridor.config.futures import POOLED
from corridor.config.slices import FutureSlice
from corridor.plans.plan import stored_plans
from corridor.reporting.pages import write_page

_CLOSE = 0.1
# Over a whole forecast, a smaller gap alters no decision.
_LEAST_PEOPLE, _LEAST_USD = 100, 1e6
_AVERTED = ("infections_averted", "deaths_averted")


def write_what_if(settings: FutureSlice, portable: dict[str, Any], page: Path) -> None:
    folder, data = page.parent / settings.costs.model, portable["data"]
    inputs = read_json(folder / "scenarios.json")["baseline_inputs"]
    groups = {
        title: [
            slider._replace(usual=inputs.get(slider.usual, slider.usual))
            for slider in sliders
            if slider.control in data["controls"]
        ]
        for title, sliders in portable["sliders"].items()
    }
    outcomes = read_result(folder / "outcomes.csv").set_index(["scenario", "indicator"])
    futures = read_result(folder / "futures.csv").query("indicator in @_AVERTED")
    in_futures: dict[str, Any] = {name: {} for name in settings.scenarios}
    for row in futures[futures["scenario"].isin(in_futures)].to_dict("records"):
        in_futures[row.pop("scenario")].setdefault(row.pop("future"), {})[row.pop("indicator")] = (
            row
        )
    scenarios = {
        name: scenario.model_dump()
        | {"label": scenario.label or name, "published": outcomes.loc[name].to_dict("index")}
        | {"in_futures": in_futures[name]}
        for name, scenario in settings.scenarios.items()
    }
    far = _far_from_the_full_run(read_result(folder / "what_if_agreement.csv"))
    if far:
        warn(f"{page.name}: its means are over {_CLOSE:.0%} from the run's for {', '.join(far)}.")
    write_page(
        page,
        "what_if.html",
        solver=portable["solver"],
        sums=portable["sums"],
        all_draws=portable["all_draws"],
        first=[
            own
            for control in portable["first"]
            for sliders in groups.values()
            for own in sliders
            if own.control == control
        ],
        groups={
            title: [own for own in sliders if own.control not in portable["first"]]
            for title, sliders in groups.items()
        },
        costs=settings.costs,
        close=_CLOSE,
        far=[scenarios[name]["label"] for name in far],
        run=read_json(folder.parent / "run.json"),
        status=read_json(folder / "diagnostics.json")["status"],
        data=data
        | {
            "kes_per_usd": settings.costs.kes_per_usd.value,
            "budgets": [
                {"control": payer.usd_control, "label": payer.label, "usd": inputs[name]}
                for name, payer in PAYER_BY_NAME.items()
            ],
            "sliders": {
                slider.control: slider._asdict() | {"usd": sum(inputs[p] for p in slider.payers)}
                for sliders in groups.values()
                for slider in sliders
            },
            "scenarios": [{"name": name} | scenario for name, scenario in scenarios.items()],
            "plans": [
                plan.scenario.model_dump()
                | {"name": f"plan {name}"}
                | {
                    key: plan.about[key]
                    for key in ("label", "infections_averted", "deaths_averted")
                }
                | {"reachable": plan.reachable}
                for name, plan in stored_plans(page.parent / "plans").items()
            ],
            "opens_on": {"scenario": settings.headlines.get("funding"), "future": POOLED},
        },
    )


def _far_from_the_full_run(agreement: pd.DataFrame) -> list[str]:
    least = np.where(agreement["indicator"].isin(_AVERTED), _LEAST_PEOPLE, _LEAST_USD)
    allowed = np.maximum(_CLOSE * agreement["mean"].abs(), least)
    is_far = (agreement["page_mean"] - agreement["mean"]).abs() > allowed
    return agreement.loc[is_far, "scenario"].unique().tolist()
