"""No figure is used until the words around it are understood or confirmed. All are made up."""

import json
import random
import re
from pathlib import Path
from pydoc_data.topics import topics

import pytest

from corridor.base.errors import InputError
from corridor.base.fingerprints import checksum
from corridor.ingest.budgets import excused_budgets
from corridor.ingest.text import harmless
from corridor.ingest.text.names import COLUMN_NAMES
from corridor.ingest.text.qualifiers import qualifiers_in
from reading_helpers import budget, confirm, copied, gathered, put, read, refusal

pytestmark = pytest.mark.usefixtures("in_tmp")
SURVEY = "indicator,population,year,value,n,source\nprevalence,adults,2025,3.2%,4100,Example\n"
TESTS = "indicator,population,year,value,source\ntests,all ages,2025,8000000,Example\n"
SPENDING = "indicator,population,year,value,source\nspending,all ages,2022,USD 800 m,Example\n"
KHIS = "County,Period,MOH 731_HIV_TB_OnART_25+_(F)_HV03-28\nKwale,December 2025,6100\n"
WHO = "IndicatorCode,SpatialDimValueCode,Period,Value\nHIV_0000000001,KEN,2023,1400000\n"
BUDGET = "Year,Government (KES billion)\n2028,45\n"
# The prose of Python's own manual, which owes nothing to this project.
ENGLISH = sorted(set(re.findall(r"(?<= )[a-z]{3,}(?= )", " ".join(topics.values()))))


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("words/tb_patients.csv", "'tb', 'patients' are not understood"),
        ("words/among_diagnosed.csv", "'know their hiv status'"),
        ("words/resource_needs.csv", '"Resource needs"'),
        ("words/cumulative_quarters.csv", "'cumulative'"),
        ("words/modelled_counties.csv", "'modelled'.*`kind: estimate`"),
        ("words/treated_above_aware.csv", r"more are treated \(88.0%\) than know their status"),
        ("khis/one_subcounty.csv", '"Sub County: Msambweni"'),
        ("khis/filtered_by_ownership.json", '"Facility Ownership: Ministry of Health"'),
    ],
)
def test_a_file_whose_words_change_its_figures_stops(name, words):
    copied(name)
    assert re.search(words, refusal(gathered, "county_programme"))


@pytest.mark.parametrize("name", ["additional", "drugs_only", "nominal"])
def test_a_budget_that_is_not_a_payers_whole_sum_stops(name):
    path = copied(f"budgets/{name}.csv", "budgets")
    assert f'"{path.read_text().splitlines()[0]}"' in refusal(budget)


def test_a_plain_budget_needs_no_confirmation():
    copied("budgets/treasury_replaces_all.csv", "budgets")
    sums = budget()
    assert (sums["government_usd"][2031], sums["us_usd"][2031]) == (573.1e6, 0)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("two_note_columns", [["prevalence", "adults", "check"]]),
        ("msm_with_sex", [["prevalence", "msm", "target"]]),
        (
            "survey_in_its_own_words",
            [
                ["incidence", "adults", "target"],
                ["know_status", "women", "target"],
                ["on_art_among_diagnosed", "adults", "target"],
                ["suppressed_among_on_art", "adults", "target"],
            ],
        ),
    ],
)
def test_an_ordinary_file_gets_its_uses(name, expected):
    copied(f"words/{name}.csv")
    assert gathered()[0][["indicator", "population", "use"]].to_numpy().tolist() == expected


def test_the_second_step_is_not_fitted_beside_the_coverage_that_it_repeats():
    rows = "".join(
        f"{what},adults,2025,{value},900,Example\n"
        for what, value in (("ART coverage", "85%"), ("On ART among aware", "96%"))
    )
    put("a.csv", SURVEY.splitlines(keepends=True)[0] + rows)
    assert gathered()[0]["use"].tolist() == ["target", "check"]


def test_a_near_miss_lists_the_likeliest_names_first():
    message = refusal(read, put("a.csv", SURVEY.replace("prevalence", "Viral load suppression")))
    assert re.search("Did you mean 'suppressed_among_\\w+', or 'suppressed_among_", message)


def planted(table, word, where):
    header, row = table.splitlines()
    return {
        "title": f"Table 2. Kenya, {word}\n{table}",
        "footnote": f"{table}Note: {word}\n",
        "heading": f"{header},{word}\n{row},all\n",
        "cell": f"{header},Basis\n{row},{word}\n",
    }[where]


@pytest.mark.parametrize("table", [SURVEY, SPENDING, KHIS, WHO, BUDGET])
def test_any_english_word_stops_a_file_unless_it_is_harmless_and_one_line_gets_it_in(table):
    pick, folder = random.Random(table), "budgets" if table is BUDGET else "incoming"
    path = put("a.csv", table, folder=folder)
    figures = budget if table is BUDGET else lambda: read(path)
    clean, stopped = figures(), 0
    listed = {w for own in vars(harmless).values() if isinstance(own, frozenset) for w in own}
    for word in pick.sample(ENGLISH, 24):
        if qualifiers_in(word).values or word in COLUMN_NAMES:
            continue  # It has a meaning, and test_qualifiers.py covers those.
        where = pick.choice(["title", "footnote", "heading", "cell"])
        put("a.csv", planted(table, word, where), folder=folder)
        try:
            assert figures() == clean and word in listed, (word, where)
        except InputError as error:
            assert f"'{word}'" in str(error), (word, where)
            confirm(path, str(error))
            assert figures() == clean
            stopped += 1
    assert stopped >= 20


