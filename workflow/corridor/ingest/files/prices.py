"""data/prices.csv: shillings to the dollar, and prices, by year."""

import csv
import io
import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from corridor.base.errors import InputError
from corridor.base.files import read_user_text
from corridor.base.template import template_folder
from corridor.catalogue.observations import COUNTRY
from corridor.config.project import shipped_settings
from corridor.config.schema import DataSettings
from corridor.ingest.files.folder import PRICES, prices_file

# Far outside these, the rate has been typed upside down or for another currency.
POSSIBLE_RATES = (5, 1000)


@dataclass(frozen=True)
class Rate:
    kes_per_usd: float
    source: str


Rates = Mapping[int, Rate]


def exchange_rates(settings: DataSettings | None = None) -> Rates:
    """With no settings, those that ship."""
    if settings is None:
        settings = DataSettings.model_validate(shipped_settings()["data"])
    own = prices_file(settings)
    path = own.path if own else template_folder() / "data" / PRICES
    assumed = settings.assumed_kes_per_usd.items()
    rates = {year: Rate(rate, "assumed in `data.assumed_kes_per_usd`") for year, rate in assumed}
    for year, rate in read_prices(path, "kes_per_usd").items():
        if not POSSIBLE_RATES[0] < rate < POSSIBLE_RATES[1]:
            raise InputError(
                f"{path}: {rate:g} is not the shillings to a dollar in {year}. Mend it."
            )
        rates[year] = Rate(rate, f"from {PRICES}")
    return rates


def price_index_rows(settings: DataSettings, to_year: int = 0) -> list[dict[str, Any]]:
    """US prices as observations, so that they reach the model as its other inputs do.

    Where the table stops short of `to_year`, they go on at the assumed rate.
    """
    file = prices_file(settings)
    prices = read_prices(file.path, "us_gdp_deflator") if file else {}
    last = max(prices, default=to_year)
    for year in range(last + 1, to_year + 1):
        prices[year] = round(prices[year - 1] * (1 + settings.assumed_us_inflation), 3)
    about = {"indicator": "price_index", "population": "all_ages", "age": "all", "area": COUNTRY}
    about |= {"unit": "index", "source": "US GDP deflator", "note": "", "excluded": ""}
    return [
        about
        | {"year": year, "value": index, "release": str(max(prices) + 1), "is_excerpt": False}
        | ({"source": "Assumed in data.assumed_us_inflation"} if year > last else {})
        | dict.fromkeys(("file", "place"), file and file.name)
        for year, index in prices.items()
    ]


def read_prices(path: Path, column: str) -> dict[int, float]:
    rows = csv.DictReader(io.StringIO(read_user_text(path), newline=None))
    try:
        prices = {int(row["year"]): float(row[column]) for row in rows if row[column]}
        if not all(0 < price < math.inf for price in prices.values()):
            raise ValueError
    except (ValueError, KeyError, TypeError, csv.Error) as error:
        raise InputError(
            f"{path}, row {rows.line_num}: it must be comma-separated, with plain positive numbers "
            f"under year and {column}."
        ) from error
    return prices
