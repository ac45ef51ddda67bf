"""Every first page and every slide: its limits, and each number traced to the cell that it is from.

Each phrase below gives the cells for its numbers. A number that no phrase accounts for fails the
test, so a new sentence needs a new phrase. Nothing here uses the code that writes the briefs.
"""

import html
import json
import math
import re
from functools import cache

import docx
import pandas as pd
import pptx
import pytest
from pypdf import PdfReader

from helpers import as_printed

NATIONAL = ("summary", "treasury", "funding", "circumcision", "prep", "clearance", "corridor")
BRIEFS = (*NATIONAL, "counties/Turkana", "counties/Busia", "counties/Homa Bay")
SIZES = {"": 1, "m": 1e6, "b": 1e9, "t": 1e12}
NUMBER = r"((?:[\d,.]*\d)(?: (?:[mb]illion|trillion|m|bn|tr)\b)?)"
YEARS = r"\b(?:19|20)\d\d(?:/\d\d)?\b"
GROUPS = "sex workers|men who have sex with men|people who inject drugs"


class OneOf(list):
    pass


class Tables:
    def __init__(self, folder):
        self.folder, self.table = folder, cache(self._table)
        self.config = json.loads((folder / "manifest.json").read_text())["config"]
        self.about = json.loads((folder / "combined/scenarios.json").read_text())
        self.labels = {name: own["label"] for name, own in self.about["scenarios"].items()}

    def _table(self, name):
        return pd.read_csv(self.folder / f"{name if '/' in name else 'combined/' + name}.csv")

    def rows(self, name, **wanted):
        rows = self.table(name)
        for column, value in wanted.items():
            rows = rows[rows[column] == value]
        return rows

    def cell(self, name, column, **wanted):
        return self.rows(name, **wanted)[column].item()

    def pooled(self, scenario, what):
        return self.cell(
            "futures", "mean", future="pooled", scenario=scenario, indicator=f"{what}_averted"
        )

    def fiscal(self, plan, year):
        return self.cell("plans/fiscal_years", "extra_kes", plan=f"keep_{plan}", fiscal_year=year)

    def plan(self, plan, column):
        return self.cell(
            "plans/plans" if column in self.table("plans/plans") else "plans/details",
            column,
            plan=f"keep_{plan}",
        )

    def target(self, area, indicator, who, plan="keep_services"):
        return self.cell(
            "plans/targets",
            "value",
            plan=plan,
            area=area,
            year=2027,
            indicator=indicator,
            population=who,
        )


@pytest.fixture(scope="module")
def t(finished):
    return Tables(finished / "results/latest")


def as_a_chance(probability):
    return OneOf(round(100 * probability / by) * by for by in (1, 5, 10))


def county_verdicts(t, programme):
    """As each county's own brief gives it."""
    first = t.rows("counties/verdicts", programme=programme, question="add").set_index("county")
    good = t.rows("counties/own_sums", programme=programme).query("verdict != 'not now'")
    return good.set_index("county")["verdict"].combine_first(first["verdict"])


