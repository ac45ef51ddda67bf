"""What an official reads: the briefs, the index page and the workbook, against the CSV files."""

import json
import os
import re
import shutil
from urllib.parse import unquote

import docx
import pandas as pd
import pytest
from playwright.sync_api import sync_playwright
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from corridor.config.slices import brief_slice
from corridor.loading.load import load_config
from corridor.reporting.briefs.county_briefs import CountyBriefs
from corridor.reporting.briefs.findings import Findings
from corridor.reporting.briefs.national import compose, write_briefs
from helpers import MY_LABEL, as_printed

LEADS = {
    "summary": "donor_cut_50",
    "circumcision": "circumcision_stop",
    "funding": "donor_cut_50",
    "clearance": "clearance_4_days",
    "prep": "lenacapavir_50",
}
NUMBER = r"([\d,.]*\d)"


def pages_of(finished, name):
    pages = PdfReader(finished / f"results/latest/briefs/{name}.pdf").pages
    return [" ".join(page.extract_text().split()) for page in pages]


def text_of(finished, name):
    return " ".join(pages_of(finished, name))


def table(finished, name):
    return pd.read_csv(finished / f"results/latest/combined/{name}.csv")


def numbers(found):
    return [float(part.replace(",", "")) for part in found.groups()]


@pytest.mark.parametrize("name", LEADS)
def test_each_option_in_a_brief_matches_the_impact_table(finished, name):
    text, options = text_of(finished, name), 0
    about = json.loads((finished / "results/latest/combined/scenarios.json").read_text())[
        "scenarios"
    ]
    impact = (
        table(finished, "impact")
        .merge(table(finished, "expected"))
        .query("population == 'all_ages' and indicator == 'infections_averted'")
    )
    for row in impact.itertuples():
        label, word = re.escape(about[row.scenario]["label"]), "fewer" if row.mean > 0 else "more"
        found = re.search(rf"{label} {NUMBER} {word} \({NUMBER} to {NUMBER}\)", text)
        assert found or row.scenario != LEADS[name]
        if found:
            mean, *ends = numbers(found)
            assert mean == as_printed(row.mean)
            assert ends == sorted(map(as_printed, (row.lower, row.upper)))
            options += 1
        if row.scenario == LEADS[name]:
            opening = f"{label[1:]}, we expect about"
            assert name == "prep" or re.search(f"{opening} {found[1]} {word} infections", text)
    assert options >= 3


@pytest.mark.parametrize("name", [*LEADS, "corridor"])
def test_each_brief_says_what_it_is_and_shows_no_code_name(finished, name):
    text = text_of(finished, name)
    assert "not an official estimate" in text
    assert "Do not use these numbers" in text
    assert (finished / "results/latest").resolve().name in text.replace("- ", "-")
    assert not re.search(r"\w_\w|\bnan\b", text)
    assert all(
        (finished / f"results/latest/charts/{name}.{kind}").exists() for kind in ("png", "svg")
    )


@pytest.mark.parametrize(
    "name", [*LEADS, "corridor", "counties/Homa Bay", "counties/Murang'a", "counties/Nairobi"]
)
def test_page_one_has_the_decision_and_word_has_the_same_content(finished, name):
    first, *rest = pages_of(finished, name)
    assert all(lead in first for lead in ("What we advise", "What it costs", "How sure we are"))
    assert re.search(r"KES [\d,.]+( [mb]illion)? \(USD", first)
    is_thin_said = "The data on them are thin" in " ".join([first, *rest])
    assert is_thin_said or name not in ("summary", "prep")
    assert "Method." in rest[-1] and "Method." not in first
    assert len(rest) == (2 if name in ("summary", "funding") else 1)

    document = docx.Document(finished / f"results/latest/briefs/{name}.docx")
    styles = [paragraph.style.name for paragraph in document.paragraphs]
    started = json.loads((finished / "results/latest/run.json").read_text())["started"]
    assert document.core_properties.created.isoformat() == started
    assert document.styles.element.xpath("//w:lang/@w:val") == ["en-GB"]
    assert document.settings.element.xpath("//*[@w:name='compatibilityMode']/@w:val") == ["15"]
    assert styles.count("Title") == 1 and "Heading 1" in styles
    assert styles.count("Caption") == len(document.tables) + len(document.inline_shapes)
    assert all(len(shape._inline.docPr.get("descr")) > 40 for shape in document.inline_shapes)
    printed = re.sub(r"\W", "", first + "".join(rest))
    for paragraph in document.paragraphs:
        if paragraph.style.name != "Caption":
            assert re.sub(r"\W", "", paragraph.text)[:60] in printed


