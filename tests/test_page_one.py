"""Every number on page 1 of every national brief, traced from the PDF to the cell that it is from.

Each phrase below gives the cells for its numbers. A number that no phrase accounts for fails the
test, so a new sentence needs a new phrase. Nothing here uses the code that writes the briefs.
"""

import html
import json
import math
import re

import pandas as pd
import pytest
from pypdf import PdfReader

from helpers import as_printed

NUMBER = r"((?:[\d,.]*\d)(?: million| billion)?|under 1|under 5|over 95)"
SIZES = {"million": 1e6, "billion": 1e9}
LEADS = {
    "summary": "donor_cut_50",
    "funding": "donor_cut_50",
    "circumcision": "circumcision_stop",
    "clearance": "clearance_4_days",
    "prep": "lenacapavir_50",
    "corridor": "clearance_4_days",
}


class Exact(float):
    """A year or a setting, which is not rounded."""


class Chance(float):
    pass


class OneOf(list):
    pass


class Tables:
    def __init__(self, folder):
        self.folder = folder
        self.about = self.json("combined/scenarios")
        self.labels = {name: own["label"] for name, own in self.about["scenarios"].items()}
        self.config = self.json("manifest")["config"]
        costs = self.config["costs"]
        self.threshold, self.rate = (
            costs[name]["value"] for name in ("threshold_usd_per_daly", "kes_per_usd")
        )

    def json(self, name):
        return json.loads((self.folder / f"{name}.json").read_text())

    def rows(self, name, **wanted):
        rows = pd.read_csv(self.folder / f"{name if '/' in name else 'combined/' + name}.csv")
        return rows[(rows[list(wanted)] == pd.Series(wanted)).all(axis=1)] if wanted else rows

    def row(self, name, **wanted):
        (found,) = self.rows(name, **wanted).to_dict("records")
        return found

    def mean(self, scenario, indicator, table="expected"):
        return self.row(table, scenario=scenario, indicator=indicator)["mean"]

    def cheapest(self, lever):
        rows = self.rows("expected", indicator="icer", reading="costs more and helps")
        names = [name for name, own in self.about["scenarios"].items() if own["lever"] == lever]
        rows = rows[rows["scenario"].isin(names or self.config["briefs"]["corridor"])]
        return rows.sort_values("mean")["scenario"].iloc[0]

    def both(self, usd):
        return [self.rate * usd, usd]

    def baseline(self, population, year):
        key = {"scenario": "baseline", "indicator": "incidence", "population": population}
        return self.row("forecast", **key, year=year)["median"]


def with_range(mean, lower, upper):
    return [mean, *sorted([abs(lower), abs(upper)])]


