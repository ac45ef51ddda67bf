"""How each row is used."""

import pandas as pd
import pytest

from corridor.base.errors import InputError
from corridor.catalogue.observations import AT_YEAR_END
from corridor.ingest.report import gather
from corridor.ingest.selection.age_bands import POOLED
from helpers import HEADER, ROOT, row, write_table

UNAIDS = {"source": "UNAIDS estimates"}
SPENDING = {"indicator": "spending", "population": "all_ages", "age": "all", "unit": "USD"}


@pytest.fixture
def uses(config, in_tmp):
    def find(*rows, corrections=None):
        write_table(in_tmp / "data/table.csv", *rows)
        if corrections:
            (in_tmp / "data/corrections.csv").write_text(corrections)
        find.evidence, find.report = gather(config.data.model_copy(update={"folder": "data"}))
        return find.evidence.table["use"].tolist()

    return find


def test_every_shipped_row_comes_through_unchanged(evidence, tmp_path):
    evidence.write(tmp_path / "observations.csv")
    written = pd.read_csv(tmp_path / "observations.csv", dtype={"release": str})
    is_made = (written["note"] == POOLED) | (written["indicator"] == "price_index")
    is_quarterly = written["file"].str.endswith("pepfar_quarters.csv")
    quarters, years = pd.read_csv(ROOT / "data/pepfar_quarters.csv"), written[is_quarterly]
    own = "indicator == 'tests' and population == 'children'"
    in_2019 = quarters[quarters["year"].str.startswith("2019")].query(own)["value"]
    assert len(in_2019) == 4
    assert years.query(f"{own} and year == 2019")["value"].item() == in_2019.sum()
    written = written[~is_made & ~is_quarterly].reset_index(drop=True)
    paths = [p for p in sorted(ROOT.glob("data/*.csv")) if p.read_text().startswith(HEADER)]
    paths = [p for p in paths if p.stem not in ("unaids_other_countries", "pepfar_quarters")]
    original = pd.concat([pd.read_csv(path, dtype={"release": str}) for path in paths])
    original = original.reset_index(drop=True)
    # A release that is left blank is inferred.
    original["release"] = original["release"].fillna(written["release"])
    # Newer releases' stocks are marked as for 31 December.
    notes = written["note"].str.replace(f"(; )?{AT_YEAR_END}$", "", regex=True)
    written["note"] = notes.mask(notes == "").where(
        notes == original["note"].fillna(""), written["note"]
    )
    # Shillings become dollars, which other tests check.
    same = (original["unit"] != "KES") | (written["unit"] == "KES")
    assert (~same).sum() < 10
    pd.testing.assert_frame_equal(
        written[original.columns][same], original[same], check_dtype=False
    )
    assert written["use"].str.fullmatch("target|input|check|county|unused: .+").all()


def test_only_the_newest_unaids_release_is_used(evidence):
    unaids = evidence.table.query("source == 'UNAIDS estimates' and area == 'Kenya'")
    used = unaids[~unaids["use"].str.startswith("unused")]
    # Coverage before 2010 is a series of its own.
    era = (unaids["indicator"] == "art_coverage") & (unaids["year"] < 2010)
    newest = unaids.groupby(["indicator", "population", "age", era])["release"].transform("max")
    assert (used["release"] == newest[used.index]).all()
    fitted = used.query("use == 'target' and population == 'adults'")
    assert set(fitted["release"]) == {"2026"}
    assert set(fitted["indicator"]) == {"prevalence", "incidence", "aids_deaths", "plhiv"}
    assert set(fitted["age"]) == {"15-49", "15+"}


def test_each_national_survey_counts_once(evidence):
    targets = evidence.targets().query("indicator == 'prevalence' and area == 'Kenya'")
    surveys = targets[targets["source"].str.startswith("K")]
    under_50, to_64 = ["15-24", "25-49"], ["15-24", "25-49", "50-64"]
    ages = {"KDHS 2003": under_50, "KDHS 2008-09": under_50}
    ages |= dict.fromkeys(("KAIS 2007", "KAIS 2012", "KENPHIA 2018"), to_64)
    assert sorted(zip(surveys["source"], surveys["population"], surveys["age"], strict=True)) == [
        (name, sex, age) for name in sorted(ages) for sex in ("men", "women") for age in ages[name]
    ]


def test_a_later_spending_report_adds_to_the_history(evidence):
    assert {2007.5, 2017.5, 2020.5} <= set(evidence.series("spending", "all_ages"))


def test_a_newer_release_replaces_a_series_whole_unless_that_would_shorten_it(uses):
    newer = [
        row(**UNAIDS, year=2021, release="2026-07"),
        row(source="unaids ESTIMATES", year=2021, release="2026-03"),
    ]
    assert uses(*newer) == ["target", "unused: release 2026-07 replaces it"]
    with pytest.raises(InputError, match=r"shorten the series by 1 \(2020\)"):
        uses(*newer, row(**UNAIDS, year=2020, release=2025))


