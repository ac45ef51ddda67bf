"""results/index.html: the key findings, an explorer, and the way to everything else."""

import base64
from typing import Any

from corridor.base.files import read_json, write_text
from corridor.catalogue.indicators import INDICATORS
from corridor.reporting.briefs.content import Brief
from corridor.reporting.pages import write_page
from corridor.reporting.plain_figures import POPULATIONS, change_in_words, unit_label
from corridor.reporting.results import RunResults, records


def write_index(findings: RunResults, briefs: dict[str, Brief]) -> None:
    results, settings = findings.results, findings.settings
    summary = briefs["summary"]
    write_text(results / "headline.txt", f"{summary.warning} {summary.headline}.".strip() + "\n")
    write_page(
        results / "index.html",
        "index.html",
        briefs=briefs,
        explorer=_explorer(findings),
        changes=read_json(results / "changes.json"),
        verdicts={m: read_json(results / m / "diagnostics.json") for m in settings.models},
        papers=settings.papers,
        chart=summary.chart
        and base64.b64encode((results / summary.chart.path).read_bytes()).decode(),
        counties=findings.counties_with_briefs,
    )


def _explorer(findings: RunResults) -> dict[str, Any]:
    forecast, impact = findings.table("forecast"), findings.table("impact")
    rows = forecast[forecast["year"] >= findings.from_year - 1]
    rows = rows[rows["indicator"].isin(INDICATORS) & rows["population"].isin(impact["population"])]
    scale = rows["unit"].map(lambda unit: 100 if unit == "proportion" else 1).to_numpy()
    values = rows[["median", "lower", "upper"]].to_numpy() * scale[:, None]
    series: dict[str, list[list[float]]] = {}
    units = {}
    keys = rows[["scenario", "population", "indicator", "unit", "age"]].to_numpy()
    for (scenario, population, indicator, unit, age), ends in zip(
        keys, values.tolist(), strict=True
    ):
        series.setdefault(f"{scenario}|{population}|{indicator}", []).append(
            [float(f"{v:.3g}") for v in ends]
        )
        units[f"{population}|{indicator}"] = f"{unit_label(indicator, unit)}, ages {age}"
    changes: dict[tuple[str, str], list[str]] = {}
    for row in records(impact.merge(findings.table("expected_impact"))):
        words = change_in_words(
            row["mean"], row["lower"], row["upper"], row["indicator"].removesuffix("_averted")
        )
        changes.setdefault((row["scenario"], row["population"]), []).append(words)
    populations, indicators = set(rows["population"]), set(rows["indicator"])
    return {
        "years": sorted(set(rows["year"].tolist())),
        # Lists, since JSON's keys would lose their order.
        "scenario": [[name, about["label"]] for name, about in findings.scenarios.items()],
        "population": [
            [name, label.capitalize()] for name, label in POPULATIONS.items() if name in populations
        ],
        "indicator": [[name, own.label] for name, own in INDICATORS.items() if name in indicators],
        "units": units,
        "series": series,
        "impact": {f"{name}|{who}": " and ".join(own) for (name, who), own in changes.items()},
    }
