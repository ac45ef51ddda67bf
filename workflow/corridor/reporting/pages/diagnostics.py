"""The one page on which a reviewer learns whether to believe a model's run."""

from pathlib import Path
from typing import Any

import pandas as pd

from corridor.base.files import read_json, read_result
from corridor.config.futures import MEASURED_ONLY
from corridor.reporting.pages import write_page
from corridor.reporting.plain_figures import POPULATIONS, rounded, title
from corridor.reporting.plots import checks, posterior
from corridor.reporting.plots.fit import plot_fit

PAGE = "diagnostics.html"
CALIBRATION_PLOTS = {
    "fit": plot_fit,
    "prior_posterior": posterior.plot_prior_and_posterior,
    "traces": posterior.plot_traces,
    "corner": posterior.plot_corner,
    "ranks": checks.plot_ranks,
    "predictive": checks.plot_predictive,
    "residuals": checks.plot_residuals,
    "profiles": checks.plot_profiles,
}
_WORST, _PULLS = 5, 8
_SAME_FIT = 0.5


def plot_calibration(results: Path) -> None:
    for name, plot in CALIBRATION_PLOTS.items():
        plot(results, results / f"plots/{name}.png")


def write_diagnostics(results: Path, parts: frozenset[str]) -> None:
    """`parts` names the later tables that belong to this run: a failed one has none."""
    found = read_json(results / "diagnostics.json")
    parameters, fit = read_result(results / "parameters.csv"), read_result(results / "fit.csv")
    starts = found["start_chi_squares"]
    worst = fit.loc[fit["residual"].abs().nlargest(_WORST).index]
    fitted = parameters[parameters["fitted"]]
    later = {name: read_result(results / f"{name}.csv") for name in parts}
    outside = later["cross_checks"].to_dict("records") if "cross_checks" in later else []
    write_page(
        results / PAGE,
        "diagnostics.html",
        model=results.name,
        d=found,
        title=title,
        parameters=parameters.to_dict("records"),
        decided=parameters["decided_by"].value_counts().to_dict(),
        slowest=fitted.sort_values("autocorrelation_steps", na_position="last").iloc[-1],
        furthest=fitted.sort_values("best_fit_distance", key=abs).iloc[-1],
        agreeing_starts=sum(chi_square < starts[0] + _SAME_FIT for chi_square in starts),
        worst=worst.to_dict("records"),
        series=_series(fit),
        conflicts=conflicts(fit),
        root="../",
        **_second_fit(results, later),
        count_backtests=later["backtest_count_scores"].to_dict("records")
        if "backtest_count_scores" in later
        else [],
        gaps=read_result(results / "gaps.csv").to_dict("records"),
        reproduction=read_result(results / "reproduction.csv").to_dict("records"),
        tornadoes=_tornadoes(results, later["drivers"], parameters) if "drivers" in later else [],
        backtests=later["backtest_scores"].to_dict("records") if "backtest_scores" in later else [],
        methods=checks.METHODS,
        cross_checks=outside,
        far_checks=[
            c
            for c in outside
            if not c["outside_lower"] / 2 <= c["median"] <= 2 * c["outside_upper"]
        ],
    )


def _series(fit: pd.DataFrame) -> list[dict[str, Any]]:
    """Every one with several targets, from the furthest off."""
    rows = fit[fit["observed"] > 0]
    rows = rows.assign(
        error=(rows["median"] / rows["observed"] - 1).abs(), squared=rows["residual"] ** 2
    )
    found = rows.groupby(["indicator", "population", "age", "source"], dropna=False).agg(
        targets=("error", "size"), error=("error", "mean"), squared=("squared", "mean")
    )
    return (
        found.query("targets > 2")
        .sort_values("error", ascending=False)
        .reset_index()
        .fillna("")
        .to_dict("records")
    )


def _second_fit(results: Path, later: dict[str, pd.DataFrame]) -> dict[str, Any]:
    """Its checks, the last fitted year of each figure in both fits, and the series that pull
    most."""
    if "two_fits" not in later:
        return {"second": None}
    year = read_json(results / "scenarios.json")["baseline_inputs"]["end_of_data"]
    rows = later["two_fits"][later["two_fits"]["year"] == int(year)]
    both = rows[rows["fit"] != MEASURED_ONLY].merge(
        rows[rows["fit"] == MEASURED_ONLY],
        on=["indicator", "population", "year"],
        suffixes=("", "_second"),
    )
    both = both.assign(is_apart=~both["median_second"].between(both["lower"], both["upper"]))
    return {
        "second": read_json(results.parent / MEASURED_ONLY / "diagnostics.json"),
        "both": both.to_dict("records"),
        "pulls": later["pulls"].head(_PULLS).to_dict("records"),
    }


def conflicts(fit: pd.DataFrame) -> list[dict[str, Any]]:
    """Each series' latest national survey, where it lies outside its predictive interval."""
    surveys = fit[fit["kind"] == "national_survey"].sort_values("year")
    latest = surveys.drop_duplicates(["indicator", "population", "age"], keep="last")
    is_reached = latest["observed"].between(latest["predictive_lower"], latest["predictive_upper"])
    return latest[~is_reached].to_dict("records")


def _tornadoes(
    results: Path, drivers: pd.DataFrame, parameters: pd.DataFrame
) -> list[dict[str, Any]]:
    about = read_json(results / "scenarios.json")["scenarios"]
    drivers = drivers.merge(parameters[["parameter", "label", "decided_by"]], how="left")
    plots = []
    for scenario, rows in drivers.groupby("scenario", sort=False):
        ends = rows[["when_low", "when_high", "median"]].to_numpy()
        if ends.max() == ends.min():
            continue
        # Positions across the plot, in percent.
        low, high, middle = (100 * (ends - ends.min()) / (ends.max() - ends.min())).T
        bars = rows.assign(low=low, high=high, middle=middle)
        bars[["when_low", "when_high"]] = bars[["when_low", "when_high"]].map(rounded)
        plots.append(
            {
                "label": about[scenario]["label"],
                "population": POPULATIONS[rows["population"].iloc[0]],
                "median": rounded(rows["median"].iloc[0]),
                "bars": bars.to_dict("records"),
            }
        )
    return plots
