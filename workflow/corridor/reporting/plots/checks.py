"""Charts that test a calibration: ranks, predictive checks, residuals, profiles and backtests."""

import textwrap
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter, NullLocator

from corridor.base.files import read_result
from corridor.config.readings import ESTIMATES
from corridor.reporting.plain_figures import title
from corridor.reporting.plots.canvas import BAND, GREY, INK, LINE_STYLES, Canvas, label_axes, tick
from corridor.reporting.plots.fit import panels_of
from corridor.reporting.plots.posterior import read_draws

_RANK_BINS, _RANK_PANELS = 20, 12
_CHI_SQUARE_95 = 3.84
METHODS = {"model": "Model", "trend": "Five-year trend", "no_change": "No change"}


def plot_ranks(results: Path, path: Path) -> None:
    posterior = read_draws(results, "posterior")
    parameters = (
        read_result(results / "parameters.csv").query("fitted").nsmallest(_RANK_PANELS, "ess")
    )
    canvas = Canvas(
        "Ranks of each ensemble's draws, for the parameters that mix slowest",
        "All draws are ranked together. Ensembles that agree each have an even share of every "
        "rank.",
        len(parameters),
        columns=4,
        panel_size=(3.0, 2.1),
        gaps=(0.7, 0.95),
    )
    legend: dict[str, Any] = {}
    for axes, row in zip(canvas.axes, parameters.itertuples(), strict=False):
        draws = posterior[row.parameter].to_numpy()
        ranks = draws.ravel().argsort().argsort().reshape(draws.shape) / draws.size
        for index, chain in enumerate(ranks):
            colour, style = LINE_STYLES[index % len(LINE_STYLES)]
            heights, edges = np.histogram(chain, _RANK_BINS, (0, 1), density=True)
            legend[f"Ensemble {index + 1}"] = axes.stairs(
                heights, edges, baseline=None, color=colour, ls=style
            )
        axes.set_title(textwrap.fill(row.label, 36), size=8.5)
        axes.set_ylim(0, max(2, axes.get_ylim()[1]))
        axes.set_xlabel("rank, as a share", color=GREY, labelpad=1)
        axes.set_ylabel("over an even share", color=GREY)
    canvas.legend(legend)
    canvas.save(path, results)


def plot_predictive(results: Path, path: Path) -> None:
    panels = panels_of(read_result(results / "fit.csv"))
    canvas = Canvas(
        "Could the model have produced these data?",
        "95% intervals for a new measurement like each target, errors included, on a log scale. "
        "The prior's should be wide and hold the targets; the posterior's should hold about 95% "
        "of them.",
        len(panels),
        columns=5,
        gaps=(0.95, 0.7),
    )
    legend: dict[str, Any] = {}
    for axes, ((indicator, population, age), rows) in zip(canvas.axes, panels.items(), strict=True):
        years = rows["year"]
        legend["From the prior"] = axes.vlines(
            years, rows["prior_lower"], rows["prior_upper"], "#bbbbbb", lw=0.8
        )
        legend["From the posterior"] = axes.vlines(
            years, rows["predictive_lower"], rows["predictive_upper"], BAND, lw=3.5
        )
        (legend["Target"],) = axes.plot(years, rows["observed"], "k.", markersize=4)
        label_axes(axes, indicator, rows["unit"].iloc[0])
        scale = 100 if rows["unit"].iloc[0] == "proportion" else 1
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _, s=scale: tick(value * s)))
        axes.yaxis.set_minor_locator(NullLocator())
        # The prior reaches far below anything measured.
        axes.set_ylim(rows["predictive_lower"].min() / 10, axes.get_ylim()[1])
        axes.set_xlim(years.min() - 2, years.max() + 2)
        axes.set_title(textwrap.fill(title(indicator, population, age), 42))
    canvas.legend(legend)
    canvas.save(path, results)


def plot_residuals(results: Path, path: Path) -> None:
    fit = read_result(results / "fit.csv")
    is_estimate = fit["kind"].isin(ESTIMATES)
    names = (
        fit["source"]
        .str.split(",")
        .str[0]
        .mask(is_estimate, fit["source"] + ": " + fit["indicator"])
    )
    groups = list(fit.groupby(names.str.replace("_", " ")))
    canvas = Canvas(
        "Standardised residuals, by source",
        "Observed less the model's median, over the target's total error. Right of zero, the model "
        "is too low. One estimated series' residuals are correlated by design.",
        1,
        columns=1,
        panel_size=(7.5, 1.2 + 0.24 * len(groups)),
        gaps=(0.85, 0.3),
        left_room=2.0,
    )
    axes = canvas.axes[0]
    axes.axvspan(-2, 2, color=BAND, alpha=0.35, linewidth=0)
    axes.axvline(0, color="black", linewidth=0.7)
    for position, (_, rows) in enumerate(groups):
        axes.plot(rows["residual"], [position] * len(rows), "o", color=INK, markersize=4, alpha=0.7)
    axes.set_yticks(range(len(groups)), [textwrap.shorten(name, 40) for name, _ in groups])
    axes.set_ylim(len(groups) - 0.5, -0.5)
    axes.set_xlabel("standard deviations; the band is 2 either way", color=GREY)
    canvas.save(path, results)


