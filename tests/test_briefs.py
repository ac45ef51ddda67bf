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

from corridor.config.load import load_config
from corridor.config.slices import brief_slice
from corridor.reporting.briefs.findings import Findings
from corridor.reporting.briefs.national import compose
from helpers import MY_LABEL

LEADS = {
    "summary": "donor_cut_50",
    "circumcision": "circumcision_stop",
    "funding": "donor_cut_50",
    "clearance": "clearance_4_days",
    "prep": "lenacapavir_50",
}
NUMBER = r"([\d,]+)"


def pages_of(finished, name):
    pages = PdfReader(finished / f"results/latest/briefs/{name}.pdf").pages
    return [" ".join(page.extract_text().split()) for page in pages]


def text_of(finished, name):
    return " ".join(pages_of(finished, name))


def table(finished, name):
    return pd.read_csv(finished / f"results/latest/combined/{name}.csv")


def numbers(found):
    return [float(part.replace(",", "")) for part in found.groups()]


def to_digits(value, digits):
    return round(float(f"{abs(value):.{digits}g}"))


@pytest.mark.parametrize("name", LEADS)
def test_each_option_in_a_brief_matches_the_impact_table(finished, name):
    text, options = text_of(finished, name), 0
    about = json.loads((finished / "results/latest/combined/scenarios.json").read_text())[
        "scenarios"
    ]
    impact = table(finished, "impact").query(
        "population == 'all_ages' and indicator == 'infections_averted'"
    )
    for row in impact.itertuples():
        label, word = re.escape(about[row.scenario]["label"]), "fewer" if row.median > 0 else "more"
        found = re.search(rf"{label} {NUMBER} {word} \({NUMBER} to {NUMBER}\)", text)
        assert found or row.scenario != LEADS[name]
        if found:
            median, *ends = numbers(found)
            assert median in (to_digits(row.median, 1), to_digits(row.median, 2))
            assert ends == sorted(to_digits(end, 2) for end in (row.lower, row.upper))
            options += 1
        if row.scenario == LEADS[name]:
            opening = f"{label[1:]}, there would be about"
            assert name == "prep" or re.search(f"{opening} {found[1]} {word} infections", text)
    assert options >= 3


@pytest.mark.parametrize("name", LEADS)
def test_each_brief_says_what_it_is_and_shows_no_code_name(finished, name):
    text = text_of(finished, name)
    assert "not an official estimate" in text
    assert "Do not use these numbers" in text
    assert (finished / "results/latest").resolve().name in text.replace("- ", "-")
    assert not re.search(r"\w_\w|\bnan\b", text)
    assert all(
        (finished / f"results/latest/charts/{name}.{kind}").exists() for kind in ("png", "svg")
    )


@pytest.mark.parametrize("name", [*LEADS, "counties/Homa Bay", "counties/Murang'a"])
def test_page_one_has_the_decision_and_word_has_the_same_content(finished, name):
    first, *rest = pages_of(finished, name)
    assert all(lead in first for lead in ("What we advise", "What it costs", "How sure we are"))
    assert re.search(r"KES [\d,.]+( [mb]illion)? \(USD", first)
    assert "Method." in rest[-1] and "Method." not in first
    assert len(rest) == 1 or "counties" not in name

    document = docx.Document(finished / f"results/latest/briefs/{name}.docx")
    styles = [paragraph.style.name for paragraph in document.paragraphs]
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
    billions = re.search(r"whole loss would cost about KES (\d+) billion", funding)
    assert numbers(billions) == [to_digits(costs["donor_cut_50", "net_cost", "KES"] / 1e9, 2)]
    # From data/programme.csv and data/funding.csv.
    assert "No total has been reported since 2020" in funding
    assert "USD 220 million from the United States (reported for 2025)" in funding
    assert "from other donors (a press report, for 2025)" in funding
    ledger = table(finished, "ledger").query("scenario == 'baseline' and year == 2027")
    share = ledger.query("programme == 'unexplained'")["usd"].sum() / ledger["usd"].sum()
    assert f"{share:.0%} is not explained by any unit cost" in text_of(finished, "summary")
    clearance = pages_of(finished, "clearance")[0]
    assert all(part in clearance for part in ("hardly matters", "assumption", "assume 6 hours"))


def rewritten(finished, tmp_path, **changes):
    """The briefs, after setting some rows of some tables to other medians and ranges."""
    results = tmp_path / "results"
    shutil.copytree(finished / "results/latest", results, ignore=shutil.ignore_patterns("briefs"))
    for name, (where, ends) in changes.items():
        rows = table(finished, name)
        rows.loc[rows.eval(where), ["median", "lower", "upper"]] = ends
        rows.to_csv(results / f"combined/{name}.csv", index=False)
    return compose(Findings(brief_slice(load_config(finished / "config")), results))


@pytest.mark.parametrize(
    ("ends", "words", "matters"),
    [
        ((90_000, 70_000, 120_000), "would be about 90,000 fewer infections (70,000 to", True),
        ((50, -30, 60), "would be between 30 more and 60 fewer infections", False),
        ((0, 0, 0), "would be no change in infections and no change in deaths by", False),
    ],
)
def test_the_sentences_follow_the_signs(finished, tmp_path, ends, words, matters):
    brief = rewritten(finished, tmp_path, impact=("scenario == 'clearance_4_days'", ends))
    assert words in " ".join(text for _, text in brief["clearance"].messages)
    assert ("hardly" not in brief["clearance"].headline) == matters


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (("indicator == 'probability_cost_effective'", (0.9, 0, 0)), "Expand circumcision"),
        (("indicator == 'probability_cost_effective'", (0.1, 0, 0)), "Do not expand"),
        (("indicator == 'dalys_averted'", (5, -5, 9)), "No option that was tested"),
    ],
)
def test_the_advice_follows_the_value(finished, tmp_path, change, words):
    assert words in rewritten(finished, tmp_path, lifetime=change)["circumcision"].headline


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
