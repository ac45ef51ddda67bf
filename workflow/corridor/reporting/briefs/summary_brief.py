"""The brief that ranks the levers and gives the best use of a budget."""

from corridor.files import read_json
from corridor.reporting.briefs import wording
from corridor.reporting.briefs.findings import Findings, Row, with_interval
from corridor.reporting.briefs.lever_briefs import TOPICS
from corridor.reporting.words import chance, change_in_words, money, rounded

_WORTH_NAMING = 0.005
_AIMS = {"infections": "infections", "dalys": "lost years of healthy life"}


def summary_brief(findings: Findings) -> Row:
    shown = {findings.headline_scenario(lever) for lever in TOPICS}
    shown |= {max(findings.of_lever(lever), key=findings.size) for lever in findings.levers}
    ranked = sorted(filter(None, shown), key=lambda name: (-abs(findings.size(name)), name))
    single = _single_levers(findings, ranked)
    brief: Row = {"topic": "Summary of the four levers", "caveat": "", "scenarios": ranked}
    return brief | {
        "headline": _headline(findings, ranked),
        "messages": [
            ["Where Kenya is heading.", _outlook(findings)],
            ["What matters most.", _ranking(findings, ranked)],
            ["What to do first.", _first_step(findings)],
        ],
        "chart_note": " ".join(
            wording.package_contents(findings, name) for name in ranked if name not in single
        ),
        "tables": [wording.option_table(findings, ranked), _allocation_table(findings)],
        "rests_on": [
            f"Spending is held at its {findings.latest('spending')['year']} level. "
            f"{wording.donor_share(findings)}",
            "These are assumptions: the loss of treatment in a cut, the effect of waiting at the "
            "border, the cost of finding people for treatment, and the rising cost of reaching "
            "the last people.",
            f"Only health up to {findings.to_year} is counted. That favours treatment, which "
            "saves lives at once, over prevention, which saves them later.",
            *wording.sex_worker_incidence(findings),
            *wording.track_record(findings),
        ],
    }


def _single_levers(findings: Findings, ranked: list[str]) -> list[str]:
    return [name for name in ranked if findings.scenarios[name]["lever"] in TOPICS]


def _headline(findings: Findings, ranked: list[str]) -> str:
    single = _single_levers(findings, ranked)
    if not single:
        return "No scenario was run for any one lever"
    lever = findings.levers[findings.scenarios[single[0]]["lever"]]["label"]
    return f"{lever} matters most. {wording.headline(findings, single[0])}"


def _outlook(findings: Findings) -> str:
    goal, estimate = read_json(findings.folder / "goal.json"), findings.latest("new_infections")
    text = ""
    if estimate:
        modelled = with_interval(
            findings.baseline("new_infections", min(estimate["year"], findings.to_year))
        )
        text = (
            f"{estimate['source']} put new adult infections in {estimate['year']} at "
            f"{rounded(estimate['value'])}; this model gives {modelled}. "
        )
    direction = "below" if goal["median"] >= 0 else "above"
    lower, upper = sorted(
        goal[end] * (1 if goal["median"] >= 0 else -1) for end in ("lower", "upper")
    )
    return text + (
        f"As things stand, infections in {goal['to_year']} are {abs(goal['median']):.0%} "
        f"({lower:.0%} to {upper:.0%}) {direction} those of {goal['from_year']}. The chance of "
        f"meeting the goal of {goal['fall']:.0%} fewer is {chance(goal['probability_met'])}."
    )


def _ranking(findings: Findings, ranked: list[str]) -> str:
    largest: dict[str, str] = {}
    for name in _single_levers(findings, ranked):
        largest.setdefault(findings.scenarios[name]["lever"], name)
    words = {"prep": "PrEP", "clearance": "border clearance"}
    order = ", then ".join(words.get(lever, lever) for lever in largest)
    text = f"By the size of the changes tested, the order is {order or 'unknown'}."
    if largest:
        lever, name = next(iter(largest.items()))
        text += (
            f" {wording.quoted(findings, name)} means {findings.change(name)} and "
            f"{findings.change(name, 'deaths')}. {findings.levers[lever]['caveat']}"
        )
    return text


def _first_step(findings: Findings) -> str:
    splits, outcomes = findings.table("allocation"), findings.table("allocation_outcomes")
    extra = outcomes[outcomes["budget_usd_per_year"] > 0]
    if extra.empty:
        return "No extra budget was tested."
    outcome = extra.iloc[len(extra) // 2]
    budget = outcome["budget_usd_per_year"]
    splits = splits[splits["budget_usd_per_year"] == budget]
    choices = splits.nlargest(2, "probability_first_choice")
    first, second = (
        f"{wording.lowered(row.label)} (chance {chance(row.probability_first_choice)})"
        for row in choices.itertuples()
    )
    largest, aim = splits.nlargest(1, "share").iloc[0], outcome["objective"]
    best = change_in_words(*_ends(outcome, f"{aim}_averted"), _AIMS[aim])
    return (
        f"The best use of the first extra shilling is most likely {first}, or else {second}. An "
        f"extra {findings.in_both_currencies(budget)} a year, split in the best way, would mean "
        f"{best}, with the largest share, {largest['share']:.0%}, going to "
        f"{wording.lowered(largest['label'])}. This assumes that the money can be aimed."
    ) + _general_rise(findings)


def _general_rise(findings: Findings) -> str:
    for name in findings.of_lever("funding"):
        changes = findings.scenarios[name]["set"]
        if changes.keys() == {"spending_scale"} and changes["spending_scale"] > 1:
            extra = (changes["spending_scale"] - 1) * findings.baseline_inputs["last_spending"]
            return (
                f" Spread like the whole HIV budget, an extra {money(extra)} a year would mean "
                f"{findings.change(name)}. For each shilling, a real programme probably lies "
                "between the two."
            )
    return ""


def _allocation_table(findings: Findings) -> Row:
    splits, outcomes = findings.table("allocation"), findings.table("allocation_outcomes")
    rows = []
    for outcome in outcomes.to_dict("records"):
        budget = outcome["budget_usd_per_year"]
        parts = splits[
            (splits["budget_usd_per_year"] == budget) & (splits["share"] >= _WORTH_NAMING)
        ]
        split = "; ".join(
            f"{p.label} {p.share:.0%}"
            for p in parts.sort_values("share", ascending=False).itertuples()
        )
        split = split if budget > 0 else f"Take it from: {split}"
        if left := outcome["unallocated_usd_per_year"]:
            split += f". {money(left)} cannot be placed"
        cells = [
            wording.change_cell(*_ends(outcome, name))
            for name in ("infections_averted", "gain_over_proportional")
        ]
        rows.append([f"{money(abs(budget))} {'more' if budget > 0 else 'less'}", split, *cells])
    aim = _AIMS[outcomes["objective"][0]]
    return {
        "headings": [
            "Each year",
            "Best shares",
            "Infections, against no change",
            "Against a proportional split",
        ],
        "rows": rows,
        "wide_column": 1,
        "caption": (
            f"The split that leaves the fewest {aim}, on average. It weighs nothing else, such as "
            f"fairness. The last column counts {aim} against adding or cutting the same sum in "
            "proportion to today's spending on these programmes. Small groups soon take all that "
            "they can use."
        ),
    }


def _ends(outcome: Row, name: str) -> tuple[float, float, float]:
    return outcome[f"{name}_median"], outcome[f"{name}_lower"], outcome[f"{name}_upper"]
