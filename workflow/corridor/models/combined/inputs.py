"""What the combined model takes from the data tables and from config/assumptions.yaml."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import TYPE_CHECKING

import numpy as np

from corridor.catalogue.measurements import COUNTERS, Measured, how_measured
from corridor.catalogue.payers import DOMESTIC, DONORS, PAYERS
from corridor.catalogue.uses import Use
from corridor.engine.curves import Array, Curve
from corridor.engine.declaration import SHARE, Model
from corridor.models._series import continued, head_count
from corridor.models.combined.groups import BANDS, SEXES, Band
from corridor.models.combined.payers import payer_history
from corridor.populations.kenya import CORRIDOR_SEX_WORKERS, SEX_WORKERS

if TYPE_CHECKING:
    from corridor.ingest.evidence import Evidence

FIRST_YEAR = 1980
_FSW, _CORRIDOR_FSW = SEX_WORKERS.name, CORRIDOR_SEX_WORKERS.name
# People aged 15-19 are 17.5 on average: they turned 15 two and a half years before the count.
_COHORT_YEARS = 5
_YEARS_SINCE_ENTRY = _COHORT_YEARS / 2

_FROM_DATA = (
    *(f"first_{band.name}_{sex}" for band in BANDS for sex in SEXES),
    *(f"{band.name}_ageing" for band in BANDS if band.last_age),
    *("entrants", "births", "fsw_per_adult", "corridor_fsw_per_adult"),
    *("corridor_acts", "trucker_share_of_clients"),
    *("condom_use", "corridor_condom_use", "oral_prep_use"),
    *PAYERS,
    *(f"{when}{counter}tests" for when in ("", "latest_") for counter in COUNTERS),
    *("end_of_data", "future_starts", "after_forecast"),
    *("latest_donors", "latest_domestic", "spending_of_year_just_ended"),
)
_SHARES_FROM_CONFIG = {
    "stage1_eligible": "Eligible for treatment, first stage",
    "stage2_eligible": "Eligible for treatment, second stage",
    "stage3_eligible": "Eligible for treatment, third stage",
    "circumcision_phase_in": "Reach of the circumcision programme",
    "full_treatment_in_pregnancy": "Mothers reached in pregnancy who get full treatment",
}


def declare_inputs(model: Model) -> SimpleNamespace:
    model.assumption("early_spending", "USD", "Spending before the first report")
    model.assumption("private_share", "proportion", "Private share of domestic spending", SHARE)
    model.assumption("early_condom_use", "proportion", "Condom use before the first study", SHARE)
    model.assumption("early_oral_prep_use", "proportion", "Oral PrEP before the first study", SHARE)
    model.assumption("early_testing", "ratio", "Tests for each adult, where none are counted")
    model.assumption("uncounted_fsw", "proportion", "Sex workers per adult, if not counted", SHARE)
    model.assumption("future_entrants", "ratio", "People turning 15, over the last count")
    return SimpleNamespace(
        **{name: model.input(name) for name in _FROM_DATA},
        **{
            name: model.assumed_input(name, "proportion", label, SHARE)
            for name, label in _SHARES_FROM_CONFIG.items()
        },
        trucks_per_day=model.assumed_input("trucks_per_day", "trucks per day", "Trucks crossing"),
        clearance_days=model.assumed_input("clearance_days", "days", "Time to clear the border"),
    )


def build_inputs(evidence: "Evidence", assumed: Mapping[str, Curve]) -> dict[str, Curve]:
    adults = Curve.through(evidence.series("population_size", "adults", "15-49"))

    def per_adult(population: str) -> Curve:
        time, people = head_count(evidence, population)
        return Curve.constant(people / float(adults(time)))

    condom_use = continued(assumed["early_condom_use"], evidence.series("condom_use", _FSW))
    oral_use = continued(
        assumed["early_oral_prep_use"], evidence.series("oral_prep_use", _FSW, required=False)
    )
    is_counted = evidence.series("population_size", _FSW, required=False)
    return {
        **assumed,
        **_demography(evidence, assumed["future_entrants"]),
        **_spending(evidence, assumed),
        **_tests_for_each_adult(evidence, adults, assumed["early_testing"]),
        "end_of_data": Curve.constant(max(evidence.targets()["year"], default=FIRST_YEAR) + 1),
        # A future sets it. Until one does, its steps are all 0.
        "future_starts": Curve.constant(FIRST_YEAR),
        "after_forecast": Curve.constant(0),
        "fsw_per_adult": per_adult(_FSW) if is_counted else assumed["uncounted_fsw"],
        "corridor_fsw_per_adult": per_adult(_CORRIDOR_FSW),
        "corridor_acts": Curve.through(evidence.series("acts_per_year", _CORRIDOR_FSW)),
        "trucker_share_of_clients": Curve.through(
            evidence.series("trucker_share_of_clients", _CORRIDOR_FSW)
        ),
        "condom_use": Curve.through(condom_use),
        "corridor_condom_use": Curve.through(
            {**condom_use, **evidence.series("condom_use", _CORRIDOR_FSW)}
        ),
        "oral_prep_use": Curve.through(oral_use),
    }


def with_spending(inputs: Mapping[str, Curve], usd: Mapping[str, float]) -> dict[str, Curve]:
    """As if today's services were paid for with these sums, from these payers."""
    latest = {payer: usd.get(payer, inputs[payer].values[-1]) for payer in PAYERS}
    donors, domestic = (sum(latest[payer] for payer in group) for group in (DONORS, DOMESTIC))
    levels = latest | {"latest_donors": donors, "latest_domestic": domestic}
    levels |= {"donor_share": donors / (donors + domestic), "last_spending": donors + domestic}
    return {name: Curve.constant(level) for name, level in levels.items()}


