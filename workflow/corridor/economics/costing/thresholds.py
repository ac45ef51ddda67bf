"""The incidence above which each PrEP product pays, at each price."""

import numpy as np
import pandas as pd

from corridor.calibration.intervals import intervals, with_mean
from corridor.config.schema import Scenario
from corridor.economics.costing.economy import Economy
from corridor.engine.curves import Array
from corridor.engine.declaration import Purchase
from corridor.engine.solver import Observable
from corridor.models.combined.programmes.prep import audiences
from corridor.populations.declaration import DECLARED

# Small, so that these are the next users, who cost least to reach.
_TRIAL_COVERAGE = 0.01


def threshold_users() -> dict[str, tuple[str, str]]:
    """Each group of users, and the population and ages for which the model gives its incidence."""
    key = (n for n, own in DECLARED.items() if own.prep_risk_spread and not own.is_on_corridor)
    return {"young_women": ("women", "15-24")} | {who: (who, "15-49") for who in key}


def threshold_table(economy: Economy) -> pd.DataFrame:
    """Per 1000 person-years. A user's benefit is in proportion to her own risk.

    It counts her lifetime's health and treatment, and those whom she would have infected.
    """
    incidences, rows = _incidences(economy), []
    for name, control in economy.model.controls.items():
        buys = control.buys
        if buys and buys.service == "prep" and buys.users in incidences:
            worth, delivery = _one_more_year(economy, name, buys)
            spread = economy.projector.sets[
                :, list(economy.model.parameters).index(audiences()[buys.users].risk_spread)
            ]
            prices = {
                "break_even_price": worth - delivery,
                "break_even_price_if_aimed": spread * worth - delivery,
            }
            worth = worth / _during(economy, incidences[buys.users])
            solved = np.isfinite(worth)
            today = with_mean(incidences[buys.users][:, 0][solved])
            paid = float(np.median(economy.costing.prices[f"{buys.of}_product"]))
            for price in sorted({*economy.settings.prep_prices, round(paid)}):
                cost = (price + delivery)[solved]
                rows.append(
                    {"users": buys.users, "product": buys.of, "price_usd": price}
                    | intervals(cost / worth[solved])
                    | {"is_todays_price": price == round(paid)}
                    | {f"incidence_{end}": value for end, value in today.items()}
                    # Where the expected net benefit is zero.
                    | {"break_even": cost.mean() / worth[solved].mean()}
                    | {column: own[solved].mean() for column, own in prices.items()}
                )
    return pd.DataFrame(rows)


def _incidences(economy: Economy) -> dict[str, Array]:
    years = economy.projector.years[1:]
    return {
        users: economy.projector.run(
            None, [Observable("incidence", who, y, age) for y in years]
        ).values
        for users, (who, age) in threshold_users().items()
    }


def _during(economy: Economy, yearly: Array) -> Array:
    return economy.costing.present(yearly) / economy.costing.present(np.ones(yearly.shape[1]))


def _one_more_year(economy: Economy, control: str, buys: Purchase) -> tuple[Array, Array]:
    """Its worth for a user of her group's average risk, and its cost without the product."""
    baseline, costing, users = economy.baseline, economy.costing, f"{buys.of}_users"
    usual = baseline.of(users, buys.users) / baseline.of("could_use_prep", buys.users)
    level = min(1, float(np.nanmax(usual)) + _TRIAL_COVERAGE)
    start = economy.projector.settings.from_year
    trajectory = economy.run(Scenario(start_year=start, ramp_years=0, set={control: level}))
    more, saved = costing.treatment_changes(trajectory, baseline, baseline)
    gain = costing.lifetime_dalys(baseline) - costing.lifetime_dalys(trajectory)
    years = costing.present(trajectory.of(users, buys.users) - baseline.of(users, buys.users))
    worth = economy.settings.threshold_usd_per_daly.value * gain + saved - more
    # As the ledger has it: where many use PrEP already, the next is dearer to reach.
    cost = costing.purchases(trajectory, baseline) / years
    return worth / years, cost - costing.prices[f"{buys.of}_product"]
