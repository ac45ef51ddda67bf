"""Children born with HIV, followed only so that the survivors can turn 15.

UNAIDS counts them among adults living with HIV, but never among adults' new infections. A model
without them has to invent infections to make up the numbers.
"""

from itertools import pairwise
from types import SimpleNamespace

import sympy as sp

from corridor.engine.declaration import Model
from corridor.models.combined.groups import Groups

# Five steps in a row make the time to 15 far less variable than a single one would.
_STEPS, _CHILDHOOD_YEARS = 5, 15


def declare_children(model: Model, groups: Groups, p: SimpleNamespace) -> dict[str, sp.Expr]:
    """Returns how many a year join each sex."""
    women = groups.of_sex("women")
    untreated = sum(s for g in women for stage, s in g.infected.items() if stage != "art")
    on_art = sum(group.infected["art"] for group in women)
    with_hiv = sum(s for g in groups.adults.values() for s in g.infected.values())
    treated = sum(group.infected["art"] for group in groups.adults.values())
    # Children's treatment is taken to keep pace with that of adults.
    coverage = model.define("child_art_coverage", treated / (with_hiv + 1e-9))
    death_rate = model.define(
        "child_deaths_per_head", p.child_death_rate * (1 - coverage) + p.art_death_rate * coverage
    )
    steps = [model.state(f"children_{step + 1}", infected=True) for step in range(_STEPS)]
    model.entry(
        steps[0], p.births_per_woman * p.mother_to_child_risk * (untreated + p.art_weight * on_art)
    )
    ageing = _STEPS / _CHILDHOOD_YEARS
    for younger, older in pairwise(steps):
        model.flow(younger, older, ageing)
    for step in steps:
        model.flow(step, None, death_rate)
    shares = {"women": p.women_share, "men": 1 - p.women_share}
    for sex, share in shares.items():
        stages = groups.general(sex).infected
        model.flow(steps[-1], stages["art"], ageing * share * coverage)
        model.flow(steps[-1], stages["stage3"], ageing * share * (1 - coverage))
    return {sex: steps[-1] * ageing * share for sex, share in shares.items()}
