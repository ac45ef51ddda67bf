"""No word that qualifies a figure is ignored. Figures with an "Example" source are made up."""

import random
import shutil

import pytest
import xlsxwriter

from corridor.base.errors import InputError
from corridor.ingest.budgets import budget_scenarios
from corridor.ingest.files.prices import exchange_rates
from corridor.ingest.report import gather
from corridor.ingest.tables import read_tables
from corridor.loading.load import load_config
from helpers import ROOT, row, write_table

INPUTS = ROOT / "tests/inputs"
KEYS = ["indicator", "population", "age", "area", "year", "value"]


def taken(*paths):
    table = read_tables(paths).table
    return table.loc[table["excluded"] == "", KEYS].round({"value": 4}).to_numpy().tolist()


def typed(folder, text, name="typed.csv"):
    (folder / name).write_text(text)
    return folder / name


@pytest.fixture
def with_shipped(config, tmp_path):
    """The rows of these files, with their uses, beside the shipped tables."""

    def gathered(*paths):
        (tmp_path / "data/incoming").mkdir(parents=True, exist_ok=True)
        for path in paths:
            shutil.copy(path, tmp_path / "data/incoming")
        changes = {"folder": str(tmp_path / "data"), "shipped": True}
        evidence, report = gather(config.data.model_copy(update=changes))
        return evidence.table[evidence.table["file"].str.contains("incoming")], report

    return gathered


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        (
            "shillings_in_title",
            ["government_spending", "all_ages", "all", "Kenya", 2025, 9e8 / 129],
        ),
        ("age_in_title", ["prevalence", "women", "15-24", "Kenya", 2025, 0.019]),
        ("age_category", ["prevalence", "women", "15-24", "Kisumu", 2025, 0.051]),
        ("adult_infections_no_age", ["new_infections", "adults", "15+", "Kisumu", 2025, 1100]),
        ("art_by_quarter", ["on_art", "adults", "15+", "Busia", 2026, 37_350]),
        ("key_populations", ["prevalence", "fsw", "", "Nairobi", 2025, 0.27]),
        ("current_on_prep", ["prep_users", "all_ages", "all", "Homa Bay", 2025, 14_200]),
        ("county_table_as_printed", ["prevalence", "adults", "15-49", "Kisumu", 2025, 0.145]),
    ],
)
def test_a_file_gives_its_one_right_figure(config, name, expected):
    rates = exchange_rates(config.data)
    table = read_tables([INPUTS / f"{name}.csv"], rates=rates).table
    table = table.query("excluded == '' and population != 'msm'")
    assert table[KEYS].to_numpy().tolist() == [[*expected[:-1], pytest.approx(expected[-1])]]


@pytest.mark.parametrize(
    ("name", "why"),
    [
        ("targets_not_results", "set aside, as it is a target"),
        ("half_year_spending", "set aside, as it is not for one whole year"),
        ("kenphia_by_full_name", "it repeats .*county_surveys.csv"),
        ("spectrum_by_national_name", "it repeats .*unaids_2026.csv"),
    ],
)
def test_what_is_no_new_result_is_unused(with_shipped, name, why):
    rows, _ = with_shipped(INPUTS / f"{name}.csv")
    assert len(rows) and rows["use"].str.match(f"unused: {why}").all()


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("county_column_left_empty", "row 2: its 'County' is empty"),
        ("khis_five_times", "607,365 on treatment in Homa Bay county is more than can be living"),
        ("total_under_each_sex", "row 2: women and men sum to 100,542"),
        ("long_table_not_aidsinfo", "(?s)no known layout.*variable: '\\?'"),
    ],
)
def test_what_cannot_be_right_stops_the_run(with_shipped, name, message):
    with pytest.raises(InputError, match=message):
        with_shipped(INPUTS / f"{name}.csv")


def test_an_estimate_under_a_name_that_says_nothing_is_known_by_its_figures(with_shipped, tmp_path):
    text = (INPUTS / "spectrum_by_national_name.csv").read_text()
    rows, _ = with_shipped(typed(tmp_path, text.replace("NSDCC Spectrum estimates", "Example")))
    assert rows["use"].str.startswith("unused: it repeats").all()


def test_another_sample_with_the_same_prevalence_is_new_evidence(with_shipped, tmp_path):
    same = row(area="Kisumu", year=2018, age="15-64", value=0.175, n=900)
    assert with_shipped(write_table(tmp_path / "a.csv", same))[0]["use"].tolist() == ["county"]


def test_the_report_says_what_each_word_meant(with_shipped):
    _, report = with_shipped(INPUTS / "age_in_title.csv")
    words = report["files"][-1]["words"]
    assert "age: 15-24" in words["HIV prevalence among young people aged 15-24"]
    assert (words["HIV prevalence"], words["n"]) == ("prevalence", "n")


