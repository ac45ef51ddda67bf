"""What the run does not know, in sentences that follow its own tables."""

from corridor._released.briefs import sentences
from corridor._released.findings import Findings
from corridor.reporting.plain_figures import percent, rounded, with_range

_GROUPS = {"msm": "men who have sex with men", "pwid": "people who inject drugs"}
_NO_HINDSIGHT = "older release"


def left_out(findings: Findings) -> str:
    groups = [label for who, label in _GROUPS.items() if not findings.has_population(who)]
    return f"The model leaves out {' and '.join(groups)}." if groups else ""


def thin_evidence(findings: Findings) -> str:
    """How much of the epidemic these groups are, and how little of that the data set."""
    groups = [who for who in _GROUPS if findings.has_population(who)]
    if not groups:
        return left_out(findings)
    year, rows = findings.from_year - 1, findings.table("parameters")
    counts = [
        f"{with_range(findings.baseline('new_infections', year, who))} among {_GROUPS[who]}"
        for who in groups
    ]
    decided = rows.loc[rows["parameter"].str.startswith(tuple(groups)), "decided_by"]
    return (
        f"Of the infections in {year}, the model has {', and '.join(counts)}. The data on "
        f"them are thin: of {len(decided)} uncertain inputs, {(decided == 'assumption').sum()} "
        "rest on assumptions alone. To protect them, we give no figure for them below the nation."
    )


def incidence_trend(findings: Findings) -> str:
    """The assumption on which the value of all prevention rests."""
    first, last = findings.from_year - 1, findings.to_year
    before, after = (findings.baseline("incidence", year)["median"] for year in (first, last))
    change = (after / before) ** (1 / (last - first)) - 1
    way, otherwise = ("falling", "more") if change < 0 else ("rising", "less")
    return (
        f"The model has the risk of infection {way} by about {percent(abs(change))} a year. If it "
        f"stays level, prevention is worth {otherwise}, which could change the advice."
    )


def sex_workers_risk(findings: Findings) -> str:
    """The model's figure for today, beside the newest study in the data or the cross-checks."""
    year = findings.from_year
    today = rounded(findings.baseline("incidence", year, "fsw")["median"])
    study = findings.latest("incidence", ["fsw"])
    found = study and f"found {rounded(study['value'])} in 1,000 in {study['year']}"
    for row in findings.cross_checks("sex_worker_incidence"):
        if row["to_year"] >= study.get("year", 0):
            found = (
                f"({row['source'].partition(',')[0]}) found an average of "
                f"{rounded(row['outside_lower'])} in 1,000 a year from {row['from_year']} to "
                f"{row['to_year']}, against the model's {rounded(row['median'])} for those years"
            )
    return sentences(
        f"Sex workers' risk in {year}, {today} in 1,000, is the model's and is not measured.",
        f"The newest study that we hold {found}." if found else "",
    )


def other_models_of_cuts(findings: Findings) -> str:
    return "".join(
        "For one and the same cut, a published model of South Africa finds "
        f"{rounded(row['outside_lower'])}% to {rounded(row['outside_upper'])}% more deaths, and "
        f"this one {rounded(row['median'])}%."
        for row in findings.cross_checks("thembisa_deaths")
        if row["upper"] < row["outside_lower"]
    )


def track_record(findings: Findings) -> str:
    """Only the test with no hindsight: one within a single release flatters the model."""
    rows = findings.rows("backtest_scores") if findings.settings.has_backtests else []
    errors = {
        (row["indicator"], row["method"]): row["mean_absolute_log_error"]
        for row in rows
        if row["test"] == _NO_HINDSIGHT
    }
    if not errors:
        return "This run did not test its forecasts against estimates that were published later."
    names = {"incidence": "incidence", "aids_deaths": "deaths", "prevalence": "prevalence"}
    tested = [what for what in names if (what, "model") in errors]
    worst = max(tested, key=lambda what: errors[what, "model"])
    beaten = [names[what] for what in tested if errors[what, "no_change"] < errors[what, "model"]]
    return sentences(
        "Given only what was published at the time, the model missed later estimates by "
        f"{percent(errors['all', 'model'])} on average (on a log scale), and a simple trend by "
        f"{percent(errors['all', 'trend'])}. Its worst miss was {percent(errors[worst, 'model'])}, "
        f"for {names[worst]}.",
        f"For {' and '.join(beaten)}, assuming no change did better." * bool(beaten),
    )
