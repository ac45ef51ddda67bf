"""What an official reads: the briefs, the index page and the workbook, against the CSV files."""

import io
import json
import os
import re
import shutil
import zipfile
from urllib.parse import unquote

import docx
import pandas as pd
import pptx
import pytest
from playwright.sync_api import sync_playwright
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from corridor.base.errors import InputError
from corridor.config.slices import brief_slice
from corridor.loading.load import load_config
from corridor.reporting.briefs.county_briefs import CountyBriefs
from corridor.reporting.briefs.national import compose, write_briefs, write_deck
from corridor.reporting.results import RunResults
from helpers import MY_LABEL, as_printed, copy_project, edit, printed

LEADS = {
    "summary": "agreed_funding",
    "circumcision": "circumcision_stop",
    "funding": "agreed_funding",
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
def test_each_option_in_a_brief_matches_its_row_in_pooled(finished, name):
    text, options = text_of(finished, name), 0
    about = json.loads((finished / "results/latest/combined/scenarios.json").read_text())[
        "scenarios"
    ]
    impact = table(finished, "futures").query(
        "future == 'pooled' and indicator == 'infections_averted'"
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
    assert options >= 3


@pytest.mark.parametrize("name", [*LEADS, "corridor", "treasury"])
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
    "name",
    [*LEADS, "corridor", "treasury", "counties/Homa Bay", "counties/Murang'a", "counties/Nairobi"],
)
def test_page_one_has_the_decision_and_word_has_the_same_content(finished, name):
    first, *rest = pages_of(finished, name)
    assert "What could change this" in first
    without_footers = re.sub(
        r"This is a model's projection.*? \d/\d ?", "", " ".join([first, *rest])
    )
    is_thin_said = "The data on them are thin" in without_footers
    assert is_thin_said or name not in ("summary", "prep")
    assert "Method." in rest[-1] and "Method." not in first
    assert len(rest) <= {"summary": 2, "funding": 3, "prep": 3, "circumcision": 2}.get(name, 1)

    document = docx.Document(finished / f"results/latest/briefs/{name}.docx")
    styles = [paragraph.style.name for paragraph in document.paragraphs]
    started = json.loads((finished / "results/latest/run.json").read_text())["started"]
    assert document.core_properties.created.isoformat() == started
    assert document.styles.element.xpath("//w:lang/@w:val") == ["en-GB"]
    assert document.settings.element.xpath("//*[@w:name='compatibilityMode']/@w:val") == ["15"]
    assert styles.count("Title") == 1 and "Heading 1" in styles
    assert styles.count("Caption") == sum(len(own.rows) > 1 for own in document.tables) + len(
        document.inline_shapes
    )
    assert all(len(shape._inline.docPr.get("descr")) > 40 for shape in document.inline_shapes)
    on_paper = re.sub(r"\W", "", first + "".join(rest))
    for paragraph in document.paragraphs:
        if paragraph.style.name != "Caption":
            assert re.sub(r"\W", "", paragraph.text)[:60] in on_paper


def test_every_county_has_a_brief_with_its_own_figures(finished):
    folder = finished / "results/latest"
    rows = pd.read_csv(folder / "counties/forecast.csv").query(
        "scenario == 'baseline' and indicator == 'prevalence' and year == 2026"
    )
    assert len(list(folder.glob("briefs/counties/*"))) == 2 * len(rows) == 94
    ranked = rows.sort_values("median", ascending=False)
    for row, rank in ((ranked.iloc[0], "1st"), (ranked.iloc[-1], "47th")):
        text = text_of(finished, f"counties/{row.county}")
        assert f"On the fit to all evidence, {100 * row['median']:.2g}% (" in text
        assert f"ranks {rank} of 47" in text


def test_money_and_caveats_in_the_briefs(finished):
    funding = text_of(finished, "funding")
    # From data/programme.csv and data/funding.csv.
    assert (
        "The latest reported total is USD 910 million, for 2024. We assume USD 840 million"
        in funding
    )
    assert "spending in 2022 as USD 460 million, not the USD 280 million reported" in funding
    assert "No line is an observed budget" in funding
    assert "USD 220 million from the United States (reported for 2025)" in funding
    assert "from other donors (the last report, changed as planned for 2025)" in funding
    ledger = table(finished, "ledger").query("scenario == 'baseline' and year == 2027")
    share = ledger.query("programme == 'unexplained'")["usd"].sum() / ledger["usd"].sum()
    assert re.search(rf"Not explained by unit costs \S+ m \S+ bn {share:.0%}", funding)
    clearance = pages_of(finished, "clearance")[0]
    assert all(part in clearance for part in ("hardly changes HIV", "we assume", "6 hours"))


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
    assert "KENPHIA 2018 measured 6.8% (3.2% to 10%)" in turkana[1]
    assert "the need here is larger than this brief shows" in turkana[0]
    assert "adults 9,410 2025" in turkana[1]
    assert "The border" in busia[0] and "Clearance takes 4 days" in busia[1]
    assert "border" not in " ".join(turkana).casefold()


def rewritten(finished, tmp_path, *changes, **overrides):
    """The results, with some cells set: a change is a table, its rows, and their values or None."""
    results = tmp_path / "results"
    shutil.copytree(finished / "results/latest", results, ignore=shutil.ignore_patterns("briefs"))
    for name, where, values in changes:
        rows = pd.read_csv(results / f"{name}.csv")
        if values is None:
            rows = rows[~rows.eval(where)]
        else:
            rows.loc[rows.eval(where), list(values)] = list(values.values())
        rows.to_csv(results / f"{name}.csv", index=False)
    return RunResults(brief_slice(load_config(finished / "config", overrides=overrides)), results)


def page_one(brief):
    return " ".join([brief.headline, *(f"{lead}: {text}" for lead, text in brief.messages)])


@pytest.mark.parametrize(
    ("keeping", "prep", "words"),
    [
        ("keep", "fund", ("Keep the circumcision", "Fund PrEP", "Do now")),
        ("review", "pilot", ("Review the circumcision", "Pilot PrEP", "Try first")),
    ],
)
def test_the_advice_follows_the_verdicts(finished, tmp_path, keeping, prep, words):
    results = rewritten(
        finished,
        tmp_path,
        ("combined/verdicts", "scenario == 'circumcision_stop'", {"verdict": keeping}),
        ("combined/programme_verdicts", "icer == icer", {"verdict": "not now"}),
        ("combined/programme_verdicts", "programme == 'msm_prep'", {"verdict": prep}),
    )
    briefs = compose(results)
    assert briefs["circumcision"].headline.startswith(words[0]) and briefs[
        "prep"
    ].headline.startswith(words[1])
    assert ("Keep circumcision." in page_one(briefs["summary"])) == (keeping == "keep")
    for name in ("summary", "prep", "funding"):
        leads = [
            lead
            for lead, text in briefs[name].messages
            if "Lenacapavir for key populations" in text
        ]
        assert leads == [words[2]]


def test_clearance_matters_if_it_does_in_any_future(finished, tmp_path):
    where = "scenario == 'clearance_4_days' and future == 'plateau'"
    briefs = compose(rewritten(finished, tmp_path, ("combined/futures", where, {"mean": -90_000})))
    assert briefs["clearance"].headline == "Count HIV among the costs of a delay at the border"
    assert "hardly" not in " ".join(map(page_one, briefs.values()))


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        (
            [("plans/plans", "chance == chance", {"reachable": False})],
            "would not be sure to keep it",
        ),
        (
            [
                ("plans/plans", "chance == chance", {"extra_kes": 0}),
                ("plans/extra", "kes == kes", None),
            ],
            "promised money is enough",
        ),
        (
            [
                ("plans/plans", "chance == chance", None),
                ("combined/verdicts", "verdict == verdict", None),
            ],
            "Protect the money for treatment",
        ),
        (
            [
                ("combined/futures", "future == 'measured_only'", None),
                ("combined/two_fits", "fit != 'all'", None),
            ],
            "lacks its check",
        ),
    ],
    ids=["no plan can be met", "no money is needed", "no plans or scenarios", "one fit"],
)
def test_they_read_properly_when_something_is_missing(finished, tmp_path, changes, said):
    results = rewritten(
        finished,
        tmp_path,
        *changes,
        futures=dict.fromkeys(list(load_config(finished / "config").futures)[1:]),
    )
    briefs = write_briefs(results) | {"county": CountyBriefs(results).brief("Kisumu")}
    write_deck(results, tmp_path / "slides.pptx")
    assert said in page_one(briefs["summary"])
    for brief in briefs.values():
        assert brief.headline and all(lead and text for lead, text in brief.messages)
        assert not re.search(
            r"\bnan\b|(?<!=)None\b(?!\W+means| of the)|KES 0\b| \.",
            f"{page_one(brief)} {[own.parts for own in brief.sections]}",
        )