def test_a_flows_parts_are_summed_across_files_only_if_they_make_the_year(tmp_path):
    def part(period, value):
        cells = row(indicator="aids_deaths", age="15+", year=period, value=value, unit="people")
        return write_table(tmp_path / f"{period}.csv", cells)

    parts = [part("Jan-Jun 2022", 9000), part("2022Q3", 4000), part("Q4 2022", 4500)]
    assert taken(*parts) == [["aids_deaths", "adults", "15+", "Kenya", 2022, 17_500]]
    assert taken(*parts[:2]) == taken(part("2020-2022", 50_000)) == []
    assert taken(part("Jul 2021-Jun 2022", 17_000))[0][-2:] == [2021, 17_000]


@pytest.mark.parametrize(
    "around",
    [
        ("Republic of Kenya\nGovernment of Kenya, Ministry of Health\n", ""),
        ("Table 2-3. Progress towards the 95-95-95 targets, printed 3-14 March 2026\n", ""),
        ("", "* Fewer than 25 women were tested in some places. The target is 95%.\n"),
    ],
)
def test_ordinary_words_around_a_table_stop_nothing(tmp_path, around):
    table = (
        "Indicator,Population,Year,Value,Source,Remarks,Checked by,Observations\n"
        "prevalence,adults,2025,3.1%,Example,above target for women,Mary,see the 15-24 annex\n"
        "spending,all ages,2022,USD 900 million,Example,some was paid in shillings,,\n"
    )
    found = taken(typed(tmp_path, table.join(around)))
    assert [(own[0], own[2], own[5]) for own in found] == [
        ("prevalence", "15-49", 0.031),
        ("spending", "all", 9e8),
    ]


MONEY = {"indicator": "government spending", "population": "all ages", "year": "2022"}
SURVEY = {"indicator": "prevalence", "population": "adults", "year": "2022", "value": "3.1%"}
DEATHS = {"indicator": "aids deaths", "population": "adults", "year": "2022", "value": "17"}
# A clean row; the cells that change when its qualifier leaves it; and that qualifier's wordings.
MOVES = [
    (MONEY | {"value": "4200", "unit": "KES"}, {"unit": ""}, ["KES", "Kenya shillings", "Kshs"]),
    (MONEY | {"value": "42", "unit": "KES bn"}, {"unit": ""}, ["KES billion", "Ksh bn"]),
    (MONEY | {"value": "350", "unit": "USD m"}, {"unit": "USD"}, ["millions", "US$ million"]),
    (MONEY | {"value": "USD 350 m"}, {"indicator": "spending"}, ["Government", "GoK spending"]),
    (DEATHS | {"unit": "thousands"}, {"unit": ""}, ["thousands", "'000", "000s"]),
    (DEATHS | {"year": "Jan-Jun 2022"}, {"year": "2022"}, ["Jan-Jun", "H1", "first half", "Q1"]),
    (DEATHS | {"type": "Target"}, {"type": ""}, ["Targets", "projected", "Planned"]),
    (
        SURVEY | {"age": "15-24"},
        {"age": ""},
        ["15-24", "aged 15 to 24", "youth", "15\u201324 years"],
    ),
    (SURVEY | {"age": "50+"}, {"age": ""}, ["50+", "50 years and over", "older people"]),
    (SURVEY | {"population": "women"}, {"population": "adults"}, ["Women", "female", "Females"]),
    (SURVEY | {"population": "fsw"}, {"population": "women"}, ["sex workers", "FSW"]),
    (SURVEY | {"area": "Homa Bay"}, {"area": ""}, ["Homa Bay", "HOMA BAY COUNTY"]),
    (SURVEY | {"area": "Uganda"}, {"area": ""}, ["Uganda"]),
]


def as_workbook(path, cells, title="", sheet="Sheet1", footnote=""):
    cells = {name: cell for name, cell in (cells | {"source": "Example"}).items() if cell}
    with xlsxwriter.Workbook(path) as book:
        page = book.add_worksheet(sheet)
        for number, line in enumerate([[title], cells, cells.values(), [footnote]]):
            for column, text in enumerate(line):
                page.write_string(number, column, text)
    return path


