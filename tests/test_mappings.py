"""Mappings, their drafts, and layouts that only look like a publisher's. All are made up."""

import io
import zipfile
from pathlib import Path

import pytest
import yaml

from corridor.cli import map_file
from corridor.ingest.layouts.drafts import write_draft
from reading_helpers import budget, copied, gathered, put, read, refusal

pytestmark = pytest.mark.usefixtures("in_tmp")
CLINICS = "Clinic,Band,Count,Kind\nA,15-19,10,real\nA,20-24,20,real\nB,15-19,5,real\nB,25+,7,real\n"
OF_CLINICS = (
    "columns: {Band: age, Count: value, Kind: ignore}\n"
    "constants: {indicator: on_art, population: women, area: Busia, year: 2025, source: Example}\n"
    "values: {Band: {15-19: 15-24, 20-24: 15-24}}\nsum: [Clinic, Band]\n"
)


def filled_in(path, columns, constants, **others):
    """The draft that its refusal offers, with these answers."""
    offered = refusal(read, path).partition("\n\n")[2]
    assert write_draft(path).read_text() == offered
    draft = yaml.safe_load(offered)
    draft["columns"] |= columns
    draft["constants"] = {k: v for k, v in (draft["constants"] | constants).items() if v}
    Path(f"{path}.yaml").write_text(yaml.safe_dump(draft | others))
    return path


def test_joined_headings_keep_their_bounds():
    about = {"indicator": "new_infections", "population": "adults", "source": "X", "unit": "people"}
    path = filled_in(copied("layouts/joined_headings.csv"), {}, about)
    assert read(path, "year", "lower", "upper")[-1] == [2025, 8000, 23_000]


def test_a_table_with_an_indicator_in_each_column():
    columns = {"time": "year", "population": "ignore"}
    columns["hiv_prevalence_15_49"] = "prevalence (adults 15-49, proportion)"
    columns["hiv_new_infections"] = "new infections (all ages)"
    constants = {"source": "Example"} | dict.fromkeys(("indicator", "year", "population", "unit"))
    path = filled_in(copied("layouts/wide_by_year.csv"), columns, constants)
    assert read(path, "indicator", "population", "age", "value")[-2:] == [
        ["prevalence", "adults", "15-49", 0.03],
        ["new_infections", "all_ages", "all", 16_000],
    ]


def test_another_models_estimate_is_translated_and_is_a_check():
    path = filled_in(
        copied("layouts/gbd.csv"),
        {"cause": "ignore", "metric": "unit"},
        {"source": "GBD 2021", "unit": None},
        values={"measure": {"Deaths": "aids_deaths"}},
    )
    assert "`kind: estimate`" in refusal(gathered)
    with Path(f"{path}.yaml").open("a") as mapping:
        mapping.write("kind: estimate\n")
    found = gathered()[0][["indicator", "population", "value", "lower", "use"]]
    assert found.to_numpy().tolist() == [["aids_deaths", "all_ages", 37_000, 30_000, "check"]]


@pytest.mark.parametrize(
    ("name", "kind", "use"),
    [
        ("modelled_counties", "estimate", "check"),
        ("resource_needs", "plan", "unused: set aside, as it is a target or a plan"),
        ("tb_patients", "count", "check"),
    ],
)
def test_a_sources_kind_decides_its_use(name, kind, use):
    Path(f"{copied(f'words/{name}.csv')}.yaml").write_text(f"kind: {kind}")
    assert gathered()[0]["use"].str.startswith(use).all()


def test_rows_are_kept_translated_and_summed():
    path = put("a.csv", CLINICS + "C,25+,99,test\n", OF_CLINICS + "only: {Kind: [real]}")
    assert read(path, "age", "value") == [["15-24", 35], ["25+", 7]]


def test_sub_counties_and_a_budgets_lines_can_be_summed():
    header, row = copied("khis/one_subcounty.csv").read_text().splitlines()
    text = "\n".join([header, row, row.replace("Msambweni", "Kinango")])
    assert "`sum: [Sub County]`" in refusal(read, put("a.csv", text))
    assert read(put("a.csv", text, "sum: [Sub County]")) == [[900], [12_200], [500], [4200]]
    lines = "Programme,Year,Total (USD million)\nTreatment,2027,300\nTesting,2027,240\n"
    put("plan.csv", lines, folder="budgets")
    assert "corridor map" in refusal(budget)
    put("plan.csv", lines, "sum: [Programme]", "budgets")
    assert budget() == {"total_usd": {2027: 540e6}}


