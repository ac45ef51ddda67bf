"""Real downloads. They are not ours to ship, so these tests skip where the folder is absent."""

import re
import shutil

import pandas as pd
import pytest

from corridor.ingest.report import gather
from corridor.ingest.tables import read_tables
from helpers import ROOT

EXPORTS = ROOT.parent / "shared/exports"
pytestmark = pytest.mark.skipif(
    not EXPORTS.is_dir(), reason="no publishers' files in ../shared/exports"
)
KEYS = ["indicator", "population", "age", "area", "year", "unit", "source", "release"]


def read(pattern):
    (path,) = EXPORTS.glob(pattern)
    return read_tables([path])


@pytest.mark.parametrize(
    ("pattern", "shipped", "lost"),
    [
        ("*2025.xlsx", "unaids_2025", ["art_coverage", "on_art"]),
        ("*2019.xlsx", "unaids_2019", []),
        ("API_*", "population", []),
    ],
)
def test_exports_reproduce_the_shipped_tables(pattern, shipped, lost):
    expected = read_tables([ROOT / f"data/{shipped}.csv"]).table.set_index(KEYS)
    expected = expected.drop(index=lost, level="indicator")[["value", "lower", "upper"]]
    found = read(pattern).table.set_index(KEYS).loc[expected.index, expected.columns]
    # Adults are summed from shares, and can round to the next person.
    pd.testing.assert_frame_equal(found, expected, rtol=0, atol=int(shipped == "population"))


@pytest.mark.parametrize(
    ("pattern", "indicator", "year", "expected"),
    [
        ("*2024.csv", "prevalence", 2018, {"value": 0.042, "release": "2024"}),
        ("Treatment*", "on_art", 2020, {"value": 1_160_568, "release": "2021"}),
        ("*Children*", "new_infections", 2021, {"value": 5200, "lower": 3600, "upper": 8200}),
        ("*Female adults*", "plhiv", 2018, {"value": 700_000, "upper": 820_000, "age": "15-49"}),
        ("GAM*", "prevalence", 2024, {"value": 0.275, "population": "fsw"}),
        ("hiv_indicators*", "prevalence", 2014, {"value": 0.049, "lower": 0.044, "upper": 0.055}),
    ],
)
def test_right_values(pattern, indicator, year, expected):
    table = read(pattern).table.query("area == 'Kenya' and age != '15-24'")
    table = table.set_index(["indicator", "year"])
    assert table.loc[(indicator, year), list(expected)].to_dict() == expected


@pytest.mark.parametrize(
    ("pattern", "where", "expected"),
    [
        ("People*All adults (15+)*", "area == 'Nyanza' and year == 2021", (460e3, 420e3, 520e3)),
        ("Country fact*", "population == 'women' and age == '15+'", (870e3, 750e3, 1000e3)),
    ],
)
def test_right_numbers_with_hiv(pattern, where, expected):
    found = read(pattern).table.query(f"indicator == 'plhiv' and {where}")
    assert found[["value", "lower", "upper"]].to_numpy().tolist() == [list(expected)]


def test_right_counts():
    assert len(read("*HIV Prevalence*").table) == len(read("*incidence*").table) == 30
    assert read("*_New HIV infections - Adults*").table["area"].value_counts().tolist() == [32] * 9
    provinces = read("dhs-*").table.query("population == 'women'")
    assert provinces.groupby("year").size().to_dict() == {2003: 7, 2008: 8}


def test_what_is_skipped_is_said():
    assert sum("skipped" in note for note in read("*2025.xlsx").accounts[0].notes) == 2
    (behaviour,), (population,) = read("STATcompiler*").accounts, read("PopulationAge*").accounts
    assert re.search(r"no usable indicator.*Higher risk sex", " ".join(behaviour.lines()))
    assert behaviour.is_passed_over and population.is_passed_over


def test_all_of_them_together_change_no_target(config, evidence, tmp_path):
    folder = shutil.copytree(
        ROOT / "data", tmp_path / "data", ignore=shutil.ignore_patterns("incoming")
    )
    shutil.copytree(EXPORTS, folder / "incoming")
    together, _ = gather(config.data.model_copy(update={"folder": str(folder)}))
    pd.testing.assert_frame_equal(*(e.targets().drop(columns="file") for e in (together, evidence)))
    assert together.series("population_size", "adults", "15-49") == evidence.series(
        "population_size", "adults", "15-49"
    )
