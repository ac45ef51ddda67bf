"""What the wording may ask about one county."""

from functools import cached_property

from corridor.catalogue.areas import counties_in, fixed_groups
from corridor.catalogue.uses import Use
from corridor.config.fields import BASELINE
from corridor.reporting.results import Row, RunResults, records

_MOST_SURVEYS = 3


class Counties:
    """The fit to all evidence, divided among them."""

    def __init__(self, results: RunResults) -> None:
        self.results, settings = results, results.settings
        groups = fixed_groups(settings.county_groups)
        self.at_the_border = counties_in(settings.border_counties, groups)
        self.on_the_corridor = sorted({*self.at_the_border, *groups["corridor"]})

    def baseline(self, county: str, indicator: str, population: str, year: int) -> Row | None:
        return self._baseline.get((county, indicator, population, year))

    def ranked(self, indicator: str, population: str) -> list[str]:
        """From the highest, in the year before the forecast."""
        wanted = indicator, population, self.results.from_year - 1
        rows = (row for key, row in self._baseline.items() if key[1:] == wanted)
        return [row["county"] for row in sorted(rows, key=lambda row: -row["median"])]

    def averted(self, county: str, scenario: str, what: str) -> Row | None:
        return self._averted.get((county, scenario, f"{what}_averted"))

    def most_affected(self, scenario: str) -> list[str]:
        rows = (
            row
            for key, row in self._averted.items()
            if key[1:] == (scenario, "infections_averted") and abs(row["mean"]) >= 0.5
        )
        return [row["county"] for row in sorted(rows, key=lambda row: -abs(row["mean"]))]

    def surveys(self, county: str) -> list[Row]:
        """Of prevalence, the newest first, each with the model's figure for its year if there is
        one."""
        rows = records(
            self.results.observations,
            area=f"{county} county",
            use=Use.COUNTY.value,
            indicator="prevalence",
        )
        return [
            row
            | {
                "median": row["value"],
                "modelled": self.baseline(county, "prevalence", row["population"], row["year"]),
            }
            for row in sorted(rows, key=lambda row: -row["year"])[:_MOST_SURVEYS]
        ]

    @cached_property
    def _baseline(self) -> dict[tuple, Row]:
        rows = self.results.rows("counties/forecast", scenario=BASELINE)
        return {
            (row["county"], row["indicator"], row["population"], row["year"]): row for row in rows
        }

    @cached_property
    def _averted(self) -> dict[tuple, Row]:
        both = self.results.table("counties/impact").merge(
            self.results.table("counties/expected_impact")
        )
        return {(row["county"], row["scenario"], row["indicator"]): row for row in records(both)}
