"""The input curves of a format 1 release, which stored only the rows that they were made from."""

import csv
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from corridor.engine.curves import Curve

Points = dict[float, float]


def rebuilt_inputs(
    names: Iterable[str], fitted: Path, assumed: Mapping[str, Points]
) -> dict[str, Curve]:
    series: dict[str, Points] = defaultdict(dict)
    with fitted.open(encoding="utf-8", newline="") as file:
        for row in (row for row in csv.DictReader(file) if row["use"] == "input"):
            age = f" {row['age']}" if row["population"] == "adults" else ""
            key = f"{row['indicator']} {row['population']}{age}"
            series[key][int(row["year"]) + 0.5] = float(row["value"])
    rules = _rules(series, assumed)
    known = [name for name in names if name in rules or name in assumed]
    return {n: Curve.through(rules[n]() if n in rules else assumed[n]) for n in known}


def _rules(
    series: Mapping[str, Points], assumed: Mapping[str, Points]
) -> dict[str, Callable[[], Points]]:
    adults, spending = series["population_size adults 15-49"], series["spending all_ages"]

    def led_in(early: str, points: Points) -> Points:
        return {t: v for t, v in assumed[early].items() if all(t < p for p in points)} | points

    def count(population: str) -> Points:
        return _last(series[f"population_size {population}"])

    def entrants() -> Points:
        past = {t - 2.5: n / 5 for t, n in series["population_size adults 15-19"].items()}
        end = max(past)
        return past | {t: past[end] * v for t, v in assumed["future_entrants"].items() if t > end}

    def condoms() -> Points:
        return led_in("early_condom_use", series["condom_use fsw"])

    donors = {t: usd for t, usd in series["donor_spending all_ages"].items() if t in spending}
    return {
        "adults": lambda: adults,
        "entrants": entrants,
        "fsw_per_adult": lambda: _over(count("fsw"), adults) or assumed["uncounted_fsw"],
        "corridor_fsw_per_adult": lambda: _over(count("corridor_fsw"), adults),
        "corridor_acts": lambda: series["acts_per_year corridor_fsw"],
        "trucker_share_of_clients": lambda: series["trucker_share_of_clients corridor_fsw"],
        "condom_use": condoms,
        "corridor_condom_use": lambda: condoms() | series["condom_use corridor_fsw"],
        "oral_prep_use": lambda: led_in("early_oral_prep_use", series["oral_prep_use fsw"]),
        "spending_index": lambda: _over(led_in("early_spending", spending), _last(spending)),
        "last_spending": lambda: _last(spending),
        "donor_share": lambda: _over(_last(donors), spending),
        "fsw_count": lambda: count("fsw"),
        "truckers_count": lambda: count("truckers"),
        "corridor_fsw_count": lambda: count("corridor_fsw"),
    }


def _last(points: Points) -> Points:
    return dict(sorted(points.items())[-1:])


def _over(points: Points, below: Points) -> Points:
    return {time: value / float(Curve.through(below)(time)) for time, value in points.items()}