@pytest.mark.parametrize(
    ("line", "table"),
    [
        ("HIV prevalence among children", SURVEY),
        ("HIV prevalence among people on ART", SURVEY),
        ("HIV prevalence by county", SURVEY),
        ("Prevalence, aged <25", SURVEY),
        ("Source: Example, urban clusters only", SURVEY),
        ("Note:,excludes Nairobi", SURVEY),
        ("Tests per 100,000", TESTS),
        ("Quarterly report", TESTS),
        ("Private sector", TESTS),
        ("Health spending", SPENDING),
        ("HIV budget", SPENDING),
        ("Spending on children", SPENDING),
        ("Children", KHIS),
        ("In thousands", KHIS),
    ],
)
def test_a_known_word_that_does_not_agree_with_the_row_stops_it_too(line, table):
    for text in (f"{line}\n{table}", f"{table}{line}\n"):
        assert "a.csv, row" in refusal(read, put("a.csv", text))


@pytest.mark.parametrize(
    "line",
    [
        "Table 3.1: HIV prevalence (%) among adults aged 15-49, Kenya, 2025",
        "Downloaded on 3 March 2026",
        "Source: Kenya Population-based HIV Impact Assessment, 2025",
        "Note: Figures in parentheses are based on 25-49 unweighted cases.",
    ],
)
def test_harmless_words_stop_nothing(line):
    assert read(put("a.csv", f"{line}\n{SURVEY}{line}\n")) == [[0.032]]


def test_a_scale_among_harmless_words_is_not_lost():
    for heading in ("Basis", "Remarks"):
        text = planted(TESTS, "Reported in thousands", "cell").replace("Basis", heading)
        assert "scale is not clear" in refusal(read, put("a.csv", text))


def test_a_heading_speaks_only_of_the_rows_below_it():
    header, line = TESTS.splitlines(keepends=True)
    target = line.replace("8000000", "9000000")
    for parts in (["Targets\n", target, "Results\n", line], [line, "Targets\n", target]):
        assert read(put("a.csv", header + "".join(parts))) == [[8_000_000]]


def test_a_note_is_free_text_unless_it_narrows_the_figure():
    def with_note(text):
        return put("a.csv", SURVEY.replace("source", "source,note").replace("ple", f"ple,{text}"))

    assert read(with_note("typed from a faded copy")) == [[0.032]]
    assert "'patients'" in refusal(read, with_note("TB patients only"))


def test_a_figure_that_nothing_would_use_stops_nothing_and_its_file_is_warned_of():
    put("a.csv", "Inpatients\n" + SURVEY.replace("adults", "adults 30-39"))
    rows, (warning,) = gathered()
    assert rows["use"].str.startswith("unused").all()
    assert "a.csv: no row of it is used: no model takes it for ages 30-39" in warning


def test_a_doubt_about_one_quarter_stops_the_years_sum():
    rows = [f"tests,all ages,2025 Q{n},2000000,Example,{'pilot' * (n == 1)}" for n in (1, 2, 3, 4)]
    path = put("a.csv", "\n".join(["indicator,population,year,value,source,Basis", *rows]))
    assert "'pilot'" in refusal(read, path)


def test_a_confirmation_lapses_when_the_words_change():
    path = put("a.csv", f'Field team\'s "final" copy: #2\n{SURVEY}')
    confirm(path, refusal(read, path))
    path.write_text(path.read_text().replace("3.2%", "3.3%"))
    assert read(path) == [[0.033]]
    path.write_text(path.read_text().replace("final", "final inpatient"))
    assert "'inpatient'" in refusal(read, path)


def released(**manifest):
    Path("results/releases/1").mkdir(parents=True, exist_ok=True)
    Path("results/releases/1/manifest.json").write_text(json.dumps(manifest))


def test_a_file_that_an_earlier_release_used_is_warned_of_until_it_is_confirmed():
    path = copied("words/tb_patients.csv")
    released(inputs={path.as_posix(): checksum(path)})
    rows, (warning,) = gathered()
    assert rows["use"].tolist() == ["target"] and "An earlier release used" in warning
    confirm(path, warning)
    assert gathered()[1] == []
    # Neither a changed file nor one that was released with its confirmation is excused.
    put(path.name, path.read_text().replace("13.2", "13.3"))
    assert "'patients'" in refusal(gathered)
    released(inputs={path.as_posix(): checksum(path)}, unconfirmed=[])
    assert "'patients'" in refusal(gathered)


def test_so_is_a_budget_while_its_sums_are_the_same():
    path = put("plan.csv", f"Cabinet memo\n{BUDGET}", folder="budgets")
    plan = {"set": {"government_usd": {"2028.0": 450e6}}}
    released(config={"scenarios": {"combined": {"plan": plan}}})
    assert budget() == {"government_usd": {2028: 450e6}}
    assert '"Cabinet memo"' in excused_budgets(Path("data"))[checksum(path)]
    path.write_text(path.read_text().replace("45", "46"))
    assert "'cabinet'" in refusal(budget)