def phrases(t, brief):
    """Each pattern has # for a number, and @ for a fiscal year, which its function is given
    first."""
    county = brief.partition("/")[2]
    prep = (
        t.rows("programme_verdicts")
        .query("label.str.contains('PrEP|Lenacapavir|Cabotegravir|ring')")
        .iloc[0]
    )
    points = (
        t.rows("tipping_points", scenario="circumcision_stop")
        if brief == "circumcision"
        else t.rows("programme_tipping_points", programme=prep["programme"])
    )
    good = t.rows("counties/own_sums", county=county).query("verdict != 'not now'")["kes_per_year"]
    where = county_verdicts(t, "truckers" if brief == "corridor" else "circumcision")
    judged = t.rows("verdicts", scenario="circumcision_stop").iloc[0]
    judged = judged if brief == "circumcision" else prep
    agreed = {what: t.pooled("agreed_funding", what) for what in ("deaths", "infections")}
    return {
        "(?:Add|Budget|Start with) KES # (?:more for HIV )?in @": lambda year: [
            t.fiscal("treatment", year)
        ],
        "(?:rising|rises) to KES # (?:a year )?by @": lambda year: [t.fiscal("treatment", year)],
        "KES # (?:a year is needed by|more in|is needed before then, in) @": lambda year: [
            t.fiscal("treatment", year)
        ],
        "KES # (?:a year instead by|instead in) @": lambda year: [t.fiscal("services", year)],
        "and KES # by @": lambda year: [t.fiscal("services", year)],
        "pledged KES # more for all health in @": lambda year: [
            t.cell("plans/fiscal_years", "pledged_kes", plan="keep_treatment", fiscal_year=year)
        ],
        "# (?:fewer deaths by|of those deaths)": lambda: [t.plan("treatment", "deaths_averted")],
        "# infections in children": lambda: [t.plan("treatment", "child_infections_averted")],
        "# (?:infections )?in young women": lambda: [
            t.plan("treatment", "young_women_infections_averted")
        ],
        "about # infections, against #": lambda: [
            t.plan(own, "infections_averted") for own in ("services", "treatment")
        ],
        "# more deaths": lambda: [agreed["deaths"]],
        "# more infections(?: by 2040)? than with today": lambda: [agreed["infections"]],
        "# adults stay on treatment": lambda: [
            t.target("Kenya", "on_art", "adults", "keep_treatment")
        ],
        "# adults on treatment in": lambda: [t.target(county or "Kenya", "on_art", "adults")],
        "# children on treatment": lambda: [t.target(county, "on_art", "children")],
        "# mothers treated": lambda: [t.target(county, "mothers_treated", "pregnant_women")],
        "# HIV tests": lambda: [t.target(county, "tests", "all_ages")],
        "If it can spare KES # a year": lambda: [
            t.rows("counties/own_sums", county=county)["kes_per_year"].sum()
        ],
        "about KES # is expected to be good value": lambda: [good.sum()],
        "(?:fund|pilot) it with KES #": lambda: [OneOf(good)],
        "# more infections by 2040 if it stops": lambda: [
            t.pooled("circumcision_stop", "infections")
        ],
        "KES # a year keeps it going": lambda: [
            129 * t.cell("budget_today", "usd", programme="circumcision")
        ],
        "Spend KES # a year more": lambda: [
            t.cell("programme_verdicts", "kes_per_year", programme="circumcision")
        ],
        "# count(?:y|ies) where more": lambda: [(where != "not now").sum()],
        "and # other counties": lambda: [
            OneOf(
                [
                    (where == "fund").sum() - 3,
                    (where == "pilot").sum() - 3,
                    (where != "not now").sum() - 4,
                ]
            )
        ],
        r"is (?:above|below) #\D*(?:1,000)?\. \D+ is #(?: per 1,000)?": lambda: list(
            points.iloc[0][["tipping_point", "today"]]
        ),
        "the chance that it is so is about #%": lambda: [
            as_a_chance(judged["probability_good_value"])
        ],
        "KES # a year for the (?:best use|pilot)": lambda: [prep["kes_per_year"]],
        "# more people protected": lambda: [prep["people_reached"]],
        "# fewer infections by 2040": lambda: [prep["infections_averted"]],
        "# hours is the wait": lambda: [24 * t.about["baseline_inputs"]["clearance_days"]],
        "# more infections by 2040 with the longest": lambda: [
            t.pooled("clearance_14_days", "infections")
        ],
        "Good value means USD #": lambda: [t.config["costs"]["threshold_usd_per_daly"]["value"]],
    }


def is_printed_as(cell, text):
    if isinstance(cell, OneOf):
        return any(is_printed_as(one, text) for one in cell)
    digits, _, word = text.partition(" ")
    number = float(digits.replace(",", "")) * SIZES[word[:1]]
    # A target has three figures, and a large sum never loses its second.
    return any(
        math.isclose(number, own)
        for own in (as_printed(cell), float(f"{abs(cell):.2g}"), float(f"{cell:.3g}"))
    )


def untraced(text, t, brief):
    """Each number that is not its cell's, or that has none."""
    wrong = []
    for pattern, cells in phrases(t, brief).items():
        pattern = pattern.replace("#", NUMBER).replace("@", r"(\d{4}/\d\d)")
        while found := re.search(pattern, text):
            years = [own for own in found.groups() if "/" in own]
            pairs = zip(
                cells(*years), [own for own in found.groups() if "/" not in own], strict=True
            )
            wrong += [(found[0], cell) for cell, said in pairs if not is_printed_as(cell, said)]
            text = text.replace(found[0], "")
    for label in t.labels.values():
        text = text.replace(re.sub(GROUPS, "key populations", label), "")
    return wrong + re.findall(r".{0,40}\d.{0,40}", re.sub(YEARS, "", text))