def test_a_setting_names_the_key_populations(finished, tmp_path):
    change = ("combined/programme_verdicts", "programme == 'msm_prep'", {"verdict": "pilot"})
    results = rewritten(finished, tmp_path, change, briefs={"name_key_populations": True})
    assert "Lenacapavir for men who have sex with men" in page_one(compose(results)["prep"])


def test_an_editor_can_change_the_wording_and_a_slip_names_its_line(
    finished, tmp_path, monkeypatch
):
    monkeypatch.chdir(copy_project(tmp_path))
    printed("wording", "summary")
    own = tmp_path / "config/wording/summary.txt"

    def summary():
        return compose(RunResults(brief_slice(load_config()), finished / "results/latest"))[
            "summary"
        ]

    edit(own, "# Add {{", "# Ongeza {{")
    assert summary().headline.startswith("Ongeza KES")
    for slip in ("{{ treatment.dearhs }}", "{% if %}"):
        own.write_text(
            f'{{% import "shared.txt" as say %}}{{% set treatment = say.treatment %}}\n# '
            f"A\n{slip}\n"
        )
        with pytest.raises(InputError, match=r"config/wording/summary\.txt, line 3"):
            summary()


def test_the_slides_follow_a_users_template_and_keep_a_label_as_text(
    finished, tmp_path, monkeypatch
):
    monkeypatch.chdir(copy_project(tmp_path))
    template = pptx.Presentation()
    template.slide_layouts[1].name = "The Ministry's"
    template.slides.add_slide(template.slide_layouts[5]).shapes.title.text = "A leftover"
    template.save(tmp_path / "config/slides.pptx")
    label = f"{MY_LABEL} | [table] **b** // c"
    changes = (
        ("plans/details", "plan == 'keep_services'", {"label": label}),
        ("combined/replacements", "part == 'staff'", {"label": "=1+1"}),
    )
    results = RunResults(
        brief_slice(load_config()), rewritten(finished, tmp_path / "copy", *changes).results
    )
    write_deck(results, tmp_path / "deck.pptx")
    slides = list(pptx.Presentation(tmp_path / "deck.pptx").slides)
    assert 9 <= len(slides) <= 11 and {slide.slide_layout.name for slide in slides[1:]} == {
        "The Ministry's"
    }
    assert all("The data are" in slide.notes_slide.notes_text_frame.text for slide in slides)
    shapes = [shape for slide in slides for shape in slide.shapes]
    assert label in [
        cell.text for shape in shapes if shape.has_table for cell in shape.table.iter_cells()
    ]
    for shape in (shape for shape in shapes if shape.has_chart):
        book = zipfile.ZipFile(io.BytesIO(shape.chart.part.chart_workbook.xlsx_part.blob))
        assert b"<f>" not in book.read("xl/worksheets/sheet1.xml")
    (tmp_path / "config/slides.pptx").write_text("not a deck")
    with pytest.raises(InputError, match="not a presentation"):
        write_deck(results, tmp_path / "deck.pptx")


