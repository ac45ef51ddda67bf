"""What each payer spent in each year, and how well that is known."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, NamedTuple

from corridor.base.errors import InputError
from corridor.catalogue.indicators import INDICATORS
from corridor.catalogue.payers import (
    ADJUSTED,
    ASSUMED,
    DERIVED,
    DONORS,
    PAYER_BY_NAME,
    PAYERS,
    PLANNED,
    REPORTED,
)
from corridor.engine.curves import Curve

if TYPE_CHECKING:
    from corridor.ingest.evidence import Evidence

_TOTALS = {"spending": PAYERS, "donor_spending": DONORS}
# Sums that are printed to three figures can miss their total by this much.
_ROUNDING = 0.005
_OWN_SERIES = {
    name: (payer.series, PLANNED if INDICATORS[payer.series].is_plan else REPORTED)
    for name, payer in PAYER_BY_NAME.items()
}
_PLAN = PAYER_BY_NAME["other_donors"].series


class Sum(NamedTuple):
    usd: float
    evidence: str


class UnmetReport(NamedTuple):
    """A reported sum that the history does not meet, in that year's dollars."""

    year: int
    indicator: str
    reported_usd: float
    used_usd: float
    reason: str


Known = dict[str, dict[float, Sum]]


def payer_history(evidence: "Evidence", early: Curve, private_share: Curve) -> Known:
    """By payer and mid-year, in that year's dollars.

    A reported total is met exactly, unless its payers' own reports add up to more: it is then
    incomplete, and they stand. Between its figures a payer's spending runs straight, and after
    the last it stays level.
    """
    totals = evidence.series("spending", "all_ages")
    donors = evidence.series("donor_spending", "all_ages", required=False)
    known: Known = {}
    for payer, (indicator, level) in _OWN_SERIES.items():
        own = evidence.series(indicator, "all_ages", required=False)
        known[payer] = {time: Sum(usd, level) for time, usd in own.items()}
    whole_years = []
    # Years with a donors' total first, as they are what the others' split is guessed from.
    for time, usd in donors.items():
        if usd > totals.get(time, float("inf")):
            raise InputError(
                f"donor_spending in {int(time)} is more than spending, which includes it. "
                "Correct one of the two rows; results/observations.csv names their files."
            )
        if _divide(known, time, usd, _interpolated(known, time, DONORS)):
            whole_years.append(time)
        if time in totals:
            share = private_share(time).item()
            _divide(known, time, totals[time] - usd, {"government": 1 - share, "private": share})
    if not totals.keys() & whole_years:
        raise InputError(
            "No year in the data has both spending and a donor_spending that covers that year's "
            "us_disbursements, so the donors' share is unknown. Add both for one year, in "
            "data/incoming/."
        )
    _splice_plans(known["other_donors"], evidence, max(whole_years))
    for time in sorted(totals.keys() - donors.keys()):
        _divide(known, time, totals[time], _interpolated(known, time, PAYERS))
    _lead_in(known, early, min(totals))
    first, last = (int(end(t for sums in known.values() for t in sums)) for end in (min, max))
    times = [year + 0.5 for year in range(first, last + 1)]
    return {
        payer: {t: sums.get(t) or Sum(_curve(sums)(t).item(), ASSUMED) for t in times}
        for payer, sums in known.items()
    }


def unmet_reports(evidence: "Evidence", history: Known) -> Iterator[UnmetReport]:
    """Found by comparing every report with the history, so that no rule can hide one."""
    own = {indicator: (payer,) for payer, (indicator, _) in _OWN_SERIES.items()}
    for indicator, payers in (_TOTALS | own).items():
        if indicator in _TOTALS:
            reason = "taken as incomplete, since its payers' own reports add up to more"
        elif indicator == _PLAN:
            reason = "a plan for part of this money; the reported totals set the level"
        else:
            reason = "scaled to meet that year's total"
        for time, usd in evidence.series(indicator, "all_ages", required=False).items():
            used = sum(_curve(history[payer])(time).item() for payer in payers)
            if abs(used - usd) > _ROUNDING * usd:
                yield UnmetReport(int(time), indicator, usd, used, reason)


def _splice_plans(sums: dict[float, Sum], evidence: "Evidence", last_report: float) -> None:
    """A plan may cover only part of other donors' money, so a step to it would be a false cut.

    Where its source also has a figure for the last reported year, only its change is taken:
    sum(t) = reported(last) + plan(t) - plan(last). Plans for earlier years give way to reports.
    """
    plans = evidence.inputs(_PLAN, "all_ages").itertuples()
    planned = {(row.source, row.year + 0.5): row.value for row in plans}
    for (source, time), usd in planned.items():
        if time < last_report and sums[time].evidence == PLANNED:
            del sums[time]
        elif time > last_report and (source, last_report) in planned:
            change = usd - planned[source, last_report]
            sums[time] = Sum(max(0, sums[last_report].usd + change), ADJUSTED)


def _interpolated(known: Known, time: float, payers: tuple[str, ...]) -> dict[str, float]:
    return {payer: _curve(known[payer])(time).item() for payer in payers}


def _curve(sums: Mapping[float, Sum]) -> Curve:
    return Curve.through({time: known.usd for time, known in sums.items()} or {0: 0})


def _divide(known: Known, time: float, total: float, guesses: Mapping[str, float]) -> bool:
    """Payers with a report of their own keep it, and the others share the rest.

    False, with nothing changed, if those reports alone exceed the total.
    """
    own = {p: known[p][time].usd for p in guesses if known[p].get(time, (0, ""))[1] == REPORTED}
    if sum(own.values()) > (1 + _ROUNDING) * total:
        return False
    if len(own) == len(guesses) and not any(own.values()):
        own = {}
    # A guess may be a sum or a share. Where all are 0, they share evenly.
    rest = {payer: guess + 1e-12 for payer, guess in guesses.items() if payer not in own}
    if not rest or sum(own.values()) > total:
        scale = total / sum(own.values())
        own = {payer: usd * scale for payer, usd in own.items()}
        for payer, usd in own.items():
            known[payer][time] = Sum(usd, REPORTED if abs(scale - 1) <= _ROUNDING else DERIVED)
    left = max(0, total - sum(own.values()))
    for payer, weight in rest.items():
        known[payer][time] = Sum(left * weight / sum(rest.values()), DERIVED)
    return True


def _lead_in(known: Known, early: Curve, first_report: float) -> None:
    """Before the first total, payers with no figures of their own share the assumed one."""
    at_first = {payer: _curve(sums)(first_report).item() for payer, sums in known.items()}
    for sums, share in ((known[p], at_first[p] / sum(at_first.values())) for p in PAYERS):
        start = min(sums, default=first_report)
        points = zip(early.times, early.values, strict=True)
        lead = {time: Sum(usd * share, ASSUMED) for time, usd in points if time < start}
        sums |= lead or ({start - 1: Sum(0, ASSUMED)} if early.values[0] == 0 else {})
