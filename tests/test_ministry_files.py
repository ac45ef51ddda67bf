"""KHIS, Spectrum and Naomi. The files that are written here are made up."""

import io
import json
import zipfile

import pandas as pd
import pytest

from corridor.base.errors import InputError
from corridor.catalogue.areas import areas, county_names
from corridor.ingest.layouts import archives
from corridor.ingest.tables import read_tables
from helpers import ROOT, printed, run_module

INPUTS, DOWNLOADS = ROOT / "tests/inputs", ROOT.parent / "shared/downloads"
WOMEN = "MOH 731_HIV_TB_OnART_25+_(F)_HV03-28"
needs_downloads = pytest.mark.skipif(not DOWNLOADS.is_dir(), reason="no ../shared/downloads")


def values(path, **cells):
    table = read_tables([path], any_country=True).table.query("excluded == ''")
    return table.loc[(table[list(cells)] == pd.Series(cells)).all(axis=1), "value"].tolist()


def analytics(rows, **dimensions):
    return {
        "headers": [{"name": n} for n in ("dx", "pe", "ou", "value") if n not in dimensions],
        "metaData": {
            "items": {"a1": {"name": WOMEN}, "b2": {"name": "Busia County"}},
            "dimensions": dimensions,
        },
        "rows": rows,
    }


@pytest.mark.parametrize(
    "form",
    [
        "khis_long.csv",
        "khis_long.xls",
        "khis_blank_last_month.csv",
        f"Data,Organisation unit,Oct 2026,November 2026,Total\n{WOMEN},Busia,23580,23600,47180\n",
        f"{WOMEN}\nCounty,202610,202611,202612\nBusia,23580,23600,\n",
        f"Data,Period,Busia County,Total\n{WOMEN},202611,23600,23600\n",
        f"Data,Period,County,Value,Type\n{WOMEN},202611,Busia,23600,Result\n{WOMEN},202611,Busia,9,Target\n",
        json.dumps(analytics([["a1", "202611", "b2", "23600.0"], ["a1", "202610", "b2", "23580"]])),
        json.dumps(analytics([["a1", "b2", "23600"]], pe=["202611"])),
    ],
)
def test_every_shape_from_dhis2_gives_the_last_months_count(tmp_path, form):
    path = INPUTS / form if form.startswith("khis") else tmp_path / "khis"
    if not form.startswith("khis"):
        path.write_text(form)
    assert values(path, population="women", age="25+", area="Busia county", year=2026) == [23_600]


def test_a_reply_that_sums_over_months_or_is_an_error_is_refused(tmp_path):
    for reply in (analytics([["a1", "b2", "47180"]], pe=["202610", "202611"]), {"status": "ERROR"}):
        (tmp_path / "a.json").write_text(json.dumps(reply))
        with pytest.raises(InputError, match="not a whole reply"):
            read_tables([tmp_path / "a.json"])


def test_a_month_that_is_still_being_reported_gives_way_to_the_one_before():
    path = INPUTS / "khis_last_month_incomplete.csv"
    assert values(path, population="women", age="25+", area="Kisumu county") == [66_571]
    (warning,) = read_tables([path]).accounts[0].warnings
    assert "Kisumu's count for November 2026" in warning


def test_tests_are_read_for_a_year_or_all_its_parts(tmp_path):
    assert values(INPUTS / "khis_positive_tests.csv", area="Baringo county") == [200, 128]
    lines = ["Period,County,MOH 731_HTS_Tests _(M)_HV01-01,MOH 731_HTS_Tests _(F)_HV01-02"]
    lines += [f"2025{month:02},Busia,100,{month}" for month in range(1, 13)]
    lines += [f"2025Q{quarter},Siaya,100,1" for quarter in (1, 2, 3)]
    (tmp_path / "a.csv").write_text("\n".join(lines))
    assert values(tmp_path / "a.csv", indicator="tests") == [1278]


def zipped(**members):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def projection(region="", code=404):
    """2020 to 2024, with data to 2022. Each age has 1,000 men, 10 with HIV, and twice the women."""

    def block(tag, *rows):
        lines = (f",,,{','.join(map(str, row))}\n" for row in rows)
        return f"<{tag}>\n{''.join(lines)}<End>\n"

    def by_sex(men):
        return [[men] * 5] * 81 + [[2 * men] * 5] * 81

    def by_age(men):
        return [[0] * 5, [men] * 5, [2 * men] * 5] * 81

    about = block("Projection Parameters", [code])
    about += block("Projection Parameters - Subnational Region Name2", [region or 0])
    results = [
        block("FirstYear MV2", [2020]) + block("FinalYear MV2", [2024]),
        block("BigPop MV3", range(2020, 2025), *by_sex(1000)),
        block("HIVBySingleAge MV2", *by_sex(10)) + block("AidsDeathsByAge MV2", *by_sex(1)),
        block("NewInfectionsBySingleAge MV", *by_age(2)) + block("OnARTBySingleAge MV", *by_age(7)),
        block("ANCTestingValues MV4", [5, 5, 5, -9999, -9999]),
    ]
    return zipped(**{"../a.PJN": about, "/a.DP": "".join(results)})