def plot_profiles(results: Path, path: Path) -> None:
    profiles = list(read_result(results / "profiles.csv").groupby("parameter", sort=False))
    parameters = read_result(results / "parameters.csv").set_index("parameter")
    canvas = Canvas(
        "Profile likelihoods of the main parameters",
        "lmfit refits everything else with the parameter held. Where the solid line stays under "
        "the dotted 95% threshold, the data alone do not rule that value out.",
        len(profiles),
        columns=4,
        panel_size=(3.0, 2.5),
        gaps=(0.7, 1.0),
    )
    legend: dict[str, Any] = {}
    for axes, (name, rows) in zip(canvas.axes, profiles, strict=False):
        (legend["Without its own prior"],) = axes.plot(rows["value"], rows["data"], ".-", color=INK)
        (legend["With it"],) = axes.plot(rows["value"], rows["with_prior"], "--", color=GREY)
        axes.axhline(_CHI_SQUARE_95, color="black", linestyle=":", linewidth=0.8)
        axes.set_title(textwrap.fill(parameters["label"][name], 34), size=8.5)
        axes.set(xlabel=parameters["unit"][name], ylabel="rise in chi-square", ylim=(0, 12))
        axes.xaxis.set_major_locator(MaxNLocator(3))
    canvas.legend(legend)
    canvas.save(path, results)


def plot_backtests(results: Path, path: Path) -> None:
    table = read_result(results / "backtest.csv")
    fit = read_result(results / "fit.csv").query("kind == 'estimate' and population == 'adults'")
    panels = list(table.groupby(["test", "indicator"], sort=False))
    canvas = Canvas(
        "Backtests: fitted up to a cut-off, then left to predict",
        "Each line starts after one cut-off. A band is the forecast's own 95% interval. Points are "
        "the newest release. The scale is logarithmic.",
        len(panels),
        columns=3,
        panel_size=(4.2, 3.2),
        gaps=(0.95, 0.8),
    )
    legend: dict[str, Any] = {}
    for axes, ((test, indicator), rows) in zip(canvas.axes, panels, strict=False):
        for (method, _), line in rows.groupby(["method", "cutoff"]):
            if method == "model":
                ends = line["year"], line["lower"], line["upper"]
                axes.fill_between(*ends, color=BAND, alpha=0.3, linewidth=0)
            if style := {"model": (INK, "-"), "trend": ("#c26a00", ":")}.get(method):
                (legend[METHODS[method]],) = axes.plot(
                    line["year"],
                    line["median"],
                    color=style[0],
                    ls=style[1],
                    lw=1,
                    marker="." if len(line) == 1 else None,
                )
        years = fit["year"].between(rows["cutoff"].min() - 3, rows["year"].max())
        seen = fit[(fit["indicator"] == indicator) & years]
        (legend["Published estimate"],) = axes.plot(
            seen["year"], seen["observed"], "ko", mfc="white", ms=4
        )
        axes.set_title(f"{title(indicator, 'adults')}: {test}")
        axes.set_yscale("log")
        label_axes(axes, indicator, seen["unit"].iloc[0])
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 3, 5)))
        axes.yaxis.set_minor_formatter(NullFormatter())
    canvas.legend(legend)
    canvas.save(path, results)


def plot_synthetic_ranks(scores: Path, path: Path) -> None:
    table = read_result(scores).set_index("parameter")
    labels = read_result(scores.parent / "parameters.csv").set_index("parameter")["label"]
    canvas = Canvas(
        f"Simulation-based calibration on {table['data_sets'].iloc[0]} synthetic data sets",
        "The truth's rank among the posterior draws, from lowest to highest. A sound method "
        "gives flat histograms; a U shape means intervals that are too narrow. The dashed line "
        "is an even share.",
        len(table),
        columns=8,
        panel_size=(1.9, 1.55),
        gaps=(0.45, 0.75),
    )
    for axes, (name, counts) in zip(canvas.axes, table.filter(like="bin_").iterrows(), strict=True):
        axes.stairs(counts, fill=True, color=BAND)
        axes.axhline(counts.mean(), color="black", linestyle="--", linewidth=0.8)
        axes.set_title(textwrap.fill(labels.get(name, "All parameters"), 28, max_lines=3), size=7)
        axes.set_xticks([])
    canvas.save(path)