def phrases(t, brief):
    """Each pattern has # for a number, and its function takes any other group that it captures."""
    lead, end = LEADS[brief], Exact(t.rows("impact")["to_year"].iloc[0])
    best = t.cheapest(brief) if brief in ("circumcision", "prep", "corridor") else None
    # It leads the summary and its own brief.
    savings = t.rows("expected", indicator="icer", reading="saves money and helps")["scenario"]
    saving = max(savings, key=lambda name: t.mean(name, "net_benefit"), default=None)
    if saving and brief in ("summary", t.about["scenarios"][saving]["lever"]):
        best = saving
    named = {label.casefold(): name for name, label in t.labels.items()}
    budgets = t.rows("allocation_outcomes")
    rises, cuts = (budgets[sign * budgets["budget_usd_per_year"] > 0] for sign in (1, -1))
    rise, cut = (rows.iloc[len(rows) // 2] for rows in (rises, cuts))
    lenacapavir = {
        who: t.row("thresholds_by_group", users=who, product="lenacapavir", is_todays_price=True)
        for who in ("fsw", "young_women")
    }

    ledger = t.rows("ledger").groupby(["scenario", "year", "programme"])["usd"].sum()
    loss = (ledger["baseline"] - ledger[lead]).dropna().unstack()

    def averted(label, what):
        key = {"scenario": named[label.casefold()], "indicator": f"{what}_averted"}
        row = t.row("impact", **key, population="all_ages")
        return with_range(t.row("expected", **key)["mean"], row["lower"], row["upper"])

    def account(indicator, **which):
        return t.row("other_baselines", indicator=indicator, **which or {"baseline": "baseline"})

    def under(label):
        labels = {own.casefold(): own for own in t.rows("other_baselines")["label"]}
        deaths, price = (
            account(name, label=labels[label.casefold()])
            for name in ("more_deaths_at_50%", "icer_at_50%")
        )
        shares = [100 * row["donor_share"] for row in (deaths, account("icer_at_50%"))]
        return shares, [deaths["mean"], deaths["lower"], deaths["upper"], price["mean"]]

    def outside(check, *columns):
        row = t.row("cross_checks", check=check)
        return [Exact(row[name]) if name.endswith("year") else row[name] for name in columns]

    def depth(share):
        return t.row("cut_depths", donor_cut=share, indicator="more_deaths")

    futures = {own["label"].casefold(): name for name, own in t.config["futures"].items()}
    robust = t.rows("regret", budget_usd_per_year=rise["budget_usd_per_year"], split="robust")
    robust = robust.set_index("future")
    shares = t.rows("future_splits", budget_usd_per_year=robust["budget_usd_per_year"].iloc[0])
    shares = shares[shares["split"] == "robust"]
    shares = dict(zip(shares["label"].str.casefold(), shares["share"], strict=True))
    programmes = "|".join(map(re.escape, sorted(shares, key=len, reverse=True)))
    central, hidden = robust.loc["central"], t.rows("parameters")
    hidden = hidden[hidden["parameter"].str.startswith(("msm", "pwid"))]

    def in_future(label):
        key = {"future": futures[label.casefold()], "indicator": "deaths_averted"}
        row = t.row("futures", **key, scenario=lead)
        return with_range(row["mean"], row["lower"], row["upper"])

    def observable(table, column):
        def cells(quantity):
            rows = t.rows(table)
            rows = rows[rows["quantity"].str.casefold() == quantity.casefold()]
            return [OneOf(rows[column] * (100 if rows["unit"].iloc[0] == "proportion" else 1))]

        return cells

    def infections(*populations):
        key = {"scenario": "baseline", "indicator": "new_infections", "year": 2026}
        rows = (t.row("forecast", **key, population=who) for who in populations)
        return [row[end] for row in rows for end in ("median", "lower", "upper")]

    quantity = "(" + "|".join(map(re.escape, t.rows("watched")["quantity"])) + ")"
    spread = r"# \(# to #\)"
    label = "If (" + "|".join(map(re.escape, named)) + "), "
    change = r"about # (?:more|fewer) {} \(# to #\)".format
    both, per_year = r"KES # \(USD #\)", "USD # a year"
    account_end = (
        f"we expect {change('deaths')}, and replacing the money costs USD # a healthy year"
    )
    return {
        f"{label}we expect {change('infections')} and {change('deaths?')} by #": lambda option: [
            *averted(option, "infections"),
            *averted(option, "deaths"),
            end,
        ],
        rf"{label}we expect {change('infections')} and almost no change in deaths by #": (
            lambda option: [*averted(option, "infections"), end]
        ),
        f"If ({'|'.join(futures)}), we expect {change('deaths')}": in_future,
        f"{quantity} is (?:above|below) #(?: per 1,000)?": observable(
            "tipping_points", "tipping_point"
        ),
        f"{quantity}: the model has #(?: per 1,000)?": observable("watched", "today"),
        f"supplies first, for {both}": lambda: t.both(
            t.row("replacements", future="central", step=1)["usd_per_year"]
        ),
        f"an extra {per_year}, split that way, we expect # more years of healthy life "
        r"\(# to # across": lambda: [
            rise["budget_usd_per_year"],
            central["dalys_averted"],
            *robust["dalys_averted"].agg(["min", "max"]),
        ],
        f"(?=[0-9.]+% to ({programmes}))#% to (?:{programmes})": lambda label: [
            100 * shares[label.casefold()]
        ],
        f"Of an extra {per_year}": lambda: [rise["budget_usd_per_year"]],
        "that is #% less than the best split": lambda: [
            100 * central["regret"] / (central["regret"] + central["dalys_averted"])
        ],
        f"infections in 2026, the model has {spread} among men who have sex with men, and "
        f"{spread}": lambda: infections("msm", "pwid"),
        "of # uncertain inputs, # rest": lambda: [
            *map(Exact, (len(hidden), (hidden["decided_by"] == "assumption").sum()))
        ],
        f"infections in 2026 are {spread} among sex workers on the corridor, {spread} among "
        f"truckers, and {spread}": lambda: infections(
            "corridor_fsw", "truckers", "border_community"
        ),
        "truckers' HIV dates from about #": lambda: [
            Exact(
                t.rows("./observations", indicator="prevalence", population="truckers")[
                    "year"
                ].max()
            )
        ],
        "a 1 in 10 chance of over # more deaths": lambda: [
            t.row("outcomes", scenario=lead, indicator="deaths_averted")["worst_tenth"]
        ],
        "The # deaths from halving": lambda: [t.mean("donor_cut_50", "deaths_averted")],
        rf"If ([^.,]+), so that donors pay #% and not #%, {account_end}": lambda account: [
            *under(account)[0],
            *under(account)[1],
        ],
        rf"If ([^.,]+), {account_end}": lambda account: under(account)[1],
        r"once donors withdraw about #% of theirs \(#% to #%\)": lambda: [
            100 * account("deepest_safe_cut")[name] for name in ("median", "lower", "upper")
        ],
        f"That is {both} a year": lambda: t.both(rise["budget_usd_per_year"]),
        "a healthy year costs about USD #": lambda: [rise["icer"]],
        "over every line is (?:about )?#%": lambda: [
            Chance(rise["probability_beats_proportional"])
        ],
        "falling by about #% a year": lambda: [
            100
            * (1 - (t.baseline("adults", end) / t.baseline("adults", 2026)) ** (1 / (end - 2026)))
        ],
        f"If {per_year} must go": lambda: [cut["budget_usd_per_year"]],
        "The USD # for PrEP": lambda: [t.row("budget_today", programme="prep")["usd"]],
        f"leave altogether, we expect {change('deaths')}": lambda: [
            depth(1)[name] for name in ("mean", "lower", "upper")
        ],
        f"{label}replacing the whole loss would take up to {both}": lambda _: t.both(
            loss.sum(axis=1).max()
        ),
        f"Discounted, that is {both} by #, or USD #": lambda: [
            *t.both(t.mean(lead, "net_cost", "outcomes")),
            end,
            t.mean(lead, "icer"),
        ],
        "good value means USD #": lambda: [t.threshold],
        "But #% of the loss falls": lambda: [100 * loss["unexplained"].sum() / loss.sum(axis=None)],
        "South Africa finds #% to #% more deaths, and this one #%": lambda: outside(
            "thembisa_deaths", "outside_lower", "outside_upper", "median"
        ),
        "too little for treatment is (?:about )?#%": lambda: [
            Chance(depth(0.5)["probability_short"])
        ],
        f"That would cost about {both} in all by #": lambda: [
            *t.both(t.mean(best, "net_cost", "outcomes")),
            end,
        ],
        f"gained would cost {both}": lambda: t.both(t.mean(best, "icer")),
        f"would save about {both}": lambda: t.both(-t.mean(saving, "net_cost")),
        f"worth up to {both}": lambda: t.both(
            t.rows("information", decision="corridor")
            .loc[lambda rows: rows["inputs"].isin(t.config["costs"]["studies"]), "usd"]
            .max()
        ),
        "would pay (?:more|less) than USD #": lambda: [t.mean(best, "icer")],
        "Preventing that costs about USD #": lambda: [t.mean(lead, "icer")],
        "this option is good value is (?:about )?#%": lambda: [
            Chance(
                t.row("lifetime", scenario=best, indicator="probability_cost_effective")["median"]
            )
        ],
        "from USD # for each healthy year": lambda: [
            t.rows("counties/best_buys", programme="circumcision")["icer"].min()
        ],
        "with # to # infections averted from # to #, and this one with #": lambda: outside(
            "circumcision_impact",
            "outside_lower",
            "outside_upper",
            "from_year",
            "to_year",
            "median",
        ),
        r"at least # in 1,000 acquire HIV in a year \(# for women aged 15-24\)": lambda: [
            row["break_even"] for row in lenacapavir.values()
        ],
        rf"Lenacapavir at {per_year} pays for sex workers above # infections a year in 1,000 "
        r"\(# to #\)": lambda: [
            lenacapavir["fsw"][name] for name in ("price_usd", "break_even", "lower", "upper")
        ],
        "We assume # hours": lambda: [24 * t.about["baseline_inputs"]["clearance_days"]],
        f"{label}the country would (?:gain|lose) about {both}": lambda option: t.both(
            t.mean(named[option.casefold()], "net_benefit")
        ),
        r"new infections, # to #\. Bars": lambda: [
            Exact(t.rows("impact")["from_year"].iloc[0]),
            end,
        ],
        r"UNAIDS estimates to # \(release #\), surveys to #, total spending to #\.": lambda: (
            newest_data(t.rows("./observations"))
        ),
    }


def newest_data(rows):
    targets = rows[rows["use"] == "target"]
    is_estimate = targets["source"] == "UNAIDS estimates"
    newest = targets[is_estimate].sort_values("year").iloc[-1]
    spending = rows.query("use == 'input' and indicator == 'spending'")["year"].max()
    years = newest["year"], newest["release"], targets.loc[~is_estimate, "year"].max(), spending
    return [*map(Exact, years)]


def is_printed_as(cell, text):
    if isinstance(cell, OneOf):
        return any(is_printed_as(one, text) for one in cell)
    if text.startswith(("under", "over")):
        return {"under 1": abs(cell) < 1, "under 5": cell < 0.05, "over 95": cell > 0.95}[text]
    digits, _, word = text.partition(" ")
    number = float(digits.replace(",", "")) * SIZES.get(word, 1)
    if isinstance(cell, Chance):
        return abs(number / 100 - cell) <= min(0.025, 0.1 * cell) + 1e-9
    return math.isclose(number, cell if isinstance(cell, Exact) else as_printed(cell))


def untraced(text, tables, brief):
    """What is left of the text, and each number that is not its cell's."""
    wrong = []
    for pattern, cells in phrases(tables, brief).items():
        pattern = re.sub(r"(?<!\\)#", lambda _: NUMBER, pattern)
        while found := re.search(pattern, text, re.IGNORECASE):
            named = found.groups()[: cells.__code__.co_argcount]
            pairs = zip(cells(*named), found.groups()[len(named) :], strict=True)
            wrong += [(found[0], cell) for cell, said in pairs if not is_printed_as(cell, said)]
            text = text.replace(found[0], "")
    for label in tables.labels.values():
        text = text.replace(f"\u201c{label}\u201d", "")
    return re.sub(r"95% range|Run \w+- ?\w+\. 1/\d", "", text), wrong


def first_page(folder, brief):
    return " ".join(PdfReader(folder / f"briefs/{brief}.pdf").pages[0].extract_text().split())


@pytest.mark.parametrize("brief", LEADS)
def test_each_number_on_page_one_is_a_tables_cell(finished, brief):
    folder = finished / "results/latest"
    text, tables = first_page(folder, brief), Tables(folder)
    left, wrong = untraced(text, tables, brief)
    assert wrong == []
    assert re.findall(r".{0,40}\d.{0,40}", left) == []

    assert untraced(text.replace(" expect about ", " expect about 1", 1), tables, brief)[1]


@pytest.mark.parametrize("brief", ["summary", "circumcision", "clearance", "prep"])
def test_each_figure_on_a_chart_is_a_tables_cell(finished, brief):
    t = Tables(finished / "results/latest")
    # Matplotlib keeps each text in a comment: first the axes', then the figures.
    texts = re.findall("<!-- (.*?) -->", (t.folder / f"charts/{brief}.svg").read_text())
    texts = [html.unescape(text) for text in texts]
    levers = {name: own["lever"] for name, own in t.about["scenarios"].items()}
    if brief == "summary":
        words = " ".join(texts)
        # Where one label holds another, as 25% does 5%, the space before it tells them apart.
        shown = {name: words.find(f" {label}") for name, label in t.labels.items()}
        shown = sorted((name for name in shown if shown[name] >= 0), key=shown.get)
        assert {t.cheapest("prep"), t.cheapest("circumcision")} < set(shown)
        cells, last = [t.mean(n, "icer") for n in shown], texts.index("\u2190 good value ")
        said = texts[last - len(cells) : last]
    elif brief == "prep":
        cells = [t.baseline("fsw", 2027)]
        cells += [t.rows("thresholds_by_group", users="young_women")["incidence_median"].iloc[0]]
        said = [text.partition("today: ")[2] for text in sorted(texts) if "today: " in text]
    else:
        cells = [t.mean(name, "infections_averted") for name in levers if levers[name] == brief]
        said = [text.lstrip("+\u2212") for text in texts[-len(cells) :]]
    for cell, text in zip(cells, said, strict=True):
        assert abs(cell) < 0.5 if text == "almost 0" else is_printed_as(cell, text)
