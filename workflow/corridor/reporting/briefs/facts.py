"""What the wording may ask of a run. It chooses rows, and works out no result of its own."""

from functools import cached_property

from corridor.base.files import read_json
from corridor.catalogue.observations import COUNTRY
from corridor.catalogue.payers import DONORS, GLOBAL_FUND
from corridor.config.fields import BASELINE, PACKAGE
from corridor.config.futures import BUILT_IN, CENTRAL, MEASURED_ONLY, POOLED
from corridor.config.project import shipped_settings
from corridor.config.readings import CLEAR_STANDARD_ERRORS, FUND, KEEP, PILOT, REVIEW
from corridor.populations.declaration import national_only
from corridor.reporting.results import Row, RunResults

# A lever hardly matters if, in every future, no option is expected to move this share of all the
# infections to come.
_HARDLY = 0.01
# A step of a plan is named if it takes this share of its money.
_WORTH_NAMING = 0.05


class Facts:
    """Every gain, harm and verdict here is from `pooled`."""

    def __init__(self, results: RunResults) -> None:
        self.results, self.settings = results, results.settings
        self.rows, self.row = results.rows, results.row
        self.first_year, self.last_year = results.from_year, results.to_year
        self.years = list(range(self.first_year, self.last_year + 1))[
            : self.settings.planning.years_shown
        ]
        self.threshold = self.settings.costs.threshold_usd_per_daly.value
        self.kes_per_usd = self.settings.costs.kes_per_usd.value
        self.goal = read_json(results.folder / "goal.json")
        self.has_second_fit = MEASURED_ONLY in set(results.table("futures")["future"])

    @cached_property
    def options(self) -> dict[str, Row]:
        """Each scenario, with its verdict. One that `exists` is a loss, and keeping it is
        judged."""
        details = {row["scenario"]: row for row in self.rows("verdict_details")}
        pooled = {
            (row["scenario"], row["indicator"]): row for row in self.rows("futures", future=POOLED)
        }
        found = {}
        for row in self.rows("verdicts"):
            name, exists = row["scenario"], row["verdict"] in (KEEP, REVIEW)
            about = self.results.scenarios[name]
            points = [
                _for_keeping(own) if exists else own
                for own in self.rows("tipping_points", scenario=name)
            ]
            found[name] = (
                about
                | row
                | details[name]
                | {"name": name, "exists": exists, "tipping_points": points}
            )
            found[name] |= {
                what: pooled[name, f"{what}_averted"] for what in ("infections", "deaths")
            }
        return found

    def of_lever(self, *levers: str) -> list[Row]:
        """Those that someone can choose, or that a user added: first the losses, then the best
        buys."""
        shipped = shipped_settings()["scenarios"].get(self.settings.costs.model, {})
        own = (
            o
            for name, o in self.options.items()
            if o["lever"] in levers and (o["is_a_choice"] or name not in shipped)
        )
        return sorted(own, key=lambda o: (not o["exists"], _price(o)))

    def shortlist(self, options: list[Row], most: int) -> list[Row]:
        """So many of the first losses and of the best buys, with each brief's lead and all the
        user's own."""
        shipped = shipped_settings()["scenarios"].get(self.settings.costs.model, {})
        first = [
            o["name"]
            for exists in (True, False)
            for o in [o for o in options if o["exists"] == exists][:most]
        ]
        kept = {*first, *self.settings.briefs.headlines.values()}
        return [o for o in options if o["name"] in kept or o["name"] not in shipped]

    def other_levers(self, *levers: str) -> list[str]:
        return [lever for lever in (*self.results.levers, PACKAGE) if lever not in levers]

    def lead(self, lever: str) -> Row | None:
        own = [o for o in self.options.values() if o["lever"] == lever]
        named = (o for o in own if o["name"] == self.settings.briefs.headlines.get(lever))
        return next(named, max(own, key=lambda o: abs(o["infections"]["mean"]), default=None))

    def keeping(self, control: str) -> Row | None:
        """The national scenario that does most harm by that control alone. Its verdict is on
        keeping the service."""
        own = (
            o
            for o in self.options.values()
            if o["exists"] and list(o["set"]) == [control] and o["counties"] is None
        )
        return min(own, key=lambda o: o["dalys_averted"], default=None)

    @cached_property
    def programmes(self) -> list[Row]:
        """New money for each, the best first."""
        controls = {row["programme"]: row["control"] for row in self.rows("allocation")}
        return [
            row
            | {
                "service": self.results.controls.get(controls.get(row["programme"], ""), {}).get(
                    "service"
                ),
                "tipping_points": self.rows("programme_tipping_points", programme=row["programme"]),
                "is_national": row["serves"] in national_only(),
            }
            for row in self.rows("programme_verdicts")
        ]

    def programme(self, name: str) -> Row | None:
        return next((own for own in self.programmes if own["programme"] == name), None)

    def counties_where(self, programme: str, *verdicts: str) -> list[str]:
        """By default, where its next money is to be funded or piloted. The best is first."""
        # A county's own brief judges all its good steps as one, and the nation's must agree.
        advised = self.rows("counties/own_sums", programme=programme, verdict=[FUND, PILOT])
        own = {row["county"]: row["verdict"] for row in advised}
        rows = self.rows("counties/verdicts", programme=programme, question="add")
        return [
            row["county"]
            for row in sorted(rows, key=_price)
            if own.get(row["county"], row["verdict"]) in (verdicts or (FUND, PILOT))
        ]

    @cached_property
    def plans(self) -> dict[str, Row]:
        return {row["plan"]: self._plan(row) for row in self.rows("plans/plans")}

    def plan(self, name: str) -> Row | None:
        """Only if it meets its goal."""
        found = self.plans.get(name)
        return found if found and found["reachable"] else None

    def _plan(self, row: Row) -> Row:
        name = row["plan"]
        about = row | (self.row("plans/details", plan=name) or {})
        fiscal = self.rows("plans/fiscal_years", plan=name)[: len(self.years) + 1]
        extra = self.results.table("plans/extra")
        bought = (
            extra[extra["plan"] == name]
            .groupby("programme")["kes"]
            .sum()
            .sort_values(ascending=False)
        )
        return about | {
            "fiscal_years": fiscal,
            # The first fiscal year that lies wholly within the forecast.
            "first": fiscal[1],
            "last": fiscal[-1],
            "buys": list(bought.index[bought > _WORTH_NAMING * row["extra_kes"]]),
            "goals": self.rows("plans/goals", plan=name),
            "with_nothing_added": self.options.get(about["funding"]),
            **{
                what: {
                    "mean": row[f"{what}_averted"],
                    "lower": about[f"{what}_lower"],
                    "upper": about[f"{what}_upper"],
                }
                for what in ("infections", "deaths")
            },
        }

    def from_donors(self, plan: Row, fiscal_year: str) -> float:
        """The shillings that they have promised, with each calendar year's spent evenly."""
        first = int(fiscal_year[:4])
        years = [first, min(first + 1, self.last_year)]
        payers = [*DONORS, GLOBAL_FUND.name]
        rows = (
            row
            for year in years
            for row in self.rows("plans/money", plan=plan["plan"], year=year, payer=payers)
        )
        return sum(row["kes"] for row in rows) / 2

    def targets(self, plan: Row, area: str = COUNTRY) -> dict[tuple[str, str], Row]:
        """By indicator and population: where each starts, and its rows `by_year`."""
        found: dict[tuple[str, str], Row] = {
            (row["indicator"], row["population"]): row | {"by_year": []}
            for row in self.rows("plans/starting_points", area=area)
        }
        for row in self.rows("plans/targets", area=area, plan=plan["plan"], year=self.years):
            found[row["indicator"], row["population"]]["by_year"].append(row)
        return {key: own for key, own in found.items() if own["by_year"]}

    def baseline(
        self, indicator: str, population: str = "all_ages", year: int | None = None
    ) -> Row | None:
        """On the fit to all evidence; by default in the year before the forecast."""
        key = indicator, population, year or self.first_year - 1
        return self._baseline.get(key)

    @cached_property
    def _baseline(self) -> dict[tuple[str, str, int], Row]:
        return {
            (row["indicator"], row["population"], row["year"]): row
            for row in self.rows("forecast", scenario=BASELINE)
        }

    def hardly_matters(self, lever: str) -> bool:
        years = range(self.first_year, self.last_year + 1)
        to_come = sum(
            self._baseline["new_infections", "all_ages", year]["median"] for year in years
        )
        rows = self.rows(
            "futures",
            scenario=[o["name"] for o in self.of_lever(lever)],
            indicator="infections_averted",
        )
        ends = [abs(row["mean"]) for row in rows]
        return max(ends, default=0) < _HARDLY * to_come

    def in_each_future(self, option: Row) -> list[Row]:
        """The stress tests: its deaths, and its price, in each named future."""
        labels = {name: own.label for name, own in self.settings.futures.items()}
        labels |= {MEASURED_ONLY: BUILT_IN[MEASURED_ONLY].label} if self.has_second_fit else {}
        rows = {
            (row["future"], row["indicator"]): row
            for row in self.rows("futures", scenario=option["name"])
        }
        found: list[Row] = []
        for name, label in labels.items():
            dalys, cost = (rows[name, what]["mean"] for what in ("dalys_averted", "net_cost"))
            own = {
                "label": label,
                "icer": cost / dalys if dalys and (dalys < 0) == option["exists"] else None,
            }
            own |= {what: rows[name, f"{what}_averted"] for what in ("infections", "deaths")}
            # A future that this option does not feel says nothing.
            if name == CENTRAL or any(
                rows[name, what]["mean"] != rows[CENTRAL, what]["mean"]
                for what in ("dalys_averted", "net_cost")
            ):
                found.append(own)
        return found

    def studies(self, decision: str) -> list[Row]:
        """Those whose worth stands clear of noise, the greatest first."""
        known = self.settings.costs.studies
        rows = self.rows("information", decision=decision, inputs=list(known))
        clear = (
            row | {"label": known[row["inputs"]].label}
            for row in rows
            if row["usd"] > CLEAR_STANDARD_ERRORS * row["standard_error"]
        )
        return sorted(clear, key=lambda row: -row["usd"])


def _price(row: Row) -> float:
    return float("inf") if row["icer"] is None else row["icer"]


def _for_keeping(point: Row) -> Row:
    return point | {"pays_when": "below" if point["pays_when"] == "above" else "above"}
