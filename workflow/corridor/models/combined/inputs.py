"""What the combined model takes from the data tables and from config/assumptions.yaml."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import TYPE_CHECKING

from corridor.engine.curves import Curve
from corridor.engine.declaration import SHARE, Model
from corridor.errors import InputError
from corridor.models._series import continued, head_count, spending_index

if TYPE_CHECKING:
    from corridor.ingest.evidence import Evidence

# People aged 15-19 are 17.5 on average: they turned 15 two and a half years before the count.
_COHORT_YEARS = 5
_YEARS_SINCE_ENTRY = _COHORT_YEARS / 2

_FROM_DATA = (
    "adults",
    "entrants",
    "fsw_per_adult",
    "corridor_fsw_per_adult",
    "corridor_acts",
    "trucker_share_of_clients",
    "condom_use",
    "corridor_condom_use",
    "oral_prep_use",
    "spending_index",
    "last_spending",
    "donor_share",
)
_SHARES_FROM_CONFIG = {
    "stage1_eligible": "Eligible for treatment, first stage",
    "stage2_eligible": "Eligible for treatment, second stage",
    "stage3_eligible": "Eligible for treatment, third stage",
    "circumcision_phase_in": "Reach of the circumcision programme",
}


def declare_inputs(model: Model) -> SimpleNamespace:
    model.assumption("early_spending", "USD", "Spending before the first report")
    model.assumption("early_condom_use", "proportion", "Condom use before the first study", SHARE)
    model.assumption("early_oral_prep_use", "proportion", "Oral PrEP before the first study", SHARE)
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

    condom_use = continued(assumed["early_condom_use"], evidence.series("condom_use", "fsw"))
    oral_use = continued(
        assumed["early_oral_prep_use"], evidence.series("oral_prep_use", "fsw", required=False)
    )
    is_counted = evidence.series("population_size", "fsw", required=False)
    return {
        **assumed,
        "adults": adults,
        "entrants": _entrants(evidence, assumed["future_entrants"]),
        "fsw_per_adult": per_adult("fsw") if is_counted else assumed["uncounted_fsw"],
        "corridor_fsw_per_adult": per_adult("corridor_fsw"),
        "corridor_acts": Curve.through(evidence.series("acts_per_year", "corridor_fsw")),
        "trucker_share_of_clients": Curve.through(
            evidence.series("trucker_share_of_clients", "corridor_fsw")
        ),
        "condom_use": Curve.through(condom_use),
        "corridor_condom_use": Curve.through(
            {**condom_use, **evidence.series("condom_use", "corridor_fsw")}
        ),
        "oral_prep_use": Curve.through(oral_use),
        "spending_index": spending_index(evidence, assumed["early_spending"]),
        "last_spending": Curve.constant(max(evidence.series("spending", "all_ages").items())[1]),
        "donor_share": Curve.constant(_donor_share(evidence)),
    }


def _entrants(evidence: "Evidence", future: Curve) -> Curve:
    teenagers = evidence.series("population_size", "adults", "15-19")
    points = {t - _YEARS_SINCE_ENTRY: people / _COHORT_YEARS for t, people in teenagers.items()}
    last = max(points)
    later = zip(future.times, future.values, strict=True)
    return Curve.through({**points, **{t: points[last] * ratio for t, ratio in later if t > last}})


def _donor_share(evidence: "Evidence") -> float:
    total = evidence.series("spending", "all_ages")
    donors = evidence.series("donor_spending", "all_ages")
    time = max(total.keys() & donors.keys(), default=None)
    if time is None:
        raise InputError(
            "No year in the data has both spending and donor_spending, so the donors' share is "
            "unknown. Add both for one year, in data/programme.csv or data/incoming/."
        )
    if donors[time] > total[time]:
        raise InputError(
            f"donor_spending in {int(time)} is more than spending, which includes it. "
            "Correct one of the two rows; results/observations.csv names their files."
        )
    return donors[time] / total[time]
