"""The model beside figures that it was never fitted to."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from corridor.base.errors import SettingError
from corridor.base.files import write_csv
from corridor.base.progress import warn
from corridor.calibration.intervals import intervals
from corridor.calibration.stored import StoredCalibration
from corridor.catalogue.uses import Use
from corridor.config.cross_checks import CrossCheck
from corridor.config.project import shipped_settings
from corridor.config.schema import Scenario
from corridor.config.slices import CrossCheckSlice
from corridor.economics.costing.economy import Economy
from corridor.engine.curves import Array
from corridor.engine.solver import Observable
from corridor.ingest.evidence import Evidence
from corridor.ingest.files.folder import literature_files
from corridor.ingest.files.literature import literature_table
from corridor.scenarios.levers import scenario_inputs

_DRAWS = 400
_CLOSE = 0.2
COLUMNS = [
    *("check", "label", "from_year", "to_year", "median", "lower", "upper"),
    *("outside_lower", "outside_upper", "verdict", "source", "why_they_can_differ"),
]


def cross_check(
    settings: CrossCheckSlice, observations: Path, output: Path, of_cuts: Path | None = None
) -> None:
    stored, table = StoredCalibration.open(output.parent), Evidence.read(observations).table
    count = min(_DRAWS, settings.forecast.draws)
    sets, rows = stored.parameter_sets(count), []
    table = table[table["use"] != Use.UNUSED]
    literature = literature_table(literature_files(settings.data))
    economy = cache(lambda: Economy(settings, output.parent, count))
    for name, check in settings.cross_checks.items():
        outside = _outside_rows(check, table, literature)
        if outside.empty:
            _refuse_unless_shipped(stored.setting.model.name, name, check)
            warn(f"cross_checks.{name} is left out, as the data hold no such figure.")
            continue
        years = sorted(set(outside["year"])) if check.observations else _span(check)
        if check.break_even_price_of:
            draws = check.scale * _break_even_price(economy(), check.break_even_price_of)
        else:
            draws = _modelled(stored, sets, check, years)
        limits = intervals(draws)
        # The outside figure is its value, or its range where it has no value.
        low, high = (outside["value"].fillna(outside[end]).sum() for end in ("lower", "upper"))
        if check.as_yearly_fall:
            ends = outside.groupby(outside["year"].astype(int))["value"].sum()
            low = high = _yearly_fall(ends[years[0]], ends[years[-1]], years)
        rows.append(
            {"check": name, "label": check.label, "from_year": years[0], "to_year": years[-1]}
            | limits
            | {"outside_lower": low, "outside_upper": high, "verdict": _verdict(limits, low, high)}
            | {"source": "; ".join(outside["source"].unique())}
            | {"why_they_can_differ": check.why_they_can_differ}
        )
    table = pd.DataFrame(rows, columns=COLUMNS)
    write_csv(output, table)
    if of_cuts:
        caused = [name for name, check in settings.cross_checks.items() if check.caused_by]
        write_csv(of_cuts, table[table["check"].isin(caused)])


def check_outside_figures(model: str, settings: CrossCheckSlice, evidence: Evidence) -> None:
    literature = literature_table(literature_files(settings.data))
    table = evidence.as_input().table
    for name, check in settings.cross_checks.items():
        if _outside_rows(check, table[table["use"] != Use.UNUSED], literature).empty:
            _refuse_unless_shipped(model, name, check)


def _refuse_unless_shipped(model: str, name: str, check: CrossCheck) -> None:
    """One that ships gives way to a project whose data lack its figure."""
    shipped = shipped_settings()["cross_checks"].get(model, {}).get(name)
    own = CrossCheck.model_validate(shipped) if shipped else None
    if not own or (own.observations, own.literature) != (check.observations, check.literature):
        table = "observations" if check.observations else "literature"
        raise SettingError(
            ("cross_checks", model, name, table),
            f"no row in use has these cells. Copy the names from {table}.csv.",
        )


def _span(check: CrossCheck) -> list[int]:
    first, last = check.years or (0, -1)
    return list(range(first, last + 1))


def _outside_rows(
    check: CrossCheck, observations: pd.DataFrame, literature: pd.DataFrame
) -> pd.DataFrame:
    rows = observations if check.observations else literature
    for column, wanted in (check.observations or check.literature).items():
        rows = rows[rows[column].astype(str) == wanted] if column in rows else rows[:0]
    if check.as_yearly_fall:
        ends = rows[rows["year"].astype(str).isin(map(str, check.years or ()))]
        return ends if ends["year"].nunique() == 2 else ends[:0]
    if check.literature:
        return rows
    # Without years it follows the data, to the latest.
    return rows[rows["year"].isin(_span(check) or [rows["year"].max()])].drop_duplicates("year")


def _modelled(stored: StoredCalibration, sets: Array, check: CrossCheck, years: list[int]) -> Array:
    setting = stored.setting

    def total(populations: list[str], controls: dict[str, Any], what: str = "") -> Array:
        figures = [
            Observable(what or check.indicator, who, year, check.age)
            for who in populations
            for year in years
        ]
        change = Scenario(start_year=years[0], ramp_years=0, set=controls)
        inputs = setting.inputs | scenario_inputs(setting.model, change)
        plan = setting.solver.for_figures(figures, inputs, stored.settings.steps_per_year)
        by_year = plan.run(sets).values.reshape(len(sets), len(populations), -1).sum(axis=1)
        if check.as_yearly_fall:
            return _yearly_fall(by_year[:, 0], by_year[:, -1], years)
        return by_year.sum(axis=1)

    draws = total(check.populations, {})
    if check.averted_by:
        draws = total(check.populations, check.averted_by) - draws
    if check.caused_by:
        usual, draws = draws, total(check.populations, check.caused_by) - draws
        draws = (-100 if check.as_fall else 100) * draws / usual if check.as_percent else draws
    if check.per:
        after, before = (total(check.populations, c, check.per) for c in (check.caused_by, {}))
        draws = draws / (after - before)
    if check.percent_of:
        draws = 100 * draws / total([check.percent_of], {})
    return check.scale * draws[pd.notna(draws)] / (len(years) if check.as_mean else 1)


def _yearly_fall(first: Any, last: Any, years: list[int]) -> Any:
    return 100 * (1 - (last / first) ** (1 / (years[-1] - years[0])))


def _break_even_price(economy: Economy, controls: dict[str, float]) -> Array:
    start, costing = economy.projector.settings.from_year, economy.costing
    trajectory = economy.run(Scenario(start_year=start, ramp_years=0, set=dict(controls)))
    gain, net = economy.benefit(trajectory, economy.baseline)
    product, users = max(
        costing.prep_years(trajectory, economy.baseline).items(), key=lambda p: np.nanmean(p[1])
    )
    benefit = economy.settings.threshold_usd_per_daly.value * gain - net
    price = costing.prices[f"{product}_product"] + benefit / users
    return np.maximum(0, price[np.isfinite(price)])


def _verdict(limits: dict[str, Any], low: float, high: float) -> str:
    gap = limits["median"] / min(max(limits["median"], low), high) - 1
    overlaps = limits["lower"] <= high and low <= limits["upper"]
    if overlaps and abs(gap) <= _CLOSE:
        return "agrees"
    verdict = f"model {abs(gap):.0%} {'higher' if gap > 0 else 'lower'}"
    return f"{verdict}, but its interval overlaps" if overlaps else verdict
