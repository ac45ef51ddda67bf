"""KHIS and Spectrum as they behave. The files are made up."""

import io
import json
import re
import shutil
import subprocess
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest

from corridor.ingest.layouts.dhis2_periods import period_of
from helpers import ROOT
from reading_helpers import INPUTS, copied, gathered, put, read, refusal

pytestmark = pytest.mark.usefixtures("in_tmp")
TESTS = "Period,County,MOH 731_HTS_Tests _(M)_HV01-01,MOH 731_HTS_Tests _(F)_HV01-02\n"


def used(rows):
    return rows[rows["use"].isin(["county", "target"])]


def test_an_incomplete_january_gives_way_to_december():
    path = copied("khis/january_incomplete.json")
    rows, warnings = gathered("county_programme")
    assert (used(rows)["value"].sum(), set(rows["year"])) == (1_309_900, {2025})
    assert "January 2026 is far below" in warnings[0]
    # Also where December is only in another file.
    reply = json.loads(path.read_text())
    put(path.name, json.dumps(reply | {"rows": [r for r in reply["rows"] if r[1] == "202601"]}))
    rows, (warning,) = gathered()
    assert used(rows).empty and "still being reported" in warning


def test_a_later_download_revises_the_shipped_month():
    copied("khis/december_revised_by_one.json")
    found = used(gathered("county_programme")[0]).query("population == 'women' and age == '15-24'")
    assert found[["year", "value"]].to_numpy().tolist() == [[2025, 246 + 1]]


def test_a_gap_beside_reported_cells_is_zero():
    found = read(copied("khis/blank_month.csv"), "population", "age", "value")
    assert ["men", "15-24", 23] in found and ["all_ages", "all", 311] in found
    Path("data/incoming/blank_month.csv").unlink()
    copied("khis/positives_by_month*")
    counts = used(gathered()[0])
    assert (counts["area"].nunique(), counts["value"].sum()) == (47, 79_820)


def test_a_large_countys_missing_month_is_not_zero():
    lines = [f"2025{m:02},{c},100,200\n" for m in range(1, 13) for c in ("Busia", "Siaya")]
    assert read(put("a.csv", TESTS + "".join(lines[1:])), "area") == [["Siaya county"]]


def test_the_nations_own_row_is_fitted_and_leaves_other_years_standing():
    copied("khis/national.csv")
    put("b.csv", TESTS + "2024,Kenya,2000000,5000000\n")
    found = used(gathered("clinic_counts")[0])[["area", "year", "value"]].to_numpy().tolist()
    assert found == [["Kenya", 2024, 7_000_000], ["Kenya", 2025, 8_000_000]]
    some = TESTS + "2025,Busia,1,2\n2025,Siaya,3,4\n2025,Kenya,4,6\n"
    assert read(put("a.csv", some)) == [[3], [7]]


def test_the_nations_count_on_treatment_is_summed_over_ages_and_must_be_whole():
    header = (
        (INPUTS / "khis/one_subcounty.csv").read_text().splitlines()[0].replace("Sub County,", "")
    )
    put("a.csv", f"{header}\nKenya,October 2026,20000,15000,40000,15000,840000,400000\n")
    found = used(gathered("clinic_counts")[0])
    assert found[["age", "value"]].to_numpy().tolist() == [["15+", 430_000], ["15+", 900_000]]
    put("a.csv", f"{header}\nKenya,October 2026,20000,15000,40000,15000,540000,400000\n")
    assert "600,000 on treatment is far below" in refusal(gathered)


def test_half_years_and_financial_years():
    assert read(copied("khis/six_months.csv"), "area", "year", "value") == [
        ["Baringo county", 2025, 400]
    ]
    assert read(copied("khis/financial_year.csv"), "year", "value") == [[2024, 61_000]]
    assert {period_of(text) for text in ("2024July", "FY2024/25", "Jul 2024 - Jun 2025")} == {
        (2024, 7, 18)
    }
    message = refusal(read, put("a.csv", TESTS + "2025W7,Busia,1,2\n"))
    assert "'2025W7' is not a month" in message and "treatment" not in message


def saved_by(version):
    with zipfile.ZipFile(INPUTS / "spectrum/kenya_spectrum_6.43.PJNZ") as source:
        parts = {name: source.read(name) for name in source.namelist()}
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part.replace(b",,,6.43\n", f",,,{version}\n".encode(), 1))
    return content.getvalue()


def test_kenyas_projection_agrees_with_the_estimates_that_were_printed_from_it():
    copied("spectrum/kenya_spectrum_6.43.PJNZ")
    incidence = gathered("unaids_2026")[0].query("indicator == 'incidence'")
    assert len(incidence) == 35 and incidence["use"].str.contains("it repeats").all()


@pytest.mark.parametrize(
    ("version", "moment"), [("6.2 Beta 29", "31 December"), ("6.19", "1 July")]
)
def test_a_projections_version_says_what_day_its_stocks_are_for(version, moment):
    put("a.PJNZ", saved_by(version))
    assert set(gathered()[0].query("indicator == 'plhiv'")["note"]) == {
        f"from Spectrum; for {moment}"
    }


def test_treatment_in_percent_does_not_date_a_projection():
    path = copied("spectrum/kenya_art_in_percent.PJNZ")
    assert "Put 'release'" in refusal(read, path)
    assert read(path.rename("kenya release 2026.PJNZ"), "year", "release")[-1] == [2025, "2026"]


@pytest.mark.skipif(not shutil.which("curl"), reason="no curl")
@pytest.mark.parametrize(
    ("status", "body"),
    [
        (302, ""),
        (200, ""),
        (200, "<html>Sign in</html>"),
        (200, '{"status": "ERROR"}'),
        (200, '{"headers": [], "rows": []}'),
        (200, '{"headers": [], "rows": [["a", "202611", "b", "1"], ["a"'),
    ],
)
def test_the_manuals_download_never_replaces_a_good_file_with_a_bad_reply(status, body):
    class Khis(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(status)
            self.send_header("Location", "/login")
            self.end_headers()
            self.wfile.write(body.encode())

    manual = (ROOT / "docs/operations.md").read_text()
    script = re.search(r"```sh\n(# fetch_khis.sh\n.*?)```", manual, re.S)[1]
    good = put("khis.json", "the last good download")
    with HTTPServer(("127.0.0.1", 0), Khis) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        place = f"KHIS_URL=http://127.0.0.1:{server.server_port} HOME={Path.cwd()} no_proxy=*"
        done = subprocess.run(["env", *place.split(), "sh", "-c", script], capture_output=True)
    assert done.returncode == 1 and b"KHIS gave no whole table" in done.stderr
    assert [*good.parent.iterdir()] == [good] and good.read_text() == "the last good download"