def test_every_county_has_a_brief_with_its_own_figures(finished):
    folder = finished / "results/latest"
    rows = pd.read_csv(folder / "counties/forecast.csv").query(
        "scenario == 'baseline' and indicator == 'prevalence' and year == 2026"
    )
    assert len(list(folder.glob("briefs/counties/*"))) == 2 * len(rows) == 94
    ranked = rows.sort_values("median", ascending=False)
    for row, rank in ((ranked.iloc[0], "1st"), (ranked.iloc[-1], "47th")):
        text = text_of(finished, f"counties/{row.county}")
        assert f"About {100 * row['median']:.2g}% of adults" in text
        assert f"ranks {rank} of 47" in text


def test_money_and_caveats_in_the_briefs(finished):
    costs = table(finished, "costs").set_index(["scenario", "indicator", "unit"])["median"]
    funding = text_of(finished, "funding")
    billions = re.search(r"Discounted, that is KES (\d+) billion", funding)
    assert numbers(billions) == [as_printed(costs["donor_cut_50", "net_cost", "KES"] / 1e9)]
    # From data/programme.csv and data/funding.csv.
    assert (
        "The latest reported total is USD 910 million, for 2024. We assume USD 840 million"
        in funding
    )
    assert "spending in 2022 as USD 460 million, not the USD 280 million reported" in funding
    assert (
        "PrEP for sex workers Unit cost times a count" in funding
        and "not an observed budget" in funding
    )
    assert "USD 220 million from the United States (reported for 2025)" in funding
    assert "from other donors (the last report, changed as planned for 2025)" in funding
    ledger = table(finished, "ledger").query("scenario == 'baseline' and year == 2027")
    share = ledger.query("programme == 'unexplained'")["usd"].sum() / ledger["usd"].sum()
    assert f"{share:.0%} is not explained by any unit cost" in funding
    clearance = pages_of(finished, "clearance")[0]
    assert all(part in clearance for part in ("hardly matters", "assumption", "assume 6 hours"))


def test_a_brief_gives_the_error_with_no_hindsight_and_the_goal_from_the_official_base(finished):
    scores = table(finished, "backtest_scores").query("indicator == 'all' and method == 'model'")
    errors = scores.set_index("test")["mean_absolute_log_error"]
    summary = text_of(finished, "summary")
    assert f"missed later estimates by {errors['older release']:.0%} on average" in summary
    assert f"{errors['older release']:.0%}" != f"{errors['cut-offs']:.0%}"
    # From data/unaids_2026.csv.
    assert "below the 77,000 of 2010 (UNAIDS estimates)" in summary
    goal = json.loads((finished / "results/latest/combined/goal.json").read_text())
    in_2030 = table(finished, "forecast").query(
        "scenario == 'baseline' and population == 'all_ages' and year == 2030"
    )
    infections = in_2030.set_index("indicator").loc["new_infections"]
    falls = 1 - infections[["median", "upper", "lower"]].astype(float) / 77_000
    assert [goal[end] for end in ("median", "lower", "upper")] == pytest.approx(list(falls), 1e-4)


def test_a_countys_brief_has_its_own_measurements_and_its_border(finished):
    turkana, busia = (pages_of(finished, f"counties/{name}") for name in ("Turkana", "Busia"))
    # From data/county_surveys.csv and data/county_programme.csv.
    assert "KENPHIA 2018 measured 6.8% (3.2% to 10%)" in turkana[0]
    assert "the need here is larger than this brief shows" in turkana[0]
    assert "Adults on treatment KHIS (MOH 731) 2025 9,400" in turkana[1]
    assert "The border." in busia[0] and "Clearance takes 4 days" in busia[1]
    assert "border" not in " ".join(turkana).casefold()


def rewritten(finished, tmp_path, *changes):
    """The findings, with some cells set: a change is a table, its rows, and their values."""
    results = tmp_path / "results"
    shutil.copytree(finished / "results/latest", results, ignore=shutil.ignore_patterns("briefs"))
    for name, where, values in changes:
        # What is expected is expected in every future.
        for own in (name, "combined/futures") if name == "combined/expected" else (name,):
            rows = pd.read_csv(results / f"{own}.csv")
            cells = {column: value for column, value in values.items() if column in rows}
            rows.loc[rows.eval(where), list(cells)] = list(cells.values())
            rows.to_csv(results / f"{own}.csv", index=False)
    return Findings(brief_slice(load_config(finished / "config")), results)


