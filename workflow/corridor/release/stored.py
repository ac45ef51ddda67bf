"""A published release, for notebooks."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from corridor.base.errors import InputError, suggestion
from corridor.base.files import read_json, read_result
from corridor.base.plugins import LOADED
from corridor.base.progress import warn
from corridor.calibration.intervals import figure_table
from corridor.calibration.stored import MODEL, StoredCalibration
from corridor.config.futures import CENTRAL, Future
from corridor.config.schema import Config, ForecastSettings
from corridor.config.slices import AllocationSlice
from corridor.counties.apportionment import warn_of_limited_sums
from corridor.counties.division import limited_solution
from corridor.counties.forecast import CountyProjector
from corridor.counties.shares import shares_beside
from corridor.economics.costing.accounts import Accounts
from corridor.economics.costing.economy import Economy
from corridor.economics.costing.ledger import Ledger
from corridor.economics.decisions.responses import CURVES
from corridor.loading.load import scenario_for
from corridor.plans.plan import Plan
from corridor.release.layout import MANIFEST
from corridor.release.planning import Planning
from corridor.scenarios.forecast import count_rejected, with_spending
from corridor.scenarios.futures import in_future, in_futures
from corridor.scenarios.outlook import futures_of, outlook
from corridor.scenarios.projection import Projector


@dataclass(frozen=True)
class ScenarioResult:
    """Tables with the columns of forecast.csv and impact.csv."""

    forecast: pd.DataFrame
    impact: pd.DataFrame
    # As those under counties/, if `counties` was given.
    county_forecast: pd.DataFrame | None = None
    county_impact: pd.DataFrame | None = None
    # The means, which the briefs quote; as expected_impact.csv.
    expected_impact: pd.DataFrame | None = None
    # As expected.csv and ledger.csv. A release of format 3 or earlier gives neither.
    expected: pd.DataFrame | None = None
    ledger: pd.DataFrame | None = None


@dataclass(frozen=True)
class Release:
    folder: Path
    model: str = "combined"
    _kept: dict[tuple[str, str], Any] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )

    @cached_property
    def manifest(self) -> dict[str, Any]:
        return read_json(self.folder / MANIFEST)

    def table(self, name: str) -> pd.DataFrame:
        """One of the model's tables or the release's own, such as 'impact' or 'observations'.

        Any other goes by its path, such as 'border/impact'.
        """
        paths = {
            p.relative_to(folder).with_suffix("").as_posix(): p
            for folder, pattern in (
                *((self.folder, pattern) for pattern in ("*/*.csv", "*.csv")),
                (self.folder / self.model, "*.csv"),
            )
            for p in folder.glob(pattern)
        }
        if name not in paths:
            raise InputError(f"This release has no table '{name}'. {suggestion(name, paths)}")
        return read_result(paths[name])

    def posterior(self) -> xr.Dataset:
        return xr.load_dataset(self.folder / self.model / "posterior.nc", group="posterior")

    def run_scenario(
        self,
        controls: dict[str, Any],
        *,
        start_year: int | None = None,
        ramp_years: float = 1,
        name: str = "custom",
        counties: Iterable[str | int] | None = None,
        draws: Iterable[int] | None = None,
        future: str = CENTRAL,
    ) -> ScenarioResult:
        """On the release's own draws, so that its results compare with the published ones.

        A control's value is a number, or a path such as {2027: 1, 2027.25: "baseline"}.
        `counties` limits it to those counties, provinces or groups.
        `draws` picks some of them, counted from 0: the table 'what_if_draws' lists the page's.
        `future` names one of the release's futures, such as 'pooled', on which the advice rests.
        """
        if counties is not None and draws is not None:
            raise InputError("`draws` is for a national scenario. Leave out `draws` or `counties`.")
        projector = self._projector_in(future)
        chosen = None if draws is None else _checked_draws(list(draws), len(projector.sets))
        projector = projector if chosen is None else projector.on_draws(chosen)
        years = projector.settings
        first = years.from_year if start_year is None else start_year
        entry: dict[str, Any] = {"start_year": first, "ramp_years": ramp_years, "set": controls}
        if counties is not None:
            entry["counties"] = [counties] if isinstance(counties, str | int) else list(counties)
        scenario = scenario_for(projector.setting.model, years, name, entry)
        if counties is None:
            solution = projector.run(scenario)
        else:
            solution = limited_solution(self._counties.shares, projector, scenario)
        count_rejected(name, solution, self._section("checks")["max_rejected_share"])
        forecast = figure_table(
            projector.setting.model, projector.figures, solution.values[~solution.failed]
        )
        impact = (
            projector.impact_by_year(solution)
            .query(f"to_year == {years.to_year}")
            .reset_index(drop=True)
        )
        means = projector.expected_impact(solution)
        for table in (forecast, impact, means):
            table.insert(0, "scenario", name)
        result = ScenarioResult(forecast, impact, expected_impact=means)
        if self._is_costed:
            economy = (
                self._economy(future) if chosen is None else self._economy(future).on_draws(chosen)
            )
            accounts = Accounts(name, scenario, economy, Ledger(economy))
            forecast = with_spending(forecast, accounts.spending())
            result = replace(
                result, forecast=forecast, expected=accounts.expected(), ledger=accounts.lines()
            )
        if counties is None:
            return result
        warn_of_limited_sums(projector.setting.model, name, scenario)
        divided = self._counties if future == CENTRAL else self._counties.on(projector)
        division = divided.divide(scenario)
        local = (divided.forecast(name, division), divided.impact(name, division))
        county_forecast, county_impact = (table.reset_index(drop=True) for table in local)
        return replace(result, county_forecast=county_forecast, county_impact=county_impact)

    def plan(
        self,
        name: str = "custom",
        *,
        goal: Any = None,
        funding: str | None = None,
        chance: float | None = None,
        floors: dict[str, float] | None = None,
        spend: dict[str, float] | None = None,
        paid_by: str | None = None,
    ) -> Plan:
        """One of the release's plans, by its name; or a new one, with the keys of
        config/plans.yaml.

        With both, those keys replace that plan's own.
        """
        given = {
            "goal": goal,
            "funding": funding,
            "chance": chance,
            "floors": floors,
            "spend": spend,
            "paid_by": paid_by,
        }
        changes = {key: value for key, value in given.items() if value is not None}
        planning = self._planning
        if changes and (missing := self._plugins_missing):
            raise InputError(
                f"For a new plan, first load this release's plugins ({missing}), as "
                "`load_config()` does."
            )
        return planning.plan(name, changes)

    def allocate(self, kes_per_year: float, county: str | None = None) -> pd.DataFrame:
        """The best split of a further yearly sum, for the nation or within one county."""
        return self._planning.allocate(kes_per_year, county)

    def allocate_supply(self, product: str, person_years: float) -> pd.DataFrame:
        """Who should get one year's supply of a PrEP product, and where."""
        return self._planning.allocate_supply(product, person_years)

    @cached_property
    def _planning(self) -> Planning:
        return Planning(self.folder, self.manifest)

    @property
    def _plugins_missing(self) -> str:
        return ", ".join(
            name for name in self.manifest["config"].get("plugins", ()) if name not in LOADED
        )

    @cached_property
    def _is_costed(self) -> bool:
        """Its plugins are code, so they are not loaded for it. Without them it cannot be costed."""
        config = self.manifest["config"]
        is_main = (
            self.model == config["costs"]["model"] and (self.folder / self.model / CURVES).exists()
        )
        missing = self._plugins_missing
        if is_main and missing:
            warn(
                f"For costs, first load this release's plugins ({missing}), as "
                "`load_config()` does."
            )
        return is_main and not missing

    @cached_property
    def _settings(self) -> AllocationSlice:
        return AllocationSlice.of(Config.model_validate(self.manifest["config"]))

    def _economy(self, future: str) -> Economy:
        if ("economy", future) not in self._kept:
            self._kept["economy", future] = Economy(
                self._settings, self.folder / self.model, self._settings.forecast.draws, future
            )
        return self._kept["economy", future]

    def _projector_in(self, name: str) -> Projector:
        central, config = self._projector, self.manifest["config"]
        if name == CENTRAL or ("projector", name) in self._kept:
            return self._kept.get(("projector", name), central)
        folder, is_main = self.folder / self.model, self.model == config["costs"]["model"]
        declared = {
            n: Future.model_validate(own) for n, own in config.get("futures", {}).items() if is_main
        }
        known = futures_of(folder, declared) if (folder / CURVES).exists() else declared
        if name not in known:
            raise InputError(
                f"This release has no future '{name}' for '{self.model}'. "
                + suggestion(name, [CENTRAL, *known])
            )
        if name in declared:
            found = in_future(central, declared[name])
        else:
            own = outlook(
                StoredCalibration.open(folder),
                name,
                declared,
                self._settings.pooled,
                central.settings.draws,
            )
            found = in_futures(Projector(central.setting, own.sets, central.settings), own.changes)
        return self._kept.setdefault(("projector", name), found)

    @cached_property
    def _counties(self) -> CountyProjector:
        config, national = self.manifest["config"], self._projector
        if "counties" not in config:
            raise InputError(
                f"{self.folder}: this release was made before there were counties. Leave out "
                "`counties`, or calibrate it again with `corridor init DIR --from RELEASE`."
            )
        if self.model != config["costs"]["model"]:
            raise InputError(
                f"Only the model '{config['costs']['model']}' has counties. Leave out `counties`."
            )
        shares, first = shares_beside(self.folder / self.model), config["counties"]["from_year"]
        return CountyProjector(shares, national.setting, national.sets, national.settings, first)

    def _section(self, name: str) -> dict[str, Any]:
        """Plain keys, because today's schema need not accept an older release's whole config."""
        config = self.manifest["config"]
        return config[name] | config.get("model_settings", {}).get(self.model, {}).get(name, {})

    @cached_property
    def _projector(self) -> Projector:
        models = self.manifest["config"]["models"]
        if self.model not in models:
            raise InputError(
                f"This release has no model '{self.model}'. {suggestion(self.model, models)}"
            )
        folder, fault = self.folder / self.model, None
        # Where the equations were not stored, their user may have edited those that shipped.
        for installed in (False,) if (folder / MODEL).exists() else (False, True):
            try:
                stored = StoredCalibration.open(folder, installed_model=installed)
                forecast = ForecastSettings.model_validate(self._section("forecast"))
                projector = Projector(
                    stored.setting, stored.parameter_sets(forecast.draws), forecast
                )
                if self._gives_the_baseline(projector):
                    return projector
            except (InputError, ValueError, LookupError) as error:
                fault = fault or (None if installed else error)
        if isinstance(fault, InputError):
            raise fault
        raise InputError(
            f"{self.folder}: its model and draws do not give its own baseline, so a file in it has "
            "changed, or it is of format 1 and was made with edited equations. Its tables still "
            "open; for new scenarios, calibrate it again with `corridor init DIR --from RELEASE`."
        ) from fault

    def _gives_the_baseline(self, projector: Projector) -> bool:
        solved = projector.baseline.values[~projector.baseline.failed]
        if not len(solved):
            return False
        both = figure_table(projector.setting.model, projector.figures, solved).merge(
            self.table("forecast").query("scenario == 'baseline'"),
            on=["population", "indicator", "year"],
        )
        gaps = (both["median_x"] - both["median_y"]).abs()
        return len(both) > 0 and bool((gaps <= 1e-4 * both["median_y"].abs()).all())


def _checked_draws(draws: list[int], count: int) -> np.ndarray:
    chosen = np.array(draws)
    if chosen.dtype.kind not in "iu" or chosen.min() < 0 or chosen.max() >= count:
        raise InputError(f"`draws` must list whole numbers from 0 to {count - 1}.")
    return chosen