def test_a_projection_gives_its_sums_by_age_and_no_year_past_its_data(tmp_path):
    path = tmp_path / "deep/kenya.PJNZ"
    path.parent.mkdir()
    path.write_bytes(projection())
    table = read_tables([path]).table
    assert set(table["source"] + table["release"] + table["area"]) == {"UNAIDS estimates2023Kenya"}
    found = table.query("year == 2022").set_index(["indicator", "population"])["value"]
    assert table["year"].max() == 2022
    assert found["plhiv"][["adults", "women", "children"]].tolist() == [66 * 30, 66 * 20, 15 * 30]
    assert (found["prevalence", "adults"], found["art_coverage", "all_ages"]) == (0.01, 0.7)
    assert found["incidence", "adults"] == pytest.approx(1000 * 2 / 990, rel=1e-5)
    assert [own for own in tmp_path.rglob("*") if own.is_file()] == [path]


def test_regions_are_summed_only_if_they_cover_kenya(tmp_path):
    regions = ["Nairobi", *(area for area in areas() if area.endswith("province"))]
    for count, nation in ((8, [8 * 1980]), (7, [])):
        members = {f"{name}.PJNZ": projection(name) for name in regions[:count]}
        (tmp_path / "a.zip").write_bytes(zipped(**members))
        adults = {"indicator": "plhiv", "population": "adults", "year": 2022}
        assert values(tmp_path / "a.zip", area="Kenya", **adults) == nation
        assert values(tmp_path / "a.zip", area="Nairobi", **adults) == [1980]


def test_another_countrys_file_is_refused_by_name_and_printed_on_request(tmp_path):
    (tmp_path / "a.PJNZ").write_bytes(projection(code=800))
    done = run_module("corridor", "read", tmp_path / "a.PJNZ")
    assert done.returncode == 2 and "Uganda's file" in done.stdout
    assert "plhiv,adults,15+,Uganda,2022,1980" in printed(
        "read", "--any-country", tmp_path / "a.PJNZ"
    )


def test_an_archive_that_is_too_large_or_cut_short_is_refused(tmp_path, monkeypatch):
    (tmp_path / "cut.PJNZ").write_bytes(projection()[:-40])
    with pytest.raises(InputError, match="not a whole zip"):
        read_tables([tmp_path / "cut.PJNZ"])
    monkeypatch.setattr(archives, "MOST_UNPACKED_BYTES", 10_000)
    (tmp_path / "a.zip").write_bytes(zipped(**{"a.PJNZ": projection("Coast")}))
    with pytest.raises(InputError, match="unpacks to over"):
        read_tables([tmp_path / "a.zip"])


def test_naomi_gives_each_countys_estimate_and_no_projection(tmp_path):
    places = [(0, "Kenya"), *((1, name) for name in county_names()), (2, "Busia"), (2, "Teso")]
    lines = ["area_level,area_name,sex,age_group,calendar_quarter,indicator,mean,lower,upper"] + [
        f'{level},"{name}",both,Y015_999,{quarter},{what},{level}000.125,900,3000'
        for level, name in places
        for quarter in ("CY2018Q3", "CY2024Q4", "CY2025Q4")
        for what in ("plhiv", "prevalence")
    ]
    (tmp_path / "a.zip").write_bytes(zipped(**{"indicators.csv": "\n".join(lines)}))
    table = read_tables([tmp_path / "a.zip"]).table
    assert table["year"].value_counts().to_dict() == {2018: 47, 2024: 47}
    assert set(table["value"]) == {1000.125} and set(table["indicator"]) == {"plhiv"}


@needs_downloads
@pytest.mark.parametrize(
    ("pattern", "series", "expected"),
    [
        ("*_Data.csv", "art_coverage all_ages 2018", [0.71]),
        ("*_Data.csv", "art_coverage all_ages 2019", [0.74]),
        ("HIV data*", "plhiv all_ages 2023", [1_400_000, 1_300_000, 1_600_000]),
        ("antiretroviral*", "art_coverage all_ages 2017", [0.75]),
        ("test_and*", "know_status men 2018", [0.88, 0.75]),
        ("test_and*", "art_coverage men 2018", [0.59, 0.5, 0.71]),
        ("Country fact*", "plhiv women 2019", [880_000, 770_000, 1_000_000]),
        ("Country and*", "pepfar_on_art all_ages 2016", [969_433]),
        ("*.PJNZ", "plhiv adults 2023", [932_049]),
        ("*.PJNZ", "plhiv children 2023", [50_439]),
        ("*.PJNZ", "prevalence adults 2023", [pytest.approx(0.06653, abs=5e-6)]),
        ("*.PJNZ", "aids_deaths adults 2023", [9618]),
        ("*.PJNZ", "new_infections adults 2023", [9966]),
        ("*region*", "plhiv adults 2018", [947_620]),
        ("malawi*", "plhiv adults 2016", pytest.approx([846_240, 825_742, 870_933], abs=0.5)),
    ],
)
def test_a_real_download_gives_its_right_value(pattern, series, expected):
    (path,) = DOWNLOADS.glob(pattern)
    table = read_tables([path], any_country=True).table
    what, who, year = series.split()
    rows = table.query(
        "indicator == @what and population == @who and year == @year",
        local_dict={"what": what, "who": who, "year": int(year)},
    )
    (found,) = rows[["value", "lower", "upper"]].to_numpy().tolist()
    assert found[: len(getattr(expected, "expected", expected))] == expected
