"""Modules that have moved since a release still import under their old names."""

import importlib
import sys
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "corridor.calibration.backtest": "corridor.validation.backtest",
    "corridor.calibration.hindcast": "corridor.validation.hindcast",
    "corridor.calibration.predictive": "corridor.validation.predictive",
    "corridor.calibration.profiles": "corridor.validation.profiles",
    "corridor.calibration.summary": "corridor.validation.summary",
    "corridor.calibration.synthetic": "corridor.validation.synthetic",
    "corridor.release.leftovers": "corridor.running.leftovers",
    "corridor.release.runner": "corridor.running.runner",
    "corridor.reporting.canvas": "corridor.reporting.plots.canvas",
    "corridor.reporting.check_plots": "corridor.reporting.plots.checks",
    "corridor.reporting.comparison_plots": "corridor.reporting.plots.comparison",
    "corridor.reporting.diagnostics_page": "corridor.reporting.pages.diagnostics",
    "corridor.reporting.fit_plot": "corridor.reporting.plots.fit",
    "corridor.reporting.forecast_plots": "corridor.reporting.plots.forecasts",
    "corridor.reporting.index_page": "corridor.reporting.pages.index",
    "corridor.reporting.paper_plots": "corridor.reporting.plots.papers",
    "corridor.reporting.posterior_plots": "corridor.reporting.plots.posterior",
    "corridor.scenarios.allocation": "corridor.economics.allocation",
    "corridor.scenarios.analyses": "corridor.papers.analyses",
    "corridor.scenarios.claims": "corridor.papers.claims",
    "corridor.scenarios.comparison": "corridor.papers.comparison",
    "corridor.scenarios.costing": "corridor.economics.costing",
    "corridor.scenarios.costs": "corridor.economics.costs",
    "corridor.scenarios.cross_checks": "corridor.validation.cross_checks",
    "corridor.scenarios.economy": "corridor.economics.economy",
    "corridor.scenarios.experiments": "corridor.papers.experiments",
    "corridor.scenarios.printed": "corridor.papers.printed",
    "corridor.scenarios.programmes": "corridor.economics.programmes",
}


class MovedModules(MetaPathFinder, Loader):
    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        # Python returns whatever it then finds under the old name, so there is only one module.
        sys.modules[module.__name__] = importlib.import_module(MOVED[module.__name__])
