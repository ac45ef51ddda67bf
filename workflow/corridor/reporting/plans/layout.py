"""A plan's tables with plain headings and years across, for its workbook, its page and the
shell."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from corridor.catalogue.indicators import INDICATORS
from corridor.catalogue.observations import COUNTRY, PROPORTION
from corridor.catalogue.payers import GLOBAL_FUND, PAYER_BY_NAME
from corridor.catalogue.products import PRODUCT_BY_NAME
from corridor.catalogue.tables.plans import COVERED_BY, SERVICE_LABELS
from corridor.plans.plan import EXTRA, Plan
from corridor.populations.declaration import LABELS
from corridor.reporting.plain_figures import chance, money, rounded

PAYER_NAMES = {
    name: own.label for name, own in (PAYER_BY_NAME | {GLOBAL_FUND.name: GLOBAL_FUND}).items()
}
_TARGETS = {
    "on_art": "On treatment at the year's end",
    "mothers_treated": "Treated in pregnancy",
    "tests": "HIV tests",
    "circumcisions": "Circumcisions",
} | {f"{name}_users": f"Using {own.label}" for name, own in PRODUCT_BY_NAME.items()}
_ITEMS = {
    "drugs": "Antiretroviral drugs",
    "viral_loads": "Viral loads",
    "test_kits": "HIV test kits",
    "starter_packs": "Starter packs for lenacapavir",
} | {name: own.title for name, own in PRODUCT_BY_NAME.items()}
# A first target this far below its last count is pointed out.
_WELL_BELOW = 0.9
# And so is a count this many times the model's figure.
_WELL_ABOVE = 1.5


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def target_name(indicator: str, population: str) -> str:
    return f"{_TARGETS[indicator]}: {LABELS[population]}"


def figure_name(indicator: str, population: str) -> str:
    if indicator in _TARGETS:
        return target_name(indicator, population)
    return f"{INDICATORS[indicator].label}: {LABELS[population]}"


class PlanLayout:
    def __init__(self, plan: Plan, years_shown: int) -> None:
        self.plan, self.about = plan, plan.about
        self.all_years = sorted(set(plan.money["year"]))
        self.years = self.all_years[:years_shown]

    def outcome(self) -> str:
        about = self.about
        if pd.isna(about["chance"]):
            if self.plan.reachable:
                return "The sum is spent in full."
            return f"The sum cannot be spent as it was asked. {about['binds']}"
        found, asked = chance(about["chance"]), f"{100 * about['chance_asked']:g}%"
        if self.plan.reachable:
            return (
                f"It meets its goal with a chance of {found}. With nothing added, the chance is "
                f"{chance(about['chance_with_nothing_added'])}."
            )
        return (
            f"No sum meets this goal with a chance of {asked}. This is the nearest that money "
            f"comes, and its chance is {found}. {about['binds']}"
        )

    def summary(self) -> list[tuple[str, str]]:
        about, span = self.about, f"{self.all_years[0]} to {self.all_years[-1]}"
        gains = {
            f"{what.capitalize()} averted, {span}": (
                f"{rounded(about[f'{what}_averted'])} ({rounded(about[f'{what}_lower'])} to "
                f"{rounded(about[f'{what}_upper'])})"
            )
            for what in ("infections", "deaths")
        }
        price = (
            "No gain"
            if pd.isna(about["icer"])
            else "Saves money"
            if about["icer"] <= 0
            else money(about["icer"])
        )
        return [
            ("Result", self.outcome()),
            ("Money promised", about["funding"].replace("_", " ").capitalize()),
            (f"Extra money, {span}", money(about["extra_kes"], "KES")),
            ("Asked of", capitalised(PAYER_NAMES.get(about["paid_by"], "no payer yet"))),
            *gains.items(),
            ("Cost of a healthy year (DALY)", price),
        ]

    def goals(self) -> pd.DataFrame:
        def shown(row: dict, column: str) -> str:
            return (
                f"{row[column]:.1%}"
                if row["unit"] == PROPORTION
                else f"{row[column]:,.{0 if row[column] > 100 else 2}f}"
            )

        rows = [
            (
                figure_name(row["indicator"], row["population"]),
                str(row["year"]),
                *(shown(row, column) for column in ("wanted", "reached", "with_nothing_added")),
            )
            for row in self.plan.goals.to_dict("records")
        ]
        return pd.DataFrame(
            rows,
            columns=["Goal", "Year", "Wanted", "Reached with that chance", "With nothing added"],
        )

    def extra(self, years: list[int]) -> pd.DataFrame:
        return self._millions(self.plan.extra, "label", "What it buys", years)

    def payers(self, years: list[int]) -> pd.DataFrame:
        names = {name: capitalised(label) for name, label in PAYER_NAMES.items()} | {
            EXTRA: "Still to be found"
        }
        return self._millions(
            self.plan.money.assign(payer=self.plan.money["payer"].map(names)),
            "payer",
            "Payer",
            years,
        )

    def fiscal_years(self) -> pd.DataFrame:
        rows = self.plan.fiscal_years
        return pd.DataFrame(
            {
                "Fiscal year": rows["fiscal_year"],
                "Extra, KES million": rows["extra_kes"] / 1e6,
                "Pledged rise for all health, KES million": rows["pledged_kes"] / 1e6,
            }
        )

    def targets(self, *, by_county: bool) -> pd.DataFrame:
        rows = self._shown(self.plan.targets, by_county=by_county)
        key = ["area", "indicator", "population"]
        table = self._across(rows, key, "value").merge(self.plan.starting_points, on=key)
        start = {"last_counted": "Last count", "counted_year": "Its year"}
        start |= (
            {"divided_by": "Share of the nation from"}
            if by_county
            else {
                "counted_by": "Counted by",
                "official_estimate": "Official estimate",
                "estimate_year": "Estimate's year",
            }
        )
        table["Target, in people"] = [*map(target_name, table["indicator"], table["population"])]
        columns = ["Target, in people", *map(str, self.years), *start.values()]
        return table.rename(columns=start | {"area": "County"})[
            ["County", *columns] if by_county else columns
        ].round(0)

    def quantities(self, *, by_county: bool) -> pd.DataFrame:
        rows = self._shown(self.plan.quantities, by_county=by_county)
        table = pd.DataFrame(
            {
                "County": rows["area"],
                "Item": rows["item"].map(_ITEMS),
                "For": rows["population"].map(LABELS),
                "Unit": rows["unit"],
                "Year": rows["year"],
                "Used": rows["value"],
                "Lower": rows["lower"],
                "Upper": rows["upper"],
                "With the buffer": rows["with_buffer"],
            }
        ).round(0)
        return table if by_county else table.drop(columns="County")

    def gaps(self) -> pd.DataFrame:
        rows = self.plan.gaps[self.plan.gaps["year"].isin(self.years)]
        names = {"service": "Service", "year": "Year", "need": "People in need", "target": "Target"}
        names |= {
            payer: f"Covered by {PAYER_NAMES.get(payer, 'others')}" for payer in COVERED_BY
        } | {"gap": "Gap"}
        rows = rows.sort_values(
            "service", key=lambda own: own.map(list(SERVICE_LABELS).index), kind="stable"
        )
        return (
            rows.assign(service=rows["service"].map(SERVICE_LABELS))
            .rename(columns=names)[list(names.values())]
            .round(0)
        )

    def cautions(self) -> Iterator[str]:
        rows = self._shown(self.plan.targets, by_county=False).drop(columns="last_counted")
        rows = rows[rows["year"] == self.years[0]].merge(self.plan.starting_points)
        for row in rows[rows["value"] < _WELL_BELOW * rows["last_counted"]].itertuples():
            yield (
                f"The first target for '{target_name(row.indicator, row.population)}' is "
                f"{1 - row.value / row.last_counted:.0%} below its count of "
                f"{row.counted_year:.0f}. "
                "Check it against a newer count before you order."
            )

        for row in rows[rows["count_over_model"] > _WELL_ABOVE].itertuples():
            yield (
                f"The last count for '{target_name(row.indicator, row.population)}' is "
                f"{row.count_over_model:.1f} times the model's figure. "
                "The target follows the count, but the money is for the model's figure."
            )

    def _shown(self, rows: pd.DataFrame, *, by_county: bool) -> pd.DataFrame:
        rows = rows[rows["year"].isin(self.years) & ((rows["area"] != COUNTRY) == by_county)]
        return rows.sort_values("area", kind="stable")

    def _across(self, rows: pd.DataFrame, key: list[str], value: str) -> pd.DataFrame:
        return (
            rows.pivot_table(value, key, "year", "sum", sort=False)
            .rename(columns=str)
            .reset_index()
        )

    def _millions(
        self, rows: pd.DataFrame, by: str, heading: str, years: list[int]
    ) -> pd.DataFrame:
        table = (
            rows.groupby([by, "year"], sort=False)["kes"]
            .sum()
            .unstack()
            .reindex(columns=years)
            .fillna(0)
            / 1e6
        )
        table.loc["Total"] = np.sum(table.to_numpy(), axis=0)
        return (
            (table.round(0) + 0)
            .rename(columns=str)
            .rename_axis(index=f"{heading}, KES million", columns=None)
            .reset_index()
        )
