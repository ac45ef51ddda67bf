"""What `corridor plan` and `corridor allocate` print."""

import textwrap

import pandas as pd

from corridor.catalogue.observations import COUNTRY
from corridor.config.readings import NOT_NOW
from corridor.economics.decisions.priorities import Steps
from corridor.economics.decisions.sums import UNPLACED
from corridor.plans.plan import Plan
from corridor.populations.declaration import LABELS
from corridor.reporting.plain_figures import money, rounded, whole
from corridor.reporting.plans.layout import PlanLayout, capitalised

_WIDTH = 100
_PLACES_NAMED = 3


def plan_text(plan: Plan, years_shown: int) -> str:
    own = PlanLayout(plan, years_shown)
    lines = "\n".join(_wrapped(f"{topic}: {text}") for topic, text in own.summary())
    targets = own.targets(by_county=False).iloc[:, : len(own.years) + 2]
    tables = (own.goals(), own.extra(own.years), own.fiscal_years().head(years_shown + 1), targets)
    return "\n\n".join(
        [
            plan.about["label"],
            lines,
            *(_table(table) for table in tables if len(table)),
            *map(_wrapped, own.cautions()),
        ]
    )


def sum_text(table: pd.DataFrame, steps: Steps, good_kes: float, place: str) -> str:
    labels = {own.programme: own.label for own in steps.responses} | {
        UNPLACED: "More than the programmes can use"
    }
    shown = pd.DataFrame(
        {
            "Programme": table["programme"].map(labels),
            "KES million": (table["kes_per_year"] / 1e6).map("{:,.1f}".format),
            "People a year": table["people_reached"].map(rounded),
            "DALYs averted": table["dalys_averted"].map(rounded),
            "USD a DALY": [
                rounded(icer) if icer > 0 else "saves" if icer <= 0 else ""
                for icer in table["icer"]
            ],
            "Verdict": table["verdict"],
        }
    )
    lines = [
        f"Good value ends at {money(good_kes, 'KES')} a year."
        if good_kes
        else "No new spending here is expected to be good value."
    ]
    if (table["verdict"] == NOT_NOW).any():
        lines.append(
            "Rows marked 'not now' are the best of what is left. If donors are withdrawing, "
            "keeping treatment comes first: see `corridor plan keep_treatment`."
        )
    if place != COUNTRY:
        lines.append(
            "This uses the county's own suppression, testing and circumcision. Its new infections "
            "and its costs are not measured, so the data say little about how counties differ."
        )
    heading = f"{money(table['kes_per_year'].sum(), 'KES')} more each year in {place}"
    return "\n\n".join([heading, _table(shown), _wrapped(" ".join(lines))])


def supply_text(table: pd.DataFrame, product: str) -> str:
    rows = []
    for who, own in table.groupby("population", sort=False):
        places = own.sort_values("person_years", ascending=False)
        where = ", ".join(places["area"].head(_PLACES_NAMED))
        if len(places) > _PLACES_NAMED:
            where += f" and {len(places) - _PLACES_NAMED} more"
        label = "More than the programmes can use" if who == UNPLACED else capitalised(LABELS[who])
        rows.append(
            (label, own["person_years"].sum(), rounded(own["infections_averted"].sum()), where)
        )
    shown = pd.DataFrame(rows, columns=["Who", "Person-years", "Infections averted", "Where"])
    heading = (
        f"{table['person_years'].sum():,.0f} person-years of {product}, where they avert most "
        "infections"
    )
    return "\n\n".join([heading, _table(shown), "For every county's row, add --out FILE.csv."])


def _table(table: pd.DataFrame) -> str:
    columns = [[heading, *map(whole, table[heading])] for heading in table]
    padded = [
        [
            text.rjust(max(map(len, own)))
            if any(text[:1].isdigit() for text in own[1:])
            else text.ljust(max(map(len, own)))
            for text in own
        ]
        for own in columns
    ]
    return "\n".join("  ".join(row).rstrip() for row in zip(*padded, strict=True))


def _wrapped(text: str) -> str:
    return textwrap.fill(text, _WIDTH, subsequent_indent="  ")
