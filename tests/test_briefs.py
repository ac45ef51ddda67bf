"""What an official reads: the PDFs, the index page and the workbook, against the CSV files."""

import json
import os
import re
import shutil

import pandas as pd
import pytest
from playwright.sync_api import sync_playwright
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from corridor.config.load import load_config
from corridor.config.slices import brief_slice
from corridor.reporting.briefs.findings import Findings
from corridor.reporting.briefs.pdf import compose
from helpers import MY_LABEL

LEADS = {
    "summary": "donor_cut_50",
    "circumcision": "circumcision_stop",
    "funding": "donor_cut_50",
    "clearance": "clearance_4_days",
    "prep": "lenacapavir_50",
}
NUMBER = r"([\d,]+)"


def text_of(finished, name):
    pages = PdfReader(finished / f"results/latest/briefs/{name}.pdf").pages
    assert len(pages) == 2
    return " ".join(" ".join(page.extract_text() for page in pages).split())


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
        "population == 'adults' and indicator == 'infections_averted'"
    )
    for row in impact.itertuples():
        label, word = re.escape(about[row.scenario]["label"]), "fewer" if row.median > 0 else "more"
        found = re.search(rf"{label} {NUMBER} {word} \({NUMBER} to {NUMBER}\)", text)
        assert found or not (about[row.scenario]["lever"] == name or row.scenario == LEADS[name])
        if found:
            median, *ends = numbers(found)
            assert median in (to_digits(row.median, 1), to_digits(row.median, 2))
            assert ends == sorted(to_digits(end, 2) for end in (row.lower, row.upper))
            options += 1
        if row.scenario == LEADS[name]:
            assert f"about {found[1]} {word} HIV infections by 2040" in text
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


def test_costs_and_caveats_in_the_briefs(finished):
    costs = table(finished, "costs").set_index(["scenario", "indicator", "unit"])["median"]
    each = re.search(rf"USD {NUMBER} for each infection averted", text_of(finished, "prep"))
    assert numbers(each) == [
        to_digits(costs["lenacapavir_50", "cost_per_infection_averted", "USD"], 2)
    ]
    clearance, funding = text_of(finished, "clearance"), text_of(finished, "funding")
    assert clearance.index("rests on an assumption") < clearance.index("What happens")
    assert re.search("low loss of treatment there are .* with the high loss", funding)
    assert "last reported year, 2020" in funding
    # USD 390 million of 795 million in data/programme.csv, and a quarter of a day in config.
    assert "Donors pay 49%" in funding
    assert "assumed to take 6 hours" in clearance
    summary = text_of(finished, "summary")
    assert "an extra USD 200 million a year" in summary
    assert re.search("together. means: .*; a circumcision campaign for truckers; ", summary)
    assert re.search("in 2024 at 16,000.*goal of 90% fewer", text_of(finished, "summary"))


@pytest.mark.parametrize(
    ("ends", "words"),
    [((900, 700, 1200), "900 fewer HIV"), ((50, -300, 400), "could rise or fall")],
)
def test_the_headline_follows_the_numbers(finished, tmp_path, ends, words):
    results = shutil.copytree(finished / "results/latest", tmp_path / "results")
    impact = table(finished, "impact")
    impact.loc[impact["scenario"] == "circumcision_stop", ["median", "lower", "upper"]] = ends
    impact.to_csv(results / "combined/impact.csv", index=False)
    findings = Findings(brief_slice(load_config(finished / "config")), results)
    assert words in compose(findings)["circumcision"]["headline"]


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
    assert all((finished / "results/latest" / link).exists() for link in links)