@pytest.mark.parametrize(
    ("more", "change", "message"),
    [
        ("Total,25+,7,real\n", ("", ""), "row 6: .*may be a total"),
        ("B,25+,7,real\n", ("", ""), "row 6: .*same part as row 5"),
        ("C,25+,,real\n", ("", ""), "row 6: `sum` cannot add ''"),
        ("Inpatients only\n", ("", ""), "'inpatients' is not understood"),
        ("C,25", ("", ""), "cut short"),
        ("", ("on_art", "prevalence, unit: percent"), "cannot add shares"),
        ("", ("20-24: 15", "20-42: 15"), "no row has '20-42' under 'Band'"),
        ("", ("sum:", "only: {Kind: rael}\nsum:"), "no row has 'rael'.*Did you mean 'real'"),
        ("", ("sum:", "summ:"), "line 4: .*Did you mean 'sum'"),
        ("", ("sum:", "kind: guess\nsum:"), "line 4: kind: it needs one of"),
        ("", ("Count: value", "Count: valeu"), "Did you mean 'value'"),
        ("", ("Count: value", "Cuont: value"), "no 'Cuont'. Did you mean 'Count'"),
    ],
)
def test_a_slip_in_a_mapping_or_its_file_stops(more, change, message):
    with pytest.raises(Exception, match=message) as stop:
        read(put("a.csv", CLINICS + more, OF_CLINICS.replace(*change)))
    assert stop.value.exit_code == 2


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("repeated_key.csv", "constants.population is given twice"),
        ("hash_in_source.csv", "line 6: source: YAML would drop '#2 of Kenya'"),
        ("deep_mapping.csv", "nested more deeply"),
        ("lzma_damaged.zip", "not a whole zip archive"),
        ("one_line_array.json", "a list in JSON"),
    ],
)
def test_a_damaged_file_is_refused(name, message):
    assert message in refusal(read, copied(f"damaged/{name}"))


def test_so_are_their_kin():
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("xl/_rels/workbook.xml.rels", str(list(range(2000))))
    broken = packed.getvalue()[:70] + bytes(30) + packed.getvalue()[100:]
    table = "indicator,population,year,value,source\n"
    for content in (broken, '{"a":' * 50_000, "a," * 60_000, table + "((( " * 20_000):
        assert "data/incoming/a.csv" in refusal(read, put("a.csv", content))


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("last_value_blank.csv", [[2023, 1_310_000], [2024, 1_330_000]]),
        ("AIDS-related*", [[2024, 12_000], [2025, 11_000]]),
    ],
)
def test_an_ordinary_download_is_read(pattern, expected):
    assert read(copied(f"layouts/{pattern}"), "year", "value") == expected


def test_decimals_in_groups_are_read_and_a_clash_that_no_model_meets_stops_nothing():
    copied("layouts/Treatment*")
    (found,) = gathered("unaids_2026")[0][["value", "lower", "upper"]].to_numpy().tolist()
    assert found == pytest.approx([0.824, 0.713, 0.951], abs=5e-4)


def test_counties_estimates_for_all_ages_reach_the_county_model():
    copied("layouts/county_estimates.csv")
    used = gathered("province_estimates")[0].query("use == 'county'")
    assert used.groupby("indicator")["value"].sum().to_dict() == {
        "new_infections": 2570,
        "plhiv": 222_000,
    }


def test_our_own_table_is_not_taken_for_a_publishers():
    text = "Results\nCountry,Survey,Indicator,Population,Year,Value\nKenya,X,prevalence,men,2025,3%"
    assert read(put("a.csv", text)) == [[0.03]]
    assert "columns:" in refusal(read, put("a.csv", "Country,2024,2025\nKenya,5,6\n"))


def test_the_command_writes_a_draft_and_never_overwrites_one():
    path = copied("layouts/gbd.csv")
    map_file(path)
    assert "'cause' is not filled in" in refusal(read, path)
    assert "is there already" in refusal(map_file, path)
