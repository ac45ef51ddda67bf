"""What each payer spent in each year, and how well that is known."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from corridor.engine.curves import Curve
from corridor.errors import InputError

if TYPE_CHECKING:
    from corridor.ingest.evidence import Evidence

DONORS, DOMESTIC = ("united_states", "other_donors"), ("government", "private")
PAYERS = (*DOMESTIC, *DONORS)
REPORTED, PLANNED = "reported", "a plan or a press report"
DERIVED, ASSUMED = "what is left of a reported total", "assumed"
_OWN_SERIES = {
    "government": ("government_spending", REPORTED),
    "private": ("private_spending", REPORTED),
    "united_states": ("us_disbursements", REPORTED),
    "other_donors": ("planned_other_donor_spending", PLANNED),
}


class Sum(NamedTuple):
    usd: float
    evidence: str


Known = dict[str, dict[float, Sum]]


def payer_history(evidence: "Evidence", early: Curve, private_share: Curve) -> Known:
    """By payer and mid-year, in that year's dollars. A reported total is met exactly.

    Between its figures a payer's spending runs straight, and after the last it stays level.
    """
    totals = evidence.series("spending", "all_ages")
    donors = evidence.series("donor_spending", "all_ages", required=False)
    if not totals.keys() & donors.keys():
        raise InputError(
            "No year in the data has both spending and donor_spending, so the donors' share is "
            "unknown. Add both for one year, in data/programme.csv or data/incoming/."
        )
    known: Known = {}
    for payer, (indicator, level) in _OWN_SERIES.items():
        own = evidence.series(indicator, "all_ages", required=False)
        known[payer] = {time: Sum(usd, level) for time, usd in own.items()}
    # Years with a donors' total first, as they are what the others' split is guessed from.
    for time in sorted(totals.keys() | donors.keys(), key=lambda t: (t not in donors, t)):
        if donors.get(time, 0) > totals.get(time, float("inf")):
            raise InputError(
                f"donor_spending in {int(time)} is more than spending, which includes it. "
                "Correct one of the two rows; results/observations.csv names their files."
            )
        guess = {payer: _curve(known[payer])(time).item() for payer in PAYERS}
        if time in donors:
            _divide(known, time, donors[time], {payer: guess[payer] for payer in DONORS})
        if time in donors and time in totals:
            share = private_share(time).item()
            split = {"government": 1 - share, "private": share}
            _divide(known, time, totals[time] - donors[time], split)
        elif time in totals:
            _divide(known, time, totals[time], guess)
    _lead_in(known, early, min(totals))
    first, last = (int(end(t for sums in known.values() for t in sums)) for end in (min, max))
    times = [year + 0.5 for year in range(first, last + 1)]
    return {
        payer: {t: sums.get(t) or Sum(_curve(sums)(t).item(), ASSUMED) for t in times}
        for payer, sums in known.items()
    }


def _curve(sums: Mapping[float, Sum]) -> Curve:
    return Curve.through({time: known.usd for time, known in sums.items()} or {0: 0})


def _divide(known: Known, time: float, total: float, guesses: Mapping[str, float]) -> None:
    """Payers with a report of their own keep it, if the total allows; the others share the rest."""
    own = {p: known[p][time].usd for p in guesses if known[p].get(time, (0, ""))[1] == REPORTED}
    if len(own) == len(guesses) and not any(own.values()):
        own = {}
    # A guess may be a sum or a share. Where all are 0, they share evenly.
    rest = {payer: guess + 1e-12 for payer, guess in guesses.items() if payer not in own}
    if not rest or sum(own.values()) > total:
        scale = total / sum(own.values())
        own = {payer: usd * scale for payer, usd in own.items()}
        for payer, usd in own.items():
            known[payer][time] = Sum(usd, REPORTED if scale == 1 else DERIVED)
    left = max(0, total - sum(own.values()))
    for payer, weight in rest.items():
        known[payer][time] = Sum(left * weight / sum(rest.values()), DERIVED)


def _lead_in(known: Known, early: Curve, first_report: float) -> None:
    """Before the first total, payers with no figures of their own share the assumed one."""
    at_first = {payer: _curve(sums)(first_report).item() for payer, sums in known.items()}
    for sums, share in ((known[p], at_first[p] / sum(at_first.values())) for p in PAYERS):
        start = min(sums, default=first_report)
        points = zip(early.times, early.values, strict=True)
        lead = {time: Sum(usd * share, ASSUMED) for time, usd in points if time < start}
        sums |= lead or ({start - 1: Sum(0, ASSUMED)} if early.values[0] == 0 else {})