def first_page_in_word(t, brief):
    """There a key figure stays beside its words."""
    texts = []
    for part in docx.Document(t.folder / f"briefs/{brief}.docx").iter_inner_content():
        if isinstance(part, docx.table.Table):
            texts += [cell.text for cell in part.rows[0].cells]
        elif part.style.name == "Heading 1":
            break
        elif part.style.name != "Caption":
            texts.append(part.text)
    return " ".join(" ".join(texts).split())


def first_page(t, brief):
    text = " ".join(PdfReader(t.folder / f"briefs/{brief}.pdf").pages[0].extract_text().split())
    return re.sub(r"Run \w+- ?\w+\. 1/\d", "", text)


def chart_texts(t, brief):
    # Matplotlib keeps each text in a comment.
    return [
        *map(
            html.unescape,
            re.findall("<!-- (.*?) -->", (t.folder / f"charts/{brief}.svg").read_text()),
        )
    ]


def numbers_in(text):
    return re.findall(NUMBER, re.sub(YEARS, "", text))


@pytest.mark.parametrize("brief", BRIEFS)
def test_each_number_on_page_one_is_a_tables_cell(t, brief):
    text = first_page_in_word(t, brief)
    assert untraced(text, t, brief) == []
    assert sorted(numbers_in(text)) == sorted(numbers_in(first_page(t, brief)))
    assert brief == "corridor" or untraced(re.sub(r" (?=[3-9]|1|2\D|2[1-9])", " 7", text), t, brief)


def test_every_first_page_keeps_to_its_limits(t):
    names = [
        path.relative_to(t.folder / "briefs").with_suffix("").as_posix()
        for path in t.folder.glob("briefs/**/*.pdf")
    ]
    assert len(names) == 47 + len(NATIONAL)
    for name in names:
        text = " ".join([first_page(t, name), *(chart_texts(t, name) if name in NATIONAL else ())])
        assert len(text.replace("\u2022", "").split()) <= 250, name
        assert len(numbers_in(first_page(t, name))) <= 15, name
        assert not re.search(f"{GROUPS}|healthy year|DALY|95%|\\(\\d", text, re.IGNORECASE), name
    assert all(
        word in first_page(t, "summary")
        for word in ("children", "mothers", "young women", "circumcision", "PrEP", "order")
    )


@pytest.mark.parametrize("brief", NATIONAL)
def test_each_figure_on_a_chart_is_a_tables_cell(t, brief):
    texts = chart_texts(t, brief)
    years = [text for text in texts if re.fullmatch(r"\d{4}/\d\d", text)]
    figures = rf"(?:add |\s*){NUMBER}(?: more| fewer|, or {NUMBER})?"
    found = filter(None, (re.fullmatch(figures, text) for text in texts))
    said = [number for own in found for number in own.groups() if number]
    programmes = t.rows("programme_verdicts")
    cells = {
        "summary": [t.fiscal("treatment", year) / 1e9 for year in years],
        "treasury": [
            t.fiscal(plan, year) / 1e9 for year in years for plan in ("treatment", "services")
        ],
        "funding": list(
            t.rows("plans/extra", plan="keep_treatment", year=2030).query("kes > 0")["kes"] / 1e9
        ),
        "prep": [OneOf(1e8 * programmes["infections_averted"] / programmes["kes_per_year"])]
        * len(said),
    }.get(brief)
    if cells is None:
        words = " ".join(texts).casefold()
        places = {
            name: words.find(re.sub(GROUPS, "key populations", label.casefold()) + " ")
            for name, label in t.labels.items()
        }
        # One label may be the start of another.
        longest = {places[name]: name for name in sorted(places, key=lambda n: len(t.labels[n]))}
        shown = [longest[place] for place in sorted(longest) if place >= 0]
        cells = [own for name in shown if abs(own := t.pooled(name, "infections")) >= 0.5]
    assert len(said) > (1 if brief == "funding" else 3)
    assert all(is_printed_as(cell, text) for cell, text in zip(cells, said, strict=True))


