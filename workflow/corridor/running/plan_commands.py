"""`corridor plan` and `corridor allocate`: from what was typed to what is printed."""

import re
from pathlib import Path
from typing import Any

from corridor.base.errors import InputError
from corridor.base.files import read_json, write_csv
from corridor.base.plugins import load_plugins
from corridor.catalogue.observations import COUNTRY
from corridor.config.plans import BY, SUM
from corridor.release.damage import whole_release
from corridor.release.layout import MANIFEST
from corridor.release.planning import Planning, known_county
from corridor.running.plan_text import plan_text, sum_text, supply_text

_AMOUNT = re.compile(
    r"(?:kes|ksh)?\s*(-?(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?(?:e\d+)?)\s*(%|m|million|bn?|billion)?"
)
_SCALES = {"": 1, "%": 0.01, "m": 1e6, "b": 1e9}


def amount(text: str) -> float:
    if not (found := _AMOUNT.fullmatch(text.strip().casefold())):
        raise InputError(
            f"'{text}' is not an amount. Write it as 100000000, 100,000,000 or '100 million'."
        )
    return float(found[1].replace(",", "")) * _SCALES[(found[2] or "")[:1]]


def plan_command(
    release: str, name: str, goals: list[str], changes: dict[str, Any], out: Path | None
) -> str:
    planning = _opened(release)
    stated = {
        key.strip(): amount(value)
        for key, sign, value in (own.partition("=") for own in goals)
        if sign
    }
    named = [own for own in goals if "=" not in own]
    if named and len(goals) > 1:
        raise InputError(
            f"'{named[0]}' is a goal by itself. Otherwise write --goal {BY}=2030 --goal "
            f"know_status=0.95, or --goal {SUM}=5bn."
        )
    changes = {
        key: value
        for key, value in (changes | {"goal": named[0] if named else stated or None}).items()
        if value is not None
    }
    if not name and not changes:
        return (
            f"Name one of this release's plans ({', '.join(planning.config.plans)}), or give a "
            "--goal."
        )
    if changes:
        load_plugins(planning.config.plugins)
    plan, settings = planning.plan(name or "custom", changes), planning.config.planning
    if out:
        from corridor.reporting.plans.workbook import write_plan_workbook

        write_plan_workbook(plan, settings, f"corridor, from release {planning.release.name}.", out)
    return plan_text(plan, settings.years_shown)


def allocate_command(
    release: str, typed: str, county: str | None, product: str | None, out: Path | None
) -> str:
    if county and product:
        raise InputError("A stock is divided among all the counties. Leave out --county.")
    planning = _opened(release)
    if product:
        table = planning.allocate_supply(product, amount(typed))
        text = supply_text(table, product)
    else:
        table, steps = planning.allocate(amount(typed), county), planning.steps(county)
        good = (
            steps.good_value_ends(planning.curves.judge.usd_per_daly)
            * planning.config.costs.kes_per_usd.value
        )
        text = sum_text(table, steps, good, known_county(county) if county else COUNTRY)
    if out:
        write_csv(out, table)
    return text


def _opened(release: str) -> Planning:
    folder = whole_release(release)
    return Planning(folder, read_json(folder / MANIFEST))