@pytest.mark.parametrize("seed", range(4))
def test_a_qualifier_that_moves_gives_the_same_figures_or_a_stop(tmp_path, seed):
    pick, same = random.Random(seed), 0
    for clean, without, wordings in MOVES:
        expected = taken(as_workbook(tmp_path / "clean.xlsx", clean))
        for place in ("title", "sheet", "column", "footnote"):
            words, cells = pick.choice(wordings), clean | without
            if place == "title":
                words = pick.choice(["{}", "Table 4: annual review ({})", "HIV data, {}"]).format(
                    words
                )
            elif place == "sheet":
                words = words.strip("'")
            elif place == "column":
                cells[pick.choice(["Basis", "Category", "Applies to"])] = words
            moved = as_workbook(
                tmp_path / "moved.xlsx", cells, **({} if place == "column" else {place: words})
            )
            try:
                found = taken(moved)
            except InputError:
                continue
            assert found == expected, (place, words)
            same += 1
    # Refusing everything would pass too.
    assert same > 2 * len(MOVES)


def budget(config, folder, path):
    (folder / "budgets").mkdir(exist_ok=True)
    shutil.copy(path, folder / "budgets")
    content = config.model_dump() | {"data": {"folder": str(folder)}}
    (layer,) = budget_scenarios(content)
    return layer.content["scenarios"]["combined"][path.stem]["set"]


US = {"us_usd": {2027: 180e6, 2028: 120e6}}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("payer_under_source.csv", US),
        ("total_row.csv", US),
        ("shillings_in_title.csv", {"government_usd": {2027: 4.2e9 / 129}}),
        ("two_sheets.xlsx", {"government_usd": {2027: 40e9 / 129}, "us_usd": {2027: 0}}),
        ("years_across.csv", {"government_usd": {2027: 40e9 / 129, 2028: 45e9 / 129}} | US),
        ("starts_this_year.csv", {"us_usd": {2027: 180e6}}),
        ("PEPFAR budget (USD m)\nYear,Amount\n2027,180\n2028,120\n", US),
        ("Year,US,Remarks\n2027,180,the old target\n2028,120,\nAll sums in USD millions\n", US),
        ("Payer,Year,Amount,Unit\nPEPFAR,2027,180,USD m\nUSG,2028,120000,USD '000\n", US),
        ("sep=,\nYear,Source,Budget (USD m)\n2027,PEPFAR,180\n2028,PEPFAR,120\nTotal,,300\n", US),
        ("USD million\n,2027,2028,Total\nPEPFAR,180,120,300\nTotal,180,120,300\n", US),
    ],
)
def test_a_budget_gives_its_right_sums(config, tmp_path, name, expected):
    path = typed(tmp_path, name) if "\n" in name else INPUTS / "budgets" / name
    found = budget(config, tmp_path, path)
    assert found == {control: pytest.approx(sums) for control, sums in expected.items()}


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("county_in_title.csv", "names Kisumu"),
        ("programmes_as_rows.csv", "goes by payer"),
        ("Year,US (USD m)\n2027,180\n2028,120\nTotal,350\n", "do not add up"),
        ("Year,Source,Budget (USD m)\n2027,Global Fund,90\n", "payer is not clear"),
        ("Year,Source,Budget (USD m)\n2027,PEPFAR COP27,90\n", "may be its payer"),
        ("Year,Source,Budget (USD m)\n2027,Sida,90\n", "names no payer"),
        ("Sums in euros\nYear,Total\n2027,500000000\n", "currency is not clear"),
        ("Year,County,Government (KES m)\n2027,Siaya,400\n", "names Siaya"),
        ("Period,US (USD m)\nJul-Dec 2027,90\n", "part of a year"),
        ("Year,Government\n2027,4200000000\n", "5 times all that was spent"),
    ],
)
def test_a_budget_in_doubt_is_refused(config, tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        budget(
            config, tmp_path, typed(tmp_path, name) if "\n" in name else INPUTS / "budgets" / name
        )


def test_a_control_in_shillings_is_refused():
    with pytest.raises(InputError, match=r"line 6: .*44 times all that was spent"):
        load_config(ROOT / "config", [INPUTS / "yaml/shillings_as_dollars.yaml"])


def test_a_refused_files_draft_reads_it_once_it_is_filled_in(tmp_path):
    path = shutil.copy(INPUTS / "long_table_not_aidsinfo.csv", tmp_path / "long.csv")
    with pytest.raises(InputError) as refusal:
        taken(path)
    draft = typed(tmp_path, str(refusal.value).partition("\n\n")[2], "long.csv.yaml")
    with pytest.raises(InputError, match="'level' is not filled in"):
        taken(path)
    answers = ["ignore", "ignore", "country", "year", "prevalence", "adults", "Example", "percent"]
    draft.write_text(
        draft.read_text().replace("  year: '?'\n", "").replace("'?'", "{}").format(*answers)
    )
    assert taken(path)[:2] == [
        ["prevalence", "adults", "15-49", "Kenya", year, value]
        for year, value in ((2000, 0.08), (2001, 0.076))
    ]
    draft.write_text(draft.read_text().replace("  level: ignore\n", ""))
    with pytest.raises(InputError, match="does not say what 'level' is"):
        taken(path)
