"""Constants that earlier releases had. Those that a declaration now holds are read from it."""

from corridor.calibration.jobs import STAGE as FIT
from corridor.catalogue import indicators
from corridor.catalogue.uses import Reason
from corridor.config.readings import making_up
from corridor.counties.jobs import STAGE as COUNTIES
from corridor.economics.jobs import STAGE as COST
from corridor.economics.what_if.sliders import sliders_by_heading
from corridor.ingest.jobs import STAGE as DATA
from corridor.models.combined.programmes import PROGRAMMES
from corridor.papers.jobs import STAGE as PAPERS
from corridor.populations import kenya
from corridor.reporting.jobs import LAST_STAGE as PUBLISH
from corridor.reporting.jobs import STAGE as REPORT
from corridor.running.registry import JOBS
from corridor.validation.jobs import STAGE as CHECK

__all__ = ["CHECK", "COST", "COUNTIES", "DATA", "FIT", "PAPERS", "PUBLISH", "REPORT"]

FORECAST = JOBS["forecast"].stage
UNIT_COSTS = {"art": "USD per person-year"} | {
    name: unit for own in PROGRAMMES.values() for name, unit in own.unit_costs.items()
}
LINES = {
    "treatment": "Treatment",
    **{name: programme.label for name, programme in PROGRAMMES.items()},
    "unexplained": "Not explained by unit costs",
}
GROUPS = sliders_by_heading()
INDICATORS = {name: indicator.label for name, indicator in indicators.INDICATORS.items()}
PLEDGES = tuple(name for name, indicator in indicators.INDICATORS.items() if indicator.is_pledge)
SEX_WORKERS = tuple(kenya.SEX_WORKERS.group_names)
MAKING_UP, SET_ASIDE = making_up(""), Reason.SET_ASIDE.format("")
NOT_NATIONAL, LEFT_OUT = Reason.NOT_NATIONAL.value, Reason.LEFT_OUT.format("").strip()
USERS = {
    "young_women": ("women", "15-24"),
    **{who: (who, "15-49") for who in ("fsw", "msm", "pwid")},
}
SEARCHES = {
    "women": ("women_treatment_scale", "other women", "kappa_women"),
    "men": ("men_treatment_scale", "other men", "kappa_men"),
    "fsw": ("fsw_treatment_scale", "sex workers", "kappa_fsw"),
    "truckers": ("trucker_treatment_scale", "truckers", "kappa_men"),
}
REST = "rest"
ORDER_VARIABLE = "CORRIDOR_ORDER"
Bands = dict[tuple[str, str], list[int]]