def test_a_cumulative_source_revises_single_years(uses):
    report = {**SPENDING, "source": "UNAIDS Global AIDS Monitoring", "value": 5}
    assert uses(
        row(**report, year=2016, release=2019),
        row(**report, year=2017, release=2019),
        row(**report, year=2017, release=2021),
    ) == ["input", "unused: release 2021 replaces it", "input"]


def test_a_newer_total_beats_older_estimates_by_sex(uses):
    by_sex = [row(**UNAIDS, population=sex, release=2023) for sex in ("women", "men")]
    assert uses(*by_sex, row(**UNAIDS, release=2024))[-1] == "target"


def test_one_sex_alone_does_not_displace_the_total(uses):
    assert uses(row(population="women"), row())[1] == "target"


def test_a_repeat_counts_once_and_keeps_its_bounds(uses):
    first, second = uses(row(), row(lower=0.03, upper=0.05))
    assert (first, second) == ("unused: it repeats data/table.csv, row 3", "target")


def test_two_values_for_one_thing_name_both_places(uses):
    with pytest.raises(InputError, match=r"row 2 and .*row 3: two different figures"):
        uses(row(), row(value=0.05))


def test_rival_inputs_go_to_the_later_release_or_are_refused(uses):
    assert uses(row(**SPENDING, value=5), row(**SPENDING, source="B", release=2024))[1] == "input"
    with pytest.raises(InputError, match="one a year"):
        uses(row(**SPENDING, value=5), row(**SPENDING, value=6, source="B"))


@pytest.mark.parametrize(
    "changes",
    [
        {"area": "Kibera"},
        {"age": "20-29"},
        {"value": "<0.1%"},
        {"population": "fsw", "area": "Kampala (Uganda)"},
        {"year": 1975},
        {"value": 0},
        {"value": "", "lower": 0.01, "upper": 0.02},
        {"population": "all_ages", "age": "all"},
    ],
)
def test_rows_that_cannot_stand_for_the_series_are_unused(uses, changes):
    assert uses(row(**changes))[0].startswith("unused: ")


def test_the_same_figure_rounded_is_a_repeat_not_a_conflict(uses):
    assert uses(row(value=0.0412), row(value=0.041))[1].startswith("unused: it repeats")
    with pytest.raises(InputError):
        uses(row(value=0.044), row(value=0.04))


def test_unaids_under_another_name_is_still_one_source(uses):
    assert uses(row(**UNAIDS, release=2025), row(source="UNAIDS 2026", release="")) == [
        "unused: release 2026 replaces it",
        "target",
    ]


def test_a_value_far_from_its_neighbours_is_reported(uses):
    uses(*(row(year=year, value=0.1 if year == 2012 else 0.04) for year in range(2010, 2016)))
    assert [far["place"] for far in uses.report["far_from_neighbours"]] == ["data/table.csv, row 4"]


CORRECTIONS = "action,source,indicator,year,release,value,reason\n"


def test_an_excluded_row_is_not_replaced_by_an_older_release(uses):
    rows = [row(year=year, release=release) for release in (2023, 2024) for year in (2020, 2021)]
    found = uses(*rows, corrections=CORRECTIONS + "exclude,Test survey,,2021,2024,,a bad assay")
    assert found[1:] == [
        "unused: release 2024 replaces it",
        "target",
        "unused: excluded by a correction: a bad assay",
    ]


def test_an_amendment_mends_a_row_that_would_be_refused(uses):
    amend = "amend,test survey,HIV prevalence,2022,2023,4.9%,typed in percent"
    assert uses(row(value=4.9), corrections=CORRECTIONS + amend) == ["target"]
    mended = uses.evidence.table.iloc[0]
    assert (mended["value"], mended["note"]) == (0.049, "amended (value was 4.9): typed in percent")


@pytest.mark.parametrize(
    ("correction", "expected"),
    [
        ("exclude,Tset survey,,,,,why", "matches no row"),
        ("exclude,Test survey,,,,,", "no reason"),
        ("exclude,,prevalence,,,,why", "name the source"),
        ("drop,Test survey,,,,,why", "exclude or amend"),
        ("amend,Test survey,prevalence,2022,,0.05,why", "release"),
        ("amend,Test survey,prevalence,2022,2023,5,why", "above 1"),
    ],
)
def test_a_bad_correction_is_refused(uses, correction, expected):
    with pytest.raises(InputError, match=f"corrections.csv, row 2: .*{expected}"):
        uses(row(), corrections=CORRECTIONS + correction)
