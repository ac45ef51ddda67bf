"""How earlier releases' briefs ranked options. `Findings.value` gives one."""

from typing import Any, NamedTuple

from corridor.config.readings import HELPS, SAVES


class Value(NamedTuple):
    reading: str
    icer: float
    # Only its sign counts, except among options of one table that are all good value.
    net_benefit: float

    @classmethod
    def of_county_buy(cls, row: dict[str, Any]) -> "Value":
        return cls(row["expected_reading"], row["icer"], row["net_benefit_per_usd_mean"])

    @property
    def saves(self) -> bool:
        return self.reading == SAVES

    @property
    def helps(self) -> bool:
        return self.reading in (HELPS, SAVES)

    @property
    def pays(self) -> bool:
        """A cut can have a positive net benefit, but harm is never called good value."""
        return self.helps and self.net_benefit > 0

    @property
    def rank(self) -> tuple[int, float]:
        """Lowest is best: what saves money, what pays, what is nearest to paying, then the rest."""
        if self.pays:
            return (0 if self.saves else 1), -self.net_benefit
        return (2, self.icer) if self.helps else (3, 0)
