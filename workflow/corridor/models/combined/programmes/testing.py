"""Finding people who do not know that they have HIV, and starting them on treatment."""

from typing import Any

import numpy as np

from corridor.catalogue.measurements import COUNTERS, reporting_factor
from corridor.engine.curves import Array
from corridor.engine.declaration import Term
from corridor.models.combined.funding import effort, money_for
from corridor.models.combined.groups import SEXES, Group
from corridor.models.combined.programmes.declaration import (
    Context,
    CountyWeights,
    Programme,
    Slider,
)
from corridor.populations.declaration import DECLARED, LABELS, Testing


def searches() -> dict[str, Testing]:
    """For each key population with a search of its own, and for the other women and men."""
    others = {sex: Testing(f"{sex}_treatment_scale", f"kappa_{sex}") for sex in SEXES}
    return others | {name: own.testing for name, own in DECLARED.items() if own.testing}


def search_of(group: Group) -> str:
    own = (n for n, key in DECLARED.items() if key.testing and group.name in key.group_names)
    return next(own, group.sex)


def _tests_done(c: Context) -> Term:
    """For each adult, over those of the last year that was counted."""

    def total(when: str) -> Term:
        return sum(
            getattr(c.inputs, when + counter + "tests")
            / getattr(c.p, reporting_factor("tests", counter))
            for counter in COUNTERS
        )

    return c.model.define("tests_done", total("") / total("latest_"))


def _effect(c: Context) -> dict[tuple[str, str], Term]:
    scale = c.scale("testing_scale", "testing", "How fast people are diagnosed, over baseline")
    volume = _tests_done(c) * c.money.index["testing"]
    paid = c.model.define("testing_effort", effort(volume, c.p.testing_steepness))
    effects: dict[tuple[str, str], Term] = {}
    for who, search in searches().items():
        whose = f"other {LABELS[who]}" if who in SEXES else LABELS[who]
        pace = c.scale(search.control, "funding", f"Treatment starts of {whose}", who)
        c.model.output("treatment_pace", who, "15+", "ratio", "mid-year", pace)
        # Tests are in proportion to money, so each further test finds fewer people.
        usual, own = (money_for(paid * scale * by, c.p.testing_steepness) for by in (1, pace))
        tests = c.model.define(f"{who}_testing", usual + c.reach(who) * (own - usual))
        pace = c.model.define(f"{who}_pace", 1 + c.reach(who) * (pace - 1))
        searching = c.model.define(f"{who}_searching", paid * scale * pace)
        c.delivers("testing", who, "ratio", tests)
        for name, group in c.groups.items():
            if search_of(group) == who:
                rate = getattr(c.p, search.outreach_tests or f"{group.sex}_test_rate")
                effects |= {("diagnosis", name): searching, ("starting", name): pace}
                effects |= {
                    ("tests", name): tests * rate,
                    ("retests", name): searching * c.p.retest_rate,
                }
    return effects


def _cost(trajectory: Any, costing: Any) -> Array:
    """Either way, a search costs the same however few are left to find."""
    if costing.is_by_diagnosis:
        efforts = trajectory.by_group("testing_cost").items()
        return costing.price("finding") * sum(costing.diagnoses[w][:, None] * n for w, n in efforts)
    return np.sum(
        [
            costing.price("outreach_test" if search.outreach_tests else "test")
            * trajectory.by_group("tests")[who]
            for who, search in searches().items()
        ],
        axis=0,
    )


PROGRAMME = Programme(
    "testing",
    "Testing",
    _effect,
    _cost,
    unit_costs={
        "test": "USD per test",
        "outreach_test": "USD per test",
        "finding": "USD per person started",
    },
    # It costs what the county's testing costs today, and finds in step with those left to find.
    counties=CountyWeights("tests", "infections", "untreated"),
    donor_tilt="testing_donor_tilt",
    sliders={"Testing and treatment": (Slider("testing_scale", "Pace of diagnosis"),)},
    serves="adults",
    reaches=lambda trajectory: sum(trajectory.by_group("tests").values()),
    service="treatment",
)
