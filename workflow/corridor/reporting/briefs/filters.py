"""How the wording shows a figure, as in `{{ plan.extra_kes | kes }}`."""

from collections.abc import Callable, Iterable
from typing import Any

from markupsafe import Markup

from corridor.populations.declaration import LABELS
from corridor.reporting import plain_figures
from corridor.reporting.plain_figures import change_in_words, figure, money, rounded
from corridor.reporting.results import Row


def listed(names: Iterable[str], joiner: str = "and", most: int = 0, others: str = "others") -> str:
    """With `most`, a longer list ends as in 'and 5 others'."""
    names = list(names)
    if most and len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most} {others}"]
    comma = "," if any(" and " in name for name in names) else ""
    return f"{comma} {joiner} ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def _count(number: float) -> str:
    return money(number, "-").removeprefix("- ")


def _ends(row: Row) -> tuple[float, float, float]:
    """A gain or a loss has a mean, and a level a median."""
    return row["mean"] if "mean" in row else row["median"], row["lower"], row["upper"]


def _change(averted: Row, what: str) -> str:
    words = change_in_words(*_ends(averted), what)
    return f"about {words}" if words[0].isdigit() else words


def _change_alone(averted: Row, what: str) -> str:
    return _change(averted, what).partition(" (")[0]


def _change_cell(averted: Row) -> Markup:
    words = change_in_words(*_ends(averted), "").replace("change in ", "change")
    return Markup(words.replace(" (", " // ("))


def _level(row: Row) -> str:
    def shown(value: float) -> str:
        return figure(value, "proportion", 2) if row.get("unit") == "proportion" else rounded(value)

    middle, lower, upper = _ends(row)
    return (
        shown(middle)
        if lower is None or upper is None
        else f"{shown(middle)} ({shown(lower)} to {shown(upper)})"
    )


def _price(icer: float | None) -> str:
    return "no gain" if icer is None else "saves money" if icer <= 0 else rounded(icer)


def _ordinal(rank: int) -> str:
    ending = {1: "st", 2: "nd", 3: "rd"}.get(0 if 10 < rank < 14 else rank % 10, "th")
    return f"{rank}{ending}"


FILTERS: dict[str, Callable[..., Any]] = {
    "rounded": rounded,
    "count": _count,
    "percent": plain_figures.percent,
    "chance": plain_figures.chance,
    "figure": figure,
    "quantity": plain_figures.quantity,
    "kes": lambda amount: money(amount, "KES"),
    "usd": money,
    "short": lambda amount: money(amount, ""),
    "price": _price,
    "level": _level,
    "level_cell": lambda row: Markup(_level(row).replace(" (", " // (")),
    "change": _change,
    "change_alone": _change_alone,
    "change_cell": _change_cell,
    "listed": listed,
    "whole": plain_figures.whole,
    "lookup": lambda key, table: table[key],
    "pair": lambda row, first, second: (row[first], row[second]),
    "ordinal": _ordinal,
    "people": LABELS.__getitem__,
    "capital": lambda text: text[:1].upper() + text[1:],
}
