"""What the combined model reports, under the names that the data use."""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from corridor.catalogue.indicators import CLINIC_COUNTS, INDICATORS
from corridor.catalogue.measurements import COUNTERS, Measured, reporting_factor
from corridor.catalogue.observations import PEOPLE, PER_THOUSAND
from corridor.engine.declaration import Model, Timing
from corridor.models.combined.care import Care, CareEvents
from corridor.models.combined.children import ChildEvents, Children
from corridor.models.combined.groups import BANDS, STAGES, Group, Groups, with_odds_times
from corridor.models.combined.programmes import Effects
from corridor.models.combined.programmes.testing import search_of, searches
from corridor.populations.declaration import DECLARED

# Each indicator's timing, and the counts that it is the ratio of.
_INDICATORS: dict[str, tuple[Timing, str, str | None]] = {
    "population_size": ("mid-year", "size", None),
    "prevalence": ("mid-year", "with_hiv", "size"),
    "plhiv": ("mid-year", "with_hiv", None),
    "new_infections": ("year-end", "infected", None),
    "incidence": ("year-end", "infected", "years_at_risk"),
    "aids_deaths": ("year-end", "died", None),
    "on_art": ("year-end", "on_art", None),
    "art_coverage": ("year-end", "on_art", "with_hiv"),
    "know_status": ("year-end", "aware", "with_hiv"),
    "on_art_among_diagnosed": ("year-end", "on_art", "aware"),
    "suppressed_among_on_art": ("year-end", "suppressed", "adults_on_art"),
    "suppressed_among_plhiv": ("year-end", "suppressed", "with_hiv"),
    "tests": ("mid-year", "tests", None),
    "positive_tests": ("mid-year", "positive_tests", None),
    # Circumcision is tracked only before infection, so the share is that of uninfected men.
    "circumcised": ("mid-year", "circumcised", "at_risk"),
    "circumcisions": ("year-end", "circumcisions", None),
    "art_starts": ("mid-year", "starts", None),
    "new_diagnoses": ("mid-year", "diagnoses", None),
    "with_symptoms": ("mid-year", "with_symptoms", None),
    "with_aids": ("mid-year", "with_aids", None),
}
_FOR_ALL = tuple(_INDICATORS)[:8]
_CASCADE = ("know_status", "on_art_among_diagnosed", "suppressed_among_on_art")
_TESTS = ("tests", "positive_tests")
_OF_MEN = ("circumcised", "circumcisions")
# UNAIDS gives these for 15-49, and the rest for 15+.
_UNDER_50 = ("population_size", "prevalence", "new_infections", "incidence", *_OF_MEN)
_WITH_CHILDREN = ("plhiv", "new_infections", "aids_deaths", "on_art", "art_coverage")

Counts = dict[str, sp.Expr]


@dataclass(frozen=True)
class Events:
    """By group."""

    infections: dict[str, sp.Symbol]
    care: dict[str, CareEvents]
    circumcisions: dict[str, sp.Expr]
    children: ChildEvents


def declare_outputs(
    model: Model, groups: Groups, children: Children, events: Events, care: Care, effects: Effects
) -> None:
    counts = {name: _counts(model, group, events, care, effects) for name, group in groups.items()}
    counts["children"] = {
        "with_hiv": children.with_hiv,
        # A child counts as diagnosed once treated: nine in ten of those diagnosed are.
        **dict.fromkeys(("on_art", "aware"), children.on_art),
        "starts": events.children.starts,
        "infected": model.yearly_total("children_infected_in_year", events.children.infections),
        "died": model.yearly_total("children_died_in_year", events.children.deaths),
    }

    def value(indicator: str, members: list[str]) -> sp.Expr:
        _, above, below = _INDICATORS[indicator]
        per = 1000 if INDICATORS[indicator].unit == PER_THOUSAND else 1
        top, bottom = (
            sp.Add(*(counts[m].get(n, 0) for m in members)) for n in (above, below or "")
        )
        # The floor keeps a share defined where nobody has HIV.
        return per * top / (bottom + 1e-9) if below else top

    for indicator, population, age, members in _reported(groups):
        unit, timing = INDICATORS[indicator].unit, _INDICATORS[indicator][0]
        model.output(indicator, population, age, unit, timing, value(indicator, members))
        drifts = indicator == "on_art" and population != "children"
        seen = value(indicator, members) * (care.drifts["overcount"] if drifts else 1)
        for measured, when, figure in _as_measured(model, indicator, population, age, seen):
            model.output(measured + indicator, population, age, unit, when or timing, figure)

    def working(indicator: str, who: str, members: list[str]) -> None:
        unit, timing = INDICATORS[indicator].unit, _INDICATORS[indicator][0]
        model.working_output(indicator, who, unit, timing, value(indicator, members))

    for who in searches():
        members = [name for name, group in groups.items() if search_of(group) == who]
        working("new_diagnoses", who, members)
        working("on_art", who, members)
        working("tests", who, members)
    for band in BANDS:
        members = [name for name, group in groups.items() if group.band is band]
        working("aids_deaths", band.ages, members)
        others = model.parameters["excess_death_rate"].symbol * value("plhiv", members)
        model.working_output("excess_deaths", band.ages, PEOPLE, "mid-year", others)
    working("aids_deaths", "0-14", ["children"])
    model.working_output("excess_deaths", "0-14", PEOPLE, "mid-year", 0)
    working("on_art", "children", ["children"])


