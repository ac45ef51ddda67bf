"""Repeats every sweep that the papers plot, and tests what they say of each figure."""

from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd

from corridor.base.files import write_csv, write_json
from corridor.base.progress import Progress
from corridor.catalogue.tables import columns_of
from corridor.config.papers import Paper
from corridor.config.slices import PapersSlice
from corridor.models import load_printed
from corridor.papers.claims import in_words, judge
from corridor.papers.printed import analyse, simulate

_POINTS = 401
CLAIM_COLUMNS = ["model", "figure", "claim", "verdict", "detail"]


def run_experiments(settings: PapersSlice, claims_path: Path) -> None:
    progress = Progress("The papers' experiments", len(settings.papers))
    claims = []
    for name, paper in settings.papers.items():
        claims += _run_paper(name, paper, claims_path.parent / name)
        progress.advance()
    write_csv(claims_path, pd.DataFrame(claims, columns=CLAIM_COLUMNS))


def _run_paper(name: str, paper: Paper, to: Path) -> list[dict]:
    model, times = load_printed(name), np.linspace(0, paper.years, _POINTS)
    tables, claims = [], []
    for sweep_name, sweep in paper.sweeps.items():
        steps = zip(*sweep.values.values(), strict=True)
        settings = [dict(zip(sweep.values, step, strict=True)) for step in steps]
        paths = [simulate(model, times, setting, paper.initial) for setting in settings]
        for number, figure in sweep.figures.items():
            label = model.states[figure.state].label
            about = {"figure": number, "sweep": sweep_name, "state": figure.state, "label": label}
            for setting, path in zip(settings, paths, strict=True):
                shown = " ".join(f"{parameter}={value:g}" for parameter, value in setting.items())
                curve = {"setting": shown, "time": times, "value": path[figure.state]}
                tables.append(pd.DataFrame(about | curve))
            curves = np.array([path[figure.state] for path in paths])
            claims += [
                {"model": name, "figure": number, "claim": in_words(claim, sweep.label, label)}
                | asdict(judge(claim, times, curves))
                for claim in figure.claims
            ]
    write_csv(
        to / "experiments.csv",
        pd.concat(tables) if tables else pd.DataFrame(columns=columns_of("experiments")),
        9,
    )
    origin = {"citation": model.citation, "experiments": paper.model_dump()}
    write_json(to / "analysis.json", analyse(model, {}) | origin)
    return claims
