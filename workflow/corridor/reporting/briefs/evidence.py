"""What the wording may ask about the data and the fit."""

from collections.abc import Sequence

from corridor.catalogue.uses import Reason, Use
from corridor.config.cross_checks import Quoted
from corridor.config.readings import ESTIMATES, OLDER_RELEASE
from corridor.populations.declaration import (
    DECLARED,
    KEY_POPULATIONS,
    national_only,
    on_corridor,
    own_steps,
)
from corridor.reporting.results import Row, RunResults, records

# They inform the model, which gives no figure of its own for them.
_BEHAVIOUR = ("acts_per_year", "condom_use")


class Evidence:
    def __init__(self, results: RunResults) -> None:
        self.results, self.settings = results, results.settings
        rows = results.observations
        self.used = rows[rows["use"] != Use.UNUSED]
        self.leaves_data_out = bool((rows["reason"] == Reason.LEFT_OUT.name.lower()).any())
        targets = rows[rows["use"] == Use.TARGET].sort_values("year")
        is_estimate = targets["source"].isin(self.settings.estimate_sources)
        self.newest_estimate, self.newest_measurement = (
            next(iter(records(own.tail(1))), None)
            for own in (targets[is_estimate], targets[~is_estimate])
        )
        kinds = results.table("fit")["kind"]
        self.fitted, self.estimates = len(kinds), int(kinds.isin(ESTIMATES).sum())
        self.national_groups, self.corridor_groups = (
            national_only(),
            {who: DECLARED[who].as_people for who in on_corridor()},
        )
        self.key_populations = list(KEY_POPULATIONS)
        self.other_groups = [
            who for who in KEY_POPULATIONS if who not in ("fsw", *on_corridor(), *national_only())
        ]
        scores = (
            results.rows("backtest_scores", test=OLDER_RELEASE, indicator="all")
            if self.settings.has_backtests
            else []
        )
        # By method. Only the test with no hindsight, since one within a release flatters the model.
        self.errors = {row["method"]: row["mean_absolute_log_error"] for row in scores}

    def latest(
        self, indicator: str, populations: Sequence[str] = ("adults", "all_ages")
    ) -> Row | None:
        """Of a year's rows, the one for the most people."""
        rows = records(
            self.used.sort_values(["year", "value"]),
            indicator=indicator,
            population=list(populations),
        )
        return rows[-1] if rows else None

    def checks(self, sentence: Quoted) -> list[Row]:
        named = [name for name, own in self.settings.quoted_checks.items() if own == sentence]
        return (
            self.results.rows("cross_checks", check=named) if self.settings.has_cross_checks else []
        )

    def inputs_of_national_groups(self) -> list[Row]:
        own = [
            parameter.name for who in national_only() for parameter in DECLARED[who].all_parameters
        ]
        return self.results.rows(
            "parameters",
            parameter=own + [step for who in national_only() for step in own_steps(who)],
        )

    def on_the_corridor(self) -> list[Row]:
        """The newest figure of each kind."""
        rows, shown = self.used, {*self.results.table("forecast")["indicator"], *_BEHAVIOUR}
        rows = rows[
            rows["population"].isin(on_corridor())
            & rows["indicator"].isin(shown)
            & rows["value"].notna()
        ]
        rows = rows[
            rows["year"] == rows.groupby(["population", "indicator"])["year"].transform("max")
        ]
        return records(rows.sort_values(["population", "indicator"], ascending=[False, True]))

    def counties_with(self, indicator: str) -> list[str]:
        rows = records(self.results.observations, indicator=indicator)
        return sorted({row["area"].removesuffix(" county") for row in rows})
