"""Reading counties' names and tables, and what new county data rerun."""

import shutil

import pytest

from corridor.base.errors import InputError
from corridor.base.files import read_result
from corridor.catalogue.areas import area_named
from corridor.ingest.files.folder import DataChecksums
from corridor.ingest.report import gather, ingest
from corridor.ingest.tables import read_tables
from corridor.loading.load import load_config
from corridor.running.recipes import Recipe
from corridor.running.registry import JOBS
from helpers import ROOT, row, write_table

INPUTS = ROOT / "tests/inputs"


@pytest.fixture
def data(config, tmp_path):
    """Settings for a few of the shipped tables, with the folder that new files go in."""
    (tmp_path / "data/incoming").mkdir(parents=True)
    for name in ("counties", "county_surveys", "county_programme", "surveys"):
        shutil.copy(ROOT / f"data/{name}.csv", tmp_path / "data")
    settings = config.data.model_copy(update={"folder": str(tmp_path / "data")})
    return settings, tmp_path / "data/incoming"


@pytest.mark.parametrize(
    ("typed", "area"),
    [
        ("Homabay", "Homa Bay county"),
        ("MURANGA", "Murang'a county"),
        ("Murang\u2019a County", "Murang'a county"),
        ("Elgeyo/Marakwet", "Elgeyo Marakwet county"),
        ("Nairobi City County", "Nairobi county"),
        ("Nairobi province", "Nairobi county"),
        ("001", "Mombasa county"),
        ("47", "Nairobi county"),
        ("KE_County_40", "Busia county"),
        ("North-Eastern", "North Eastern province"),
        ("048", None),
        ("Kisumu East", None),
        ("Kenya", None),
    ],
)
def test_areas_are_matched_as_people_write_them(typed, area):
    assert area_named(typed) == area


def test_both_khis_layouts_are_read_and_a_stock_is_never_summed():
    download = read_tables([INPUTS / "khis_by_county.csv"]).table
    totals = download.groupby(["area", "year"])["value"].sum().to_dict()
    assert totals == {("Homa Bay county", 2025): 121_473, ("Murang'a county", 2025): 17_864}
    pivot = read_tables([INPUTS / "dhis2_pivot.csv"]).table
    assert pivot[["area", "population", "age", "value"]].values.tolist() == [
        ["Busia county", "women", "25+", 23_538],
        ["Busia county", "men", "25+", 11_203],
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("December 2025,Homa", "2025,Homa", "row 3: the period '2025' is not one month"),
        ("Homa Bay County", "Homa Bey County", "row 3: .* Did you mean 'Homa Bay'"),
        ("2606", "26.06", "row 3: '26.06' is not a count"),
        ("Muranga", "Homa Bay", "row 4: row 3 is for the same county and month"),
    ],
)
def test_a_bad_khis_table_is_explained(tmp_path, old, new, message):
    path = tmp_path / "khis.csv"
    path.write_text((INPUTS / "khis_by_county.csv").read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        read_tables([path])


def test_real_surprises_get_in(evidence):
    rows = evidence.for_counties().table
    kenphia = rows[rows["source"] == "KENPHIA 2018"].set_index("area")["value"]
    assert (len(kenphia), kenphia["Garissa county"], kenphia["Wajir county"]) == (47, 0, 0.002)


def test_new_county_data_reach_the_county_model_alone(config, data, tmp_path):
    settings, incoming = data

    def evidence():
        ingest(settings, tmp_path / "observations.csv", tmp_path / "report.json")
        return [
            read_result(tmp_path / f"evidence/{n}.csv") for n in ("fitted", "history", "counties")
        ]

    before = evidence()
    (incoming / "survey.csv").write_text(
        "County,Population,Year,Source,HIV prevalence (%),n\n"
        "Homabay,adults,2025,Example,15.0,900\n008,adults,2025,Example,0,400\n"
        "Kakamega,adults,2025,Example,3.0,500\n"
    )
    shutil.copy(INPUTS / "khis_by_county.csv", incoming)
    (incoming / "codes.csv").write_text(
        "County code,Population,Year,Source,HIV prevalence (%),n\n040,adults,2025,Example,8,500\n"
    )
    fitted, history, local = evidence()
    assert fitted.equals(before[0])
    assert history.equals(before[1])
    assert len(local) == len(before[2]) + 4
    assert {"Homa Bay county", "Wajir county"} < set(local.query("source == 'Example'")["area"])

    changed = config.model_copy(
        update={"counties": config.counties.model_copy(update={"highest_incidence": 3})}
    )
    rerun = {
        name
        for name in ("best_fit", "sample", "summarise", "backtest", "county_fit")
        if Recipe.of(JOBS[name], config, "combined", DataChecksums())
        != Recipe.of(JOBS[name], changed, "combined", DataChecksums())
    }
    assert rerun == {"county_fit"}


def test_a_slip_in_a_county_stops_the_run_and_a_misspelt_name_is_pointed_out(data):
    settings, incoming = data
    write_table(incoming / "new.csv", row(area="Homa Bay", value=0.0018, n=900))
    with pytest.raises(InputError, match=r"row 2: prevalence of 0.0018 in Homa Bay county is far"):
        gather(settings)
    write_table(incoming / "new.csv", row(area="Homa Bey", value=0.18, n=900))
    assert "If it is Homa Bay county" in gather(settings)[1]["warnings"][0]


@pytest.mark.parametrize(
    ("model", "names", "message"),
    [("combined", ["Kisumo"], "Did you mean 'Kisumu'"), ("border", ["lake"], "only the model")],
)
def test_a_scenario_must_name_real_counties(model, names, message):
    name = {"combined": "donor_cut_50", "border": "tau_7"}[model]
    with pytest.raises(InputError, match=message):
        load_config(ROOT / "config", overrides={"scenarios": {model: {name: {"counties": names}}}})