def test_each_number_on_a_slide_is_a_tables_cell(t):
    shapes = [
        shape
        for slide in pptx.Presentation(t.folder / "briefs/slides.pptx").slides
        for shape in slide.shapes
    ]
    text = " ".join(
        " ".join(shape.text_frame.text.split()) for shape in shapes if shape.has_text_frame
    )
    assert untraced(text, t, "slides") == []
    money, lives = (shape.chart.plots[0] for shape in shapes if shape.has_chart)
    assert money.series[1].values == pytest.approx(
        [t.fiscal("treatment", year) / 1e9 for year in money.categories]
    )
    donors = t.rows("plans/money", plan="keep_treatment").query(
        "year in [2027, 2028] and payer in ['united_states', 'global_fund', 'other_donors']"
    )
    assert money.series[0].values[0] == pytest.approx(donors["kes"].sum() / 2e9)
    assert lives.series[0].values == pytest.approx(
        list(t.rows("replacements", future="pooled")["deaths_averted"])
    )
    fiscal, plans, targets, programmes = (
        [[cell.text for cell in row.cells] for row in shape.table.rows]
        for shape in shapes
        if shape.has_table
    )
    names = dict(t.table("plans/details")[["label", "plan"]].to_numpy())
    pairs = []
    for label, *texts in fiscal[1:]:
        rows = t.rows("plans/fiscal_years", plan=names.get(label, "keep_treatment"))
        pairs += zip(rows["extra_kes" if label in names else "pledged_kes"], texts, strict=False)
    for label, met, *texts in plans[1:]:
        pairs += [
            (as_a_chance(t.cell("plans/plans", "chance", plan=names[label])), said)
            for said in re.findall(r"of (?:about )?(\d+)%", met)
        ]
        pairs += zip(
            t.rows("plans/plans", plan=names[label]).iloc[0][["extra_kes", "deaths_averted"]],
            texts,
            strict=True,
        )
    national = t.rows("plans/targets", plan="keep_services", area="Kenya").query("year <= 2030")
    pairs += zip(national["value"], [text for row in targets[1:] for text in row[1:]], strict=False)
    judged = t.table("programme_verdicts").dropna(subset="icer")
    chances = [*map(as_a_chance, judged["probability_good_value"])]
    for _, price, chance, _ in programmes[1:]:
        pairs += [
            (OneOf(judged["icer"]), price),
            (OneOf(chances), chance.removeprefix("about ").rstrip("%")),
        ]
    assert [
        (cell, said) for cell, said in pairs if said[:1].isdigit() and not is_printed_as(cell, said)
    ] == []
    assert len(pairs) > 40 and not re.search(GROUPS, f"{text} {programmes}", re.IGNORECASE)


def test_no_two_briefs_give_one_option_different_verdicts(t):
    scenarios, programmes = t.table("verdicts"), t.table("programme_verdicts")
    known = {
        "Option": dict(zip(scenarios["scenario"].map(t.labels), scenarios["verdict"], strict=True)),
        "Programme": dict(zip(programmes["label"], programmes["verdict"], strict=True)),
    }
    said = []
    for brief in NATIONAL:
        for table in docx.Document(t.folder / f"briefs/{brief}.docx").tables:
            heading, *rows = ([cell.text for cell in row.cells] for row in table.rows)
            if heading[-1] == "Verdict":
                said += [
                    (row[-1].partition("\n")[0].casefold(), known[heading[0]][row[0]])
                    for row in rows
                ]
    assert len(said) > 40 and all(own == verdict for own, verdict in said)
    keeps = known["Option"][t.labels["circumcision_stop"]] == "keep"
    assert {
        "Keep circumcision." in first_page(t, brief) for brief in ("summary", "circumcision")
    } == {keeps}
    local = county_verdicts(t, "truckers") != "not now"
    assert ("more truckers in" in first_page(t, "corridor")) == local.any()
    summary = first_page(t, "summary")
    for verdict, names in re.findall(
        r"(Fund|Pilot) a little more circumcision in (.*?)\.", summary
    ):
        for county in (own for own in local.index if own in names):
            own = re.search(r"Circumcision: (\w+) it", first_page(t, f"counties/{county}"))
            assert not own or own[1] == verdict.lower()
