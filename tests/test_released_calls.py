"""What earlier releases had, and a run no longer uses, still runs on today's results."""

import inspect
import pkgutil

import numpy as np
import pytest

from corridor.config.slices import AllocationSlice, brief_slice
from corridor.loading.load import load_config
from helpers import ROOT

RELEASED = [line.split() for line in (ROOT / "tests/released_names.txt").read_text().splitlines()]


def test_each_sentence_of_the_old_briefs_can_still_be_written(finished, tmp_path):
    from corridor.reporting.briefs.findings import Findings

    findings = Findings(brief_slice(load_config(finished / "config")), finished / "results/latest")
    given = {
        "findings": findings,
        "scenario": "lenacapavir_50",
        "scenarios": ["lenacapavir_50", "oral_50"],
        "cut": "donor_cut_50",
        "budget": 5e6,
        "future": "plateau",
        "stem": tmp_path / "chart",
    }
    said = {}
    for name, *arguments in RELEASED:
        is_sentence = name.startswith("reporting.briefs.") and arguments[:1] == ["findings"]
        if is_sentence and given.keys() >= set(arguments):
            try:
                function = pkgutil.resolve_name(f"corridor.{name}")
            except AttributeError:
                continue  # test_interface.py checks that it is listed as gone
            if inspect.isfunction(function) and "._released.sentences." in function.__module__:
                said[name.partition(":")[2]] = function(*(given[own] for own in arguments))
    assert len(said) > 45 and "nan" not in str(said).split()
    assert "USD 220 million" in said["who_pays"]
    assert said["effect"].count("fewer") and (tmp_path / "chart.png").exists()


def test_the_old_optimiser_spends_a_budget_whole_and_beats_spreading_it(config, economy):
    from corridor.economics.allocation import Allocator

    settings = AllocationSlice.of(config)
    few = dict(list(settings.allocation.programmes.items())[:2])
    wanted = settings.allocation.model_copy(update={"programmes": few, "draws": 4})
    allocator = Allocator(
        economy.on_draws(np.arange(4)), settings.model_copy(update={"allocation": wanted})
    )
    programmes = allocator.more
    shares, _ = allocator.best_shares(programmes, 1e6)
    best, spread = (
        programmes.outcome(programmes.stretches(1e6 * own))
        for own in (shares, np.eye(len(shares))[-1])
    )
    assert best.cost.mean() == pytest.approx(1e6, rel=0.05)
    assert best.gain.mean() >= spread.gain.mean() > 0
