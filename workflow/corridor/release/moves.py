"""The headline numbers that moved by more than Monte Carlo error."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from corridor.release.run_summary import (
    STANDARD_ERRORS,
    Estimate,
    RunSummary,
    both_have_means,
    shared_population,
)
from corridor.reporting.plain_figures import POPULATIONS, chance, money, percent, rounded

_SPENDING = "spending"
# Over a whole forecast, a smaller move alters no decision.
_LEAST_PEOPLE, _LEAST_USD = 100, 1e6
_BASELINE = {
    "new_infections": "new infections",
    "aids_deaths": "AIDS-related deaths",
    "prevalence": "HIV prevalence",
}


@dataclass(frozen=True)
class Move:
    text: str
    # Comparable within one kind of number only.
    size: float
    scenario: str | None = None
    is_cost: bool = False


def moves_by_kind(before: RunSummary, after: RunSummary) -> list[list[Move]]:
    """The baseline, then infections, costs and deaths by scenario, each with its largest first."""
    who = shared_population(before, after)
    whose, means = "" if who == "all_ages" else "adult ", both_have_means(before, after)
    basis = "" if means else " These are middle estimates, not the averages that briefs give."

    def averted(what: str) -> Iterator[Move]:
        old, new = (run.averted(what, who, means=means) for run in (before, after))
        return _of_scenarios(after, old, new, _as_averted, whose + what, basis)

    kinds = [
        _of_baseline(before, after, who),
        averted("infections"),
        _of_scenarios(
            after,
            before.net_costs(means=means),
            after.net_costs(means=means),
            _as_cost,
            _SPENDING,
            basis,
        ),
        averted("deaths"),
    ]
    return [sorted(moves, key=lambda move: -move.size) for moves in kinds]


def todays_infections(before: RunSummary, after: RunSummary) -> Move:
    """Its size is 0 if it has not moved."""
    who, year = shared_population(before, after), after.years[0] - 1
    rows = [
        run.baseline.loc["new_infections", who, year]
        for run in (before, after)
        if ("new_infections", who, year) in run.baseline.index
    ]
    old, new = before.estimate(rows[0]), after.estimate(rows[-1])
    was, now = rounded(old.median), rounded(new.median)
    opening = f"New infections {'' if who == 'all_ages' else 'among adults '}in {year}"
    if was == now or not old.differs_from(new):
        return Move(f"{opening} stay at about {now}.", 0)
    return Move(
        f"{opening} are now put at about {now}, {'up' if new.median > old.median else 'down'} from "
        f"{was}.",
        abs(new.median - old.median),
    )


def chance_of_the_goal(before: RunSummary, after: RunSummary) -> Move | None:
    old, new = before.goal, after.goal
    if not new:
        return None
    opening = (
        f"With today's money, the chance of {percent(new['fall'])} fewer infections by "
        f"{new['to_year']}"
    )
    if new["to_year"] < after.years[0]:
        opening = f"The chance that infections fell by {percent(new['fall'])} by {new['to_year']}"
    now = new["probability_met"]
    if not old or any(old[key] != new[key] for key in ("fall", "from_year", "to_year")):
        return Move(f"{opening} is {chance(now)}.", 0)
    was = old["probability_met"]
    noise = STANDARD_ERRORS * math.sqrt(
        was * (1 - was) / before.draws + now * (1 - now) / after.draws
    )
    if chance(was) == chance(now) or abs(now - was) <= noise:
        return Move(f"{opening} stays at {chance(now)}.", 0)
    return Move(
        f"{opening} {'rose' if now > was else 'fell'} from {chance(was)} to {chance(now)}.",
        abs(now - was),
    )


def _of_baseline(before: RunSummary, after: RunSummary, population: str) -> Iterator[Move]:
    year = min(before.years[1], after.years[1])
    for indicator, name in _BASELINE.items():
        who = "adults" if indicator == "prevalence" else population
        if not all((indicator, who, year) in run.baseline.index for run in (before, after)):
            continue
        rows = [run.baseline.loc[indicator, who, year] for run in (before, after)]
        old, new = before.estimate(rows[0]), after.estimate(rows[1])
        was, now = (_as_level(estimate, rows[1]["unit"]) for estimate in (old, new))
        if old.differs_from(new) and was != now:
            yield Move(
                f"The baseline's {name} in {year} ({POPULATIONS[who]}) "
                f"{'rose' if new.median > old.median else 'fell'} from {was} to {now}.",
                abs(new.median - old.median) / max(new.median, old.median),
            )


def _of_scenarios(
    after: RunSummary,
    old: Mapping[str, Estimate],
    new: Mapping[str, Estimate],
    words: Callable[[Estimate], str],
    what: str,
    basis: str,
) -> Iterator[Move]:
    least = _LEAST_USD if what == _SPENDING else _LEAST_PEOPLE
    for name in (name for name in new if name in old):
        was, now = words(old[name]), words(new[name])
        size = abs(new[name].median - old[name].median)
        if old[name].differs_from(new[name]) and size >= least and was != now:
            text = (
                f'The scenario "{after.labels[name]}" now means {now} {what}, where it meant {was}.'
            )
            yield Move(text + basis, size, name, what == _SPENDING)


def _as_level(estimate: Estimate, unit: str) -> str:
    if unit == "proportion":
        return f"{float(f'{100 * estimate.median:.2g}'):g}%"
    return rounded(estimate.median)


def _as_averted(estimate: Estimate) -> str:
    count = rounded(abs(estimate.median))
    return f"{count} {'fewer' if estimate.median > 0 else 'more'}"


def _as_cost(estimate: Estimate) -> str:
    return f"{money(abs(estimate.median))} {'less' if estimate.median < 0 else 'more'}"