def _as_measured(
    model: Model, indicator: str, population: str, age: str, value: sp.Expr
) -> Iterator[tuple[Measured, Timing | None, sp.Expr]]:
    """The same figure as each kind of source would give it, and when, if at another time."""
    if indicator in CLINIC_COUNTS and age in ("15+", "0-14", "all"):
        for counter in COUNTERS:
            yield (
                counter,
                None,
                model.parameters[reporting_factor(indicator, counter)].symbol * value,
            )
    if population in DECLARED:
        if indicator == "art_coverage" and (reach := DECLARED[population].reachable):
            yield (
                Measured.AMONG_REACHED,
                None,
                with_odds_times(value, model.parameters[reach[1]].symbol),
            )
    elif indicator in ("prevalence", "plhiv") and age in ("15-49", "15+", "0-14", "all"):
        yield Measured.AT_YEAR_END, "year-end", value


def _counts(model: Model, group: Group, events: Events, rates: Care, effects: Effects) -> Counts:
    def total(what: str, per_year: sp.Expr) -> sp.Symbol:
        return model.yearly_total(f"{group.name}_{what}", per_year)

    states, care = group.infected, events.care[group.name]
    ill, very_ill = map(group.untreated_in, STAGES[-2:])
    aware = model.define(f"{group.name}_aware", group.aware)
    diagnoses = model.define(f"{group.name}_diagnoses", care.diagnoses)
    retests, negatives = (effects.factor(what, group.name) for what in ("retests", "tests"))
    negatives *= rates.drifts["testing_men"] if group.sex == "men" and not group.is_key else 1
    positives = model.define(
        f"{group.name}_positive_tests", diagnoses + retests * rates.drifts["retesting"] * aware
    )
    counts = {
        "size": group.size,
        "at_risk": group.at_risk,
        "with_hiv": group.with_hiv,
        "aware": aware,
        **dict.fromkeys(("on_art", "adults_on_art"), states["art"]),
        "suppressed": states["art"] * (1 - rates.unsuppressed[group.name]),
        "positive_tests": positives,
        "tests": positives + negatives * group.at_risk,
        "with_symptoms": ill,
        "with_aids": very_ill,
        "starts": model.define(f"{group.name}_starts", care.starts),
        "diagnoses": diagnoses,
        "infected": total("infected_in_year", events.infections[group.name]),
        "years_at_risk": total("years_at_risk", group.at_risk),
        "died": total("died_in_year", care.deaths),
    }
    if group.sex == "men":
        counts["circumcised"] = group.at_risk - group.uninfected["uncircumcised"]
    if group.name in events.circumcisions:
        counts["circumcisions"] = total("circumcised_in_year", events.circumcisions[group.name])
    return counts


def _reported(groups: Groups) -> Iterator[tuple[str, str, str, list[str]]]:
    """Indicator, population, age and groups. A population's usual ages come first."""
    extras = {
        "adults": (*_CASCADE, *_TESTS, "with_symptoms", "with_aids", "new_diagnoses", "art_starts"),
        "women": (*_CASCADE, *_TESTS, "new_diagnoses", "art_starts"),
        "men": (*_CASCADE, *_TESTS, "new_diagnoses", *_OF_MEN, "art_starts"),
    }
    for population in ("adults", "women", "men"):
        own = [group for group in groups.values() if population in ("adults", group.sex)]
        ranges = {
            "15-49": [group.name for group in own if group.is_under(50)],
            "15+": [group.name for group in own],
            "15-64": [group.name for group in own if group.is_under(65)],
            "50-64": [group.name for group in own if group.band.first_age == 50],
        }
        bands = dict.fromkeys(band.published for band in BANDS)
        ranges |= {age: [g.name for g in own if g.band.published == age] for age in bands}
        for indicator in (*_FOR_ALL, *extras[population]):
            ages = ["15-49" if indicator in _UNDER_50 else "15+"]
            if indicator in _FOR_ALL:
                ages += bands
            if indicator in ("prevalence", "incidence", "circumcised"):
                ages.append("15-64")
            ages += {"prevalence": ["50-64"], "new_infections": ["15+"]}.get(indicator, [])
            yield from ((indicator, population, age, ranges[age]) for age in ages)
    for name, key in DECLARED.items():
        more: tuple[str, ...] = _CASCADE
        if key.testing:
            more += ("suppressed_among_plhiv", "art_starts")
        if key.sexes == {"men"} and key.counties is not None:
            more += _OF_MEN
        yield from ((indicator, name, "15-49", key.group_names) for indicator in _FOR_ALL + more)
    for indicator in ("new_infections", "aids_deaths"):
        yield indicator, "young_women", BANDS[0].ages, [groups.general("women", BANDS[0]).name]
    for indicator in _WITH_CHILDREN:
        yield indicator, "children", "0-14", ["children"]
    for indicator in (*_WITH_CHILDREN, *_CASCADE, *_TESTS, "art_starts"):
        yield indicator, "all_ages", "all", [*groups, "children"]