def test_a_newer_cohort_replaces_the_study_that_the_prep_brief_cites(finished, tmp_path):
    assert "The newest study that we hold" in text_of(finished, "prep")
    cohort = "indicator == 'incidence' and population == 'fsw' and year == 2017"
    findings = rewritten(
        finished, tmp_path, ("evidence/figures", cohort, {"year": 2026, "value": 15})
    )
    assert "The newest study that we hold found 15 in 1,000 in 2026." in str(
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
        page.on("request", lambda request: requests.append(request.url.partition("#")[0]))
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
        page.select_option("#other", "oral_50")
        compared = page.inner_text("#impact"), page.inner_text("#values")
        page.reload()
        assert (page.inner_text("#impact"), page.inner_text("#values")) == compared
        assert MY_LABEL in compared[0] and "oral PrEP" in compared[0]
        assert (
            page.locator("a", has_text="the summary").bounding_box()["y"]
            - page.locator("h1").bounding_box()["y"]
            < 700
        )
        links = page.eval_on_selector_all("a", "links => links.map(a => a.getAttribute('href'))")
    assert (errors, requests) == ([], [alone.as_uri()] * 2)
    forecast = table(finished, "forecast").set_index(
        ["scenario", "population", "indicator", "year"]
    )
    expected = forecast["median"]["mine", "fsw", "new_infections", 2040]
    assert float(last[1].replace(",", "")) == pytest.approx(expected, rel=0.006)
    assert all((finished / "results/latest" / unquote(link)).exists() for link in links)


@pytest.mark.parametrize(
    "name", ["combined/diagnostics", "counties/diagnostics", "data_report", "plans", "what_if"]
)
def test_each_page_has_a_way_back_and_its_contents_lead_somewhere(finished, name):
    path = finished / f"results/latest/{name}.html"
    text = path.read_text(encoding="utf-8")
    assert (path.parent / re.search('href="([./]*index.html)"', text)[1]).exists()
    assert all(f'id="{place}"' in text for place in re.findall('href="#([^"]+)"', text))


def test_the_diagnostics_open_on_the_series_that_fits_worst(finished):
    fit = table(finished, "fit").query("observed > 0")
    errors = (
        (fit["median"] / fit["observed"] - 1)
        .abs()
        .groupby([fit[c] for c in ("indicator", "population", "age", "source")], dropna=False)
    )
    page = (finished / "results/latest/combined/diagnostics.html").read_text(encoding="utf-8")
    first = re.search(r"What fits worst\?.*?is off by ([\d.]+)%", page)
    assert float(first[1]) == pytest.approx(100 * errors.mean()[errors.size() > 2].max(), rel=0.05)
