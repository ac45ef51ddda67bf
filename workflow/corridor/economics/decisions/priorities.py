"""Every programme's curve in small steps, in order of value. Any budget is read from this."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.optimize import brentq

from corridor.counties.shares import Shares
from corridor.economics.costing.gains import Gains
from corridor.economics.decisions.responses import Response
from corridor.economics.decisions.verdicts import Judge
from corridor.engine.curves import Array

# In USD a year, where a programme's steps end. Small steps let no seed move much of a budget.
_LADDER = np.r_[1e5, np.arange(0.25e6, 5e6, 0.25e6), 5e6 * 1.15 ** np.arange(50)]


@dataclass(frozen=True)
class Steps:
    """Each array has a row for each step, the best first. For a cut, the least harmful is first."""

    responses: Sequence[Response]
    objective: str
    # Its place in `responses`.
    programme: NDArray[np.intp]
    # Where it ends.
    scale_up: Array
    usd: Array
    people: Array
    gains: Gains

    @classmethod
    def of(cls, responses: Sequence[Response], objective: str = "dalys") -> "Steps":
        parts = [_steps_of(own, objective) for own in responses]
        programme = np.repeat(np.arange(len(parts)), [len(part[0]) for part in parts])
        scale_up, usd, people = (np.concatenate([part[at] for part in parts]) for at in range(3))
        gains = Gains(*np.concatenate([np.array(part[3]) for part in parts], axis=1))
        return cls(responses, objective, programme, scale_up, usd, people, gains)._in_order()

    def in_county(self, shares: Shares, county: int) -> "Steps":
        """The same steps, with that county's share of each one's cost and of its gain."""
        draws = self.gains.dalys.shape[1]
        weights = np.array(
            [
                [shares.of(name, draws)[:, county] for name in own.county_weights]
                or np.zeros((3, draws))
                for own in self.responses
            ]
        )[self.programme]
        services, infections, health = weights.swapaxes(0, 1)
        part = services.mean(axis=1)
        own = replace(
            self,
            usd=self.usd * part,
            people=self.people * part,
            gains=self.gains.shared(services, health, infections),
        )
        # A programme for truckers has nobody to reach off the corridor.
        return own._picked(np.flatnonzero(part > 0))._in_order()

    def up_to(self, scale_ups: Array) -> "Steps":
        """Without the steps that end past each programme's own scale-up."""
        return self._picked(np.flatnonzero(self.scale_up <= scale_ups[self.programme] + 1e-9))

    def taken(self, usd: float) -> Array:
        """The share of each step that this yearly sum pays for."""
        return np.clip((usd - np.cumsum(self.usd)) / self.usd + 1, 0, 1)

    def split(self, usd: float) -> Array:
        """USD a year for each of `responses`."""
        return np.bincount(self.programme, self.taken(usd) * self.usd, len(self.responses)).astype(
            float
        )

    def gains_of(self, taken: Array) -> Gains:
        """With each programme as if on its own."""
        return self.gains.map(lambda by_step: taken @ by_step)

    def good_value_ends(self, usd_per_daly: float) -> float:
        """The yearly sum past which the next step is not expected to pay."""
        dalys, cost = self.gains.dalys.mean(axis=1), self.gains.net_cost.mean(axis=1)
        return float(self.usd @ np.cumprod((dalys > 0) & (usd_per_daly * dalys > cost)))

    def table(self, judge: Judge) -> pd.DataFrame:
        rows = []
        for step, at in enumerate(self.programme):
            own = self.responses[at]
            about: dict[str, Any] = {
                "programme": own.programme,
                "label": own.label,
                "control": own.control,
            }
            about["level"] = float(own.level(self.scale_up[step]))
            gains = self.gains.map(lambda by_step, step=step: by_step[step])  # type: ignore[misc]
            rows.append(about | judge(gains, is_new=not own.is_cut)._asdict())
        return pd.DataFrame(rows).assign(
            rank=np.arange(1, len(rows) + 1),
            usd_per_year=self.usd,
            cumulative_usd_per_year=np.cumsum(self.usd),
            people_reached=self.people,
        )

    def _in_order(self) -> "Steps":
        is_cut = bool(self.responses) and self.responses[0].is_cut
        price = _price(
            self.gains.map(lambda by_step: by_step.mean(axis=1)), self.usd, self.objective, is_cut
        )
        for at in range(len(self.responses)):
            # No step may come before the one below it.
            own = np.flatnonzero(self.programme == at)
            own = own[np.argsort(self.scale_up[own])]
            price[own] = np.maximum.accumulate(price[own])
        return self._picked(np.lexsort([self.scale_up, price]))

    def _picked(self, rows: NDArray[np.intp]) -> "Steps":
        arrays = {
            name: getattr(self, name)[rows] for name in ("programme", "scale_up", "usd", "people")
        }
        return replace(self, **arrays, gains=self.gains.map(lambda by_step: by_step[rows]))