def page_one(brief):
    return " ".join(text for _, text in brief.messages)


@pytest.mark.parametrize(
    ("ends", "words", "matters"),
    [
        ((90_000, 70_000, 120_000), "expect about 90,000 fewer infections (70,000 to", True),
        ((50, -30, 60), "about 50 fewer infections (between 30 more and 60 fewer)", False),
        ((0, 0, 0), "expect no change in infections and no change in deaths by", False),
    ],
)
def test_the_sentences_follow_the_signs(finished, tmp_path, ends, words, matters):
    where, (mean, lower, upper) = "scenario == 'clearance_4_days'", ends
    findings = rewritten(
        finished,
        tmp_path,
        ("combined/impact", where, {"median": mean, "lower": lower, "upper": upper}),
        ("combined/expected", where, {"mean": mean}),
    )
    brief = compose(findings)["clearance"]
    assert words in page_one(brief)
    assert ("hardly" not in brief.headline) == matters


@pytest.mark.parametrize(
    ("values", "chance", "headline", "sure"),
    [
        ({"mean": 1e6}, 0.3, "Expand circumcision", "Not sure."),
        ({"mean": -1e6}, 0.9, "Do not expand", "Not sure."),
        ({"mean": -1e6}, 0.01, "Do not expand", "The model is clear, but it may be wrong."),
        ({"reading": "effect unclear"}, 0.01, "No option that was tested", "The model is clear"),
    ],
)
def test_the_advice_follows_the_mean_and_not_the_majority(
    finished, tmp_path, values, chance, headline, sure
):
    findings = rewritten(
        finished,
        tmp_path,
        ("combined/expected", "indicator == 'net_benefit'", {"mean": -1e6}),
        (
            "combined/expected",
            f"indicator == '{'net_benefit' if 'mean' in values else 'icer'}'",
            values,
        ),
        ("combined/lifetime", "indicator == 'probability_cost_effective'", {"median": chance}),
    )
    brief = compose(findings)["circumcision"]
    assert headline in brief.headline
    assert dict(brief.messages)["How sure we are."].startswith(sure)


@pytest.mark.parametrize(("ratio", "is_given"), [(2, True), (1.05, False)])
def test_skewed_harm_comes_with_its_bad_case(finished, tmp_path, ratio, is_given):
    where = "scenario == 'donor_cut_50' and indicator == 'deaths_averted'"
    draws = {"mean": -12_000 * ratio, "median": -12_000, "worst_tenth": -61_000}
    briefs = compose(rewritten(finished, tmp_path, ("combined/outcomes", where, draws)))
    for name in ("summary", "funding"):
        assert ("a 1 in 10 chance of over 61,000 more deaths" in page_one(briefs[name])) == is_given


@pytest.mark.parametrize(
    ("scenario", "brief"), [("ring_25", "prep"), ("retention_double", "funding")]
)
def test_an_option_that_saves_money_and_helps_leads(finished, tmp_path, scenario, brief):
    def cell(indicator, mean):
        where = f"scenario == '{scenario}' and indicator == '{indicator}'"
        return (
            "combined/expected",
            where,
            {"mean": mean, "median": mean, "reading": "saves money and helps"},
        )

    # Other options have far more net benefit, but cost money.
    findings = rewritten(
        finished,
        tmp_path,
        ("combined/expected", "indicator == 'net_benefit'", {"mean": 1e9}),
        *(cell("icer", float("nan")), cell("net_cost", -3e6), cell("net_benefit", 4e6)),
    )
    briefs, label = write_briefs(findings), findings.label(scenario)
    for name in ("summary", brief):
        assert (
            briefs[name].headline == f"Start with what saves money and helps: \u201c{label}\u201d"
        )
        assert "it would save about KES 390 million (USD 3 million)" in page_one(briefs[name])
        (options,) = (part for part in briefs[name].sections if part.heading == "The options")
        assert options.parts[0].rows[0][::4] == [label, "saves money and helps"]
    assert "<!-- saves money -->" in (findings.results / "charts/summary.svg").read_text()

    # A saving that most draws lack is no headline.
    futures = pd.read_csv(findings.results / "combined/futures.csv").assign(median=1)
    futures.to_csv(findings.results / "combined/futures.csv", index=False)
    briefs = compose(Findings(findings.settings, findings.results))
    for name in ("summary", brief):
        assert "saves money" not in briefs[name].headline
        assert "give no saving" in page_one(briefs[name])