def _tests_for_each_adult(evidence: "Evidence", adults: Curve, early: Curve) -> dict[str, Curve]:
    """A curve for each counter, which is 0 in the years that take the other's count."""
    rows = evidence.table
    rows = rows[(rows["indicator"] == "tests") & rows["use"].isin([Use.TARGET, Use.INPUT])]
    counted: dict[float, tuple[bool, float]] = {}
    for (year, _), own in rows.groupby(["year", "source"]):
        is_whole = set(own["population"]) not in ({"women"}, {"men"})
        if is_whole:
            is_national = how_measured(next(own.itertuples())) is Measured.BY_CLINICS
            found = is_national, own["value"].sum() / float(adults(year + 0.5))
            counted[year + 0.5] = max(found, counted.get(year + 0.5, found))
    # With any count at all, only the assumed start of testing is kept.
    assumed = list(zip(early.times, early.values, strict=True))[: 1 if counted else None]
    counted = {time: (True, rate) for time, rate in assumed} | counted
    curves: dict[str, Curve] = {}
    for counter in COUNTERS:
        is_wanted = counter is Measured.BY_CLINICS
        curve = Curve.through({t: rate * (own == is_wanted) for t, (own, rate) in counted.items()})
        curves |= {
            f"{counter}tests": curve,
            f"latest_{counter}tests": Curve.constant(curve.values[-1]),
        }
    return curves


def _demography(evidence: "Evidence", future: Curve) -> dict[str, Curve]:
    teenagers = evidence.series("population_size", "adults", "15-19")
    points = {t - _YEARS_SINCE_ENTRY: people / _COHORT_YEARS for t, people in teenagers.items()}
    last = max(points)
    later = zip(future.times, future.values, strict=True)
    entrants = Curve.through({**points, **{t: points[last] * by for t, by in later if t > last}})
    curves = {"entrants": entrants, "births": Curve.through(evidence.series("births", "all_ages"))}
    for band in BANDS:
        for sex in SEXES:
            people = Curve.through(evidence.series("population_size", sex, band.published))
            count = float(people(FIRST_YEAR)) * band.share_of_published
            curves[f"first_{band.name}_{sex}"] = Curve.constant(count)
        if band.last_age:
            curves[f"{band.name}_ageing"] = _ageing(entrants, band, band.last_age + 1)
    return curves


def _ageing(entrants: Curve, band: Band, end_age: int) -> Curve:
    """The share of a band that leaves it in a year, from the sizes of its cohorts at 15."""
    first = entrants.times[0]
    growth = np.log(entrants(first + 10) / entrants(first)) / 10

    def cohort(times: Array) -> Array:
        return entrants(times) * np.exp(growth * np.minimum(0, times - first))

    years = np.arange(FIRST_YEAR, entrants.times[-1] + end_age, 2.0)
    since_entry = np.arange(band.first_age, end_age) + 0.5 - BANDS[0].first_age
    members = cohort(years[:, None] - since_entry).sum(axis=1)
    leaving = cohort(years - (end_age - BANDS[0].first_age))
    return Curve.through(dict(zip(years, leaving / members, strict=True)))


def _spending(evidence: "Evidence", assumed: Mapping[str, Curve]) -> dict[str, Curve]:
    history = payer_history(evidence, assumed["early_spending"], assumed["private_share"])
    prices = Curve.through(evidence.series("price_index", "all_ages"))
    curves = {
        payer: Curve.through(
            {t: s.usd * prices.values[-1] / float(prices(t)) for t, s in sums.items()}
        )
        for payer, sums in history.items()
    }
    totals = {t: sum(history[payer][t].usd for payer in PAYERS) for t in history[PAYERS[0]]}
    ended = Curve.through({time + 0.5: usd for time, usd in totals.items()})
    return with_spending(curves, {}) | curves | {"spending_of_year_just_ended": ended}