def controls_for(responses: Sequence[Response], money: Array) -> dict[str, float]:
    bought = [(own, usd) for own, usd in zip(responses, money, strict=True) if usd > 0]
    scale_ups = {own.control: own.scale_up_for(usd) for own, usd in bought}
    for users in {own.users for own, _ in bought if own.product and not own.is_cut}:
        sharing = [(own, usd) for own, usd in bought if own.product and own.users == users]
        if len(sharing) > 1:
            scale_ups |= _shared_scale_ups(sharing)
    return {own.control: float(own.level(scale_ups[own.control])) for own, _ in bought}


def _shared_scale_ups(sharing: Sequence[tuple[Response, float]]) -> dict[str, Array]:
    """PrEP's products reach the same people, so each user costs what their joint coverage does."""
    ranges = np.array([own.limit - own.usual for own, _ in sharing])

    def bought(coverage: float) -> Array:
        reached = np.clip(coverage / ranges, 1e-6, 1)
        pairs = zip(sharing, reached, strict=True)
        return np.array([usd * at / own.money_at(at) for (own, usd), at in pairs])

    coverage = brentq(lambda own: bought(own) @ ranges - own, 0, 10 * len(sharing))
    # Money beyond the widest coverage allowed buys nothing.
    found = bought(coverage) * ranges.max() / max(coverage, ranges.max())
    return {own.control: at for (own, _), at in zip(sharing, np.minimum(found, 1), strict=True)}


def gains_for(responses: Sequence[Response], money: Array) -> Gains:
    """With each programme as if on its own."""
    pairs = zip(responses, money, strict=True)
    return Gains(*np.sum([own.gains_at(own.scale_up_for(usd)) for own, usd in pairs], axis=0))


def _price(means: Gains, usd: Array, objective: str, is_cut: bool) -> Array:
    """What ranks a step, lowest first: its ICER, or its money for each infection averted.

    A cut is ranked by the harm that it does for each dollar that it frees.
    """
    cost, gain = (means.net_cost, means.dalys) if objective == "dalys" else (usd, means.infections)
    if is_cut:
        return -gain / usd
    return np.divide(cost, gain, out=np.full(len(usd), np.inf), where=gain > 0)


def _steps_of(response: Response, objective: str) -> tuple[Array, Array, Array, Gains]:
    """Where a later step is the better buy, the two go together."""
    money = np.r_[
        0, _LADDER[: np.searchsorted(_LADDER, 0.95 * response.most_money)], response.most_money
    ]
    scale_ups = response.scale_up_for(money)
    totals = response.gains_at(scale_ups)
    means, ends = np.array(totals).mean(axis=2), [0]

    def price(start: int, end: int) -> float:
        step = Gains(*(means[:, [end]] - means[:, [start]]))
        return _price(step, money[[end]] - money[start], objective, response.is_cut)[0]

    for end in range(1, len(money)):
        while len(ends) > 1 and price(ends[-1], end) < price(ends[-2], ends[-1]):
            ends.pop()
        ends.append(end)
    people = np.diff(response.people_at(scale_ups[ends]))
    return (
        scale_ups[ends[1:]],
        np.diff(money[ends]),
        people,
        totals.map(lambda own: np.diff(own[ends], axis=0)),
    )
