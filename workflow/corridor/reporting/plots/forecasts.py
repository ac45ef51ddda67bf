"""Fan charts: the baseline, and for each lever its scenarios and what they avert."""

import textwrap
from collections import defaultdict
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from corridor.base.files import read_json, read_result
from corridor.base.progress import Progress
from corridor.config.fields import BASELINE
from corridor.jobs.cache import ResultCache
from corridor.populations.kenya import BORDER_COMMUNITY, SEX_WORKERS, TRUCKERS
from corridor.reporting.plain_figures import POPULATIONS, change_in_words, title
from corridor.reporting.plots.canvas import GREY, PALE, Canvas, fan, label_axes

_DISCLAIMER = "A model's projection, not an official estimate."
_OVERVIEW = (
    ("prevalence", "adults"),
    ("new_infections", "adults"),
    ("aids_deaths", "adults"),
    *(
        (what, who.name)
        for what in ("prevalence", "new_infections")
        for who in (SEX_WORKERS, TRUCKERS, BORDER_COMMUNITY)
    ),
)


class ForecastPlots:
    def __init__(self, results: Path) -> None:
        self.results = results
        self.about = read_json(results / "scenarios.json")
        # By scenario: what tells its rows from any others.
        self._marks: dict[str, str] = defaultdict(str)
        self.paths = self._by_series("forecast.csv")
        self.impacts = self._by_series("impact_by_year.csv")
        first = next(iter(self.impacts.values()))
        self.from_year, self.to_year = first["from_year"].iloc[0], first["to_year"].iloc[-1]

    def draw_all(self, folder: Path) -> None:
        progress = Progress(f"{self.results.name}, fan charts", 1 + len(self.about["levers"]))
        status = read_json(self.results / "diagnostics.json")["status"]
        kept = ResultCache(keys_hold_the_data=True)
        for name in (BASELINE, *self.about["levers"]):
            members = {n: s for n, s in self.about["scenarios"].items() if s["lever"] == name}
            drawn = (self._marks[scenario] for scenario in (BASELINE, *members))
            key = [name, status, str(self.about["levers"].get(name)), str(members), *drawn]
            endings = [""] if name == BASELINE else ["", "_averted"]
            paths = [folder / f"{name}{ending}.png" for ending in endings]
            kept.files(key, paths, partial(self._draw, name, members, paths))
            progress.advance()
        kept.forget_the_rest()

    def _draw(self, name: str, members: dict[str, Any], paths: list[Path]) -> None:
        if name == BASELINE:
            charts = [self._baseline()]
        else:
            lever, columns = (
                self.about["levers"][name],
                2 if len(members) == 4 else min(3, len(members)),
            )
            labels = {
                scenario: textwrap.fill(about["label"], 80 // columns + 12, max_lines=2)
                for scenario, about in members.items()
            }
            charts = [self._paths(lever, labels, columns), self._averted(lever, labels, columns)]
        for chart, path in zip(charts, paths, strict=True):
            chart.save(path, self.results)

    def _by_series(self, name: str) -> dict[tuple[str, str, str], pd.DataFrame]:
        table = read_result(self.results / name)
        is_drawn = table["indicator"].isin(["new_infections", "infections_averted"])
        table = table[is_drawn | (table["scenario"] == BASELINE)]
        for scenario, marks in pd.util.hash_pandas_object(table, index=False).groupby(
            table["scenario"]
        ):
            self._marks[scenario] += str(marks.tolist())
        return dict(iter(table.groupby(["scenario", "indicator", "population"], sort=False)))

    def _baseline(self) -> Canvas:
        shown = [output for output in _OVERVIEW if (BASELINE, *output) in self.paths][:6]
        canvas = Canvas(
            f"If every lever stays where it is, to {self.to_year}",
            f"Every input, spending included, is held at its latest known level. {_DISCLAIMER}",
            len(shown),
            columns=2 if len(shown) == 4 else 3,
            gaps=(0.85, 0.65),
        )
        for axes, (indicator, population) in zip(canvas.axes, shown, strict=True):
            rows = self.paths[BASELINE, indicator, population]
            span = axes.axvspan(self.from_year, self.to_year, color=PALE, alpha=0.6, linewidth=0)
            band = fan(axes, rows["year"], rows)
            axes.set_title(title(indicator, population, rows["age"].iloc[0]))
            axes.set_ylim(bottom=0)
            label_axes(axes, indicator, rows["unit"].iloc[0])
        canvas.legend({"Median and 95% interval": band, "Forecast years": span})
        return canvas

    def _paths(self, lever: dict[str, Any], labels: dict[str, str], columns: int) -> Canvas:
        population = lever["population"]
        canvas = Canvas(
            f"{lever['label']}: new infections among {POPULATIONS[population]}",
            f"{lever['caveat']} Bands that overlap can still differ in every draw: the chart of "
            f"infections averted shows that difference. {_DISCLAIMER}",
            len(labels),
            columns,
            share_y=True,
        )
        baseline = self.paths[BASELINE, "new_infections", population]
        baseline = baseline[baseline["year"] >= self.from_year - 1]
        for axes, (scenario, label) in zip(canvas.axes, labels.items(), strict=True):
            rows = self.paths[scenario, "new_infections", population]
            band = fan(axes, rows["year"], rows)
            dashes = fan(axes, baseline["year"], baseline, is_baseline=True)
            axes.set_title(label)
            label_axes(axes, "new_infections", "people")
        canvas.axes[0].set_ylim(bottom=0)
        canvas.legend(
            {"Scenario: median and 95% interval": band, "Baseline (dotted: 95% interval)": dashes}
        )
        return canvas

    def _averted(self, lever: dict[str, Any], labels: dict[str, str], columns: int) -> Canvas:
        widest = ("all_ages", "adults", lever["population"])
        population = next(p for p in widest if (BASELINE, "infections_averted", p) in self.impacts)
        expected = read_result(self.results / "expected_impact.csv")
        means = expected.set_index(["scenario", "indicator", "population"])["mean"]
        canvas = Canvas(
            f"{lever['label']}: infections averted by {self.to_year}",
            f"Running totals from {self.from_year} among {POPULATIONS[population]}, against the "
            f"baseline. Below zero means more infections. {lever['caveat']} {_DISCLAIMER}",
            len(labels),
            columns,
            panel_size=(3.7, 2.85),
            gaps=(0.85, 1.0),
            share_y=True,
        )
        for axes, (scenario, label) in zip(canvas.axes, labels.items(), strict=True):
            rows = self.impacts[scenario, "infections_averted", population]
            band = fan(axes, rows["to_year"], rows)
            axes.axhline(0, color="black", linewidth=0.7)
            mean = means[scenario, "infections_averted", population]
            total = "Mean: " + change_in_words(mean, *rows[["lower", "upper"]].iloc[-1])
            axes.set_title(label, pad=18)
            axes.text(0, 1.04, total, transform=axes.transAxes, color=GREY, size=8.5)
            label_axes(axes, "infections_averted", "infections averted")
        canvas.legend({"Median and 95% interval": band})
        return canvas