def test_a_saving_leads_in_a_county_and_in_the_split_of_new_money(finished, tmp_path):
    saves = {"icer": float("nan"), "expected_reading": "saves money and helps"}
    findings = rewritten(
        finished,
        tmp_path,
        ("combined/allocation_outcomes", "budget_usd_per_year > 0", saves),
        (
            "counties/best_buys",
            "county == 'Kisumu' and programme == 'circumcision'",
            saves | {"net_benefit_per_usd_mean": 2, "usd_per_daly_median": float("nan")},
        ),
    )
    brief, national = CountyBriefs(findings).brief("Kisumu"), compose(findings)
    assert brief.headline == "Kisumu: start with circumcision, which saves money and helps"
    (buys,) = (part for part in brief.sections if part.heading == "The best buys")
    assert buys.parts[0].rows[0][:2] == ["Circumcision", "saves money and helps"]
    assert "to be good value in Kisumu" in page_one(national["circumcision"])
    assert "the best split saves more than it costs" in page_one(national["summary"])


def test_a_newer_cohort_replaces_the_study_that_the_prep_brief_cites(finished, tmp_path):
    assert "(Babu 2025) found an average of 8 in 1,000 a year from 2009 to 2021" in text_of(
        finished, "prep"
    )
    cohort = "indicator == 'incidence' and population == 'fsw' and year == 2017"
    findings = rewritten(
        finished, tmp_path, ("evidence/figures", cohort, {"year": 2025, "value": 15})
    )
    assert "The newest study that we hold found 15 in 1,000 in 2025." in str(
        compose(findings)["prep"].sections
    )


def test_a_users_label_stays_text_in_the_pdf_and_in_word(finished):
    document = docx.Document(finished / "results/latest/briefs/prep.docx")
    assert MY_LABEL in [row.cells[0].text for table in document.tables for row in table.rows]
    assert MY_LABEL in text_of(finished, "prep")


def test_the_workbook_holds_the_tables_as_numbers_and_a_label_as_text(finished):
    book = CalamineWorkbook.from_path(finished / "results/latest/tables.xlsx")
    for name in ("Forecast", "Impact", "Costs"):
        header, *rows = book.get_sheet_by_name(name).to_python()
        sheet, expected = pd.DataFrame(rows, columns=header), table(finished, name.lower())
        assert "unit" in header
        assert "mine" in set(sheet["scenario"])
        assert sheet["median"].tolist() == expected["median"].astype(object).fillna("").tolist()
    assert ["mine", MY_LABEL] in book.get_sheet_by_name("Notes").to_python()


@pytest.mark.skipif(not (shutil.which("chromium") or os.environ.get("CI")), reason="needs chromium")
def test_the_page_works_alone_on_a_phone_and_by_keyboard(finished, tmp_path):
    alone = tmp_path / "index.html"
    shutil.copy(finished / "results/latest/index.html", alone)
    errors, requests = [], []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 360, "height": 740})
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda message: errors.append(message))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(alone.as_uri())
        page.focus("#scenario")
        page.keyboard.press("End")
        page.keyboard.press("Tab")
        page.keyboard.type("Sex w")
        assert page.locator("#scenario option:checked").inner_text() == MY_LABEL
        last = page.locator("#values tbody tr").last.locator("td").all_inner_texts()
        assert page.locator("#chart polygon").count() == 1
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        page.evaluate(
            """() => { for (const [who] of data.population) {
                byId("population").value = who; update();
                for (const option of [...byId("indicator").options]) {
                    byId("indicator").value = option.value; update();
            } } }"""
        )
        links = page.eval_on_selector_all("a", "links => links.map(a => a.getAttribute('href'))")
    assert (errors, requests) == ([], [alone.as_uri()])
    forecast = table(finished, "forecast").set_index(
        ["scenario", "population", "indicator", "year"]
    )
    expected = forecast["median"]["mine", "fsw", "new_infections", 2040]
    assert float(last[1].replace(",", "")) == pytest.approx(expected, rel=0.006)
    assert all((finished / "results/latest" / unquote(link)).exists() for link in links)
