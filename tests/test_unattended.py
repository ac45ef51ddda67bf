"""`corridor run` through one project's life. Each test goes on from the one before."""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from types import SimpleNamespace

import pandas as pd
import psutil
import pytest
import yaml
from pypdf import PdfReader

import corridor
import warm
from corridor.base.errors import InputError
from corridor.base.fingerprints import checksum
from corridor.running import leftovers
from helpers import (
    ROOT,
    add_scenario,
    copy_project,
    edit,
    lean_overlay,
    row,
    run_module,
    write_table,
)

RUN = ["run", "--cores", "4", "--configfile", "config/test.yaml", "--configfile", "lean.yaml"]
NOTIFY = "import sys; open('told.txt', 'a').write(sys.argv[1] + ' ')"


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = copy_project(tmp_path_factory.mktemp("nightly"))
    lean_overlay(folder)
    settings = {
        "data": {"skip": ["data/unaids_2026.csv"]},
        "schedule": {"notify": [sys.executable, "-c", NOTIFY]},
    }
    (folder / "config/config.yaml").write_text(yaml.safe_dump(settings))
    return folder


def run(project, outcome, exit_code):
    done = run_module("corridor", *RUN, cwd=project)
    status = json.loads((project / "results/status.json").read_text())
    assert (done.returncode, status["outcome"], status["exit_code"]) == (
        exit_code,
        outcome,
        exit_code,
    ), done.stdout
    assert "Traceback" not in done.stdout
    assert len(done.stdout.splitlines()) < 60
    assert done.stdout.endswith(f"{status['message']}\n" if exit_code else "latest/index.html\n")
    assert status["message"] in (project / status["log"]).read_text()
    assert (project / "told.txt").read_text().split()[-1] == outcome
    return status["message"]


def started(project, python=sys.executable):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return psutil.Popen([python, "-m", "corridor", *RUN], cwd=project, **quiet)


def wait_until(condition, process, pause=0.002):
    while not condition():
        assert process.poll() is None, "the run ended first"
        time.sleep(pause)


def is_running(process, job):
    with suppress(psutil.Error):
        return any(
            child.cmdline()[3:5] == ["job", job] for child in process.children(recursive=True)
        )


def whole_latest(project):
    latest = (project / "results/latest").resolve()
    manifest = json.loads((latest / "manifest.json").read_text())
    assert {"index.html", "changes.md", "briefs/summary.pdf"} <= set(manifest["files"])
    assert all(checksum(latest / name) == expected for name, expected in manifest["files"].items())
    return latest


def test_of_two_runs_at_once_one_works_and_one_says_so(project):
    runs = [started(project, warm.python()) for _ in range(2)]
    assert sorted(process.wait() for process in runs) == [0, 4]
    assert (project / "told.txt").read_text().split() == ["already_running", "published"]
    assert "first release" in (whole_latest(project) / "changes.md").read_text()


def test_only_the_counties_asked_for_get_a_brief_and_a_link(project):
    latest = whole_latest(project)
    made = sorted(path.name for path in (latest / "briefs/counties").iterdir())
    assert made == ["Homa Bay.docx", "Homa Bay.pdf"]
    assert (latest / "index.html").read_text().count('href="briefs/counties/') == 2


def test_a_file_still_being_copied_is_left_and_one_saved_again_is_nothing_new(project):
    surveys = pd.read_csv(ROOT / "data/surveys.csv", dtype=str)
    surveys[::-1].to_csv(project / "data/incoming/saved again.txt", sep=";", index=False)
    literature = (ROOT / "data/literature.csv").read_text(encoding="utf-8")
    (project / "data/literature.csv").write_text(literature, "utf-8-sig", newline="\r\n")
    with (project / "data/incoming/large.csv").open("w") as file:
        file.write("indicator,popul")
        file.flush()
        brief = (project / "results/briefs/summary.pdf").stat().st_mtime_ns
        assert "large.csv" in run(project, "nothing_new", 0)
    assert (project / "results/briefs/summary.pdf").stat().st_mtime_ns == brief
    for name in ("incoming/large.csv", "incoming/saved again.txt", "literature.csv"):
        (project / "data" / name).unlink()


def test_kills_leave_latest_whole_and_the_next_run_finishes(project, tmp_path):
    first = whole_latest(project)
    shutil.copy(ROOT / "data/unaids_2026.csv", project / "data/incoming")
    shutil.rmtree(project / ".snakemake")
    page = (ROOT / "docs/example.md").read_text()
    for name, text in re.findall(r"as `(data/\S+)`:\n\n```csv\n(.*?)```", page, re.DOTALL):
        (project / name).parent.mkdir(exist_ok=True)
        (project / name).write_text(text)
    os.utime(project / "data/incoming/truckers.csv", (0, 0))
    for stage in ("ingest", "sample", "publish"):
        if stage == "publish":
            # It gets there sooner with the warm interpreter, whose jobs cannot be killed.
            (tmp_path / "config.yaml").write_text("omit-from: [publish]")
            run_module("corridor", *RUN, "--profile", tmp_path, cwd=project)
        process = started(project)
        wait_until(lambda: is_running(process, stage), process, 0.1)  # noqa: B023
        # In sampling only the runner is killed, and its jobs are left behind.
        doomed = [process] + ([] if stage == "sample" else process.children(recursive=True))
        if stage == "publish":
            wait_until((project / "results/releases/.unfinished").exists, process)
        for victim in reversed(doomed):
            with suppress(psutil.Error):
                victim.kill()
        process.wait()
        assert whole_latest(project) == first
    run(project, "published", 0)
    assert sorted((project / "results/releases").iterdir()) == [first, whole_latest(project)]
    starts = [
        corridor.load_release(r).manifest["started_from"] for r in (first, whole_latest(project))
    ]
    # A lean run has no second fit.
    assert starts == [{"combined": own, "measured_only": None} for own in (None, first.name)]
    assert "An example survey" in set(
        corridor.load_release(whole_latest(project)).table("fit")["source"]
    )


def test_the_changes_name_the_revision(project):
    first, second = sorted((project / "results/releases").iterdir())
    changes = (second / "changes.md").read_text()
    assert "Revised: UNAIDS estimates, prevalence, adults 15-49 (Kenya)" in changes
    assert "Release 2026 replaces 2025" in changes
    assert "Added: UNAIDS estimates, prevalence, adults 15-49 (Kenya): 2025" in changes
    assert "No assumption or setting changed" not in changes and "Treasury_plan" in changes
    assert "Monte Carlo error" in changes or "## Headline numbers" not in changes
    assert "new targets fell inside" in changes
    assert "Release 2026 replaces 2025" in (second / "index.html").read_text()
    assert run_module("corridor", "compare", first.name, "latest", cwd=project).stdout == changes


@pytest.mark.parametrize("fault", ["bad_input", "failed_gate", "error"])
def test_a_fault_fails_twice_and_leaves_latest_as_it_was(project, tmp_path, fault):
    copy = shutil.copytree(project, tmp_path / "copy", symlinks=True)
    before = whole_latest(copy)
    if fault == "bad_input":
        write_table(copy / "data/incoming/bad.csv", row(value=4.9))
    elif fault == "failed_gate":
        edit(copy / "config/test.yaml", "enforce: false", "enforce: true")
        (copy / "results/combined/diagnostics.html").unlink()
    else:
        # A file where the release's folder must go makes the write fail, even for root.
        (copy / "config/costs.yaml").write_text(
            "briefs: {headlines: {circumcision: circumcision_double}}"
        )
        (copy / "results/releases/.unfinished").touch()
    code, words = {
        "bad_input": (2, "bad.csv, row 2"),
        "failed_gate": (3, "diagnostics.html"),
        "error": (1, ".unfinished"),
    }[fault]
    for _ in range(2):
        assert words in run(copy, fault, code)
        assert whole_latest(copy) == before
    assert "not converged" in (copy / "results/combined/diagnostics.html").read_text()


def test_a_copy_that_lost_its_links_records_and_dates_still_knows_what_is_new(project, tmp_path):
    copy = shutil.copytree(project, tmp_path / "copy", ignore=shutil.ignore_patterns(".snakemake"))
    for path in (copy / "results").rglob("*"):
        os.utime(path, (time.time() + 3 * 3600,) * 2)
    before = sorted((copy / "results/releases").iterdir())
    assert before[-1].name in run(copy, "nothing_new", 0)

    shutil.rmtree(copy / ".snakemake")
    survey = row(area="Uganda", source="A neighbour's survey")
    os.utime(write_table(copy / "data/incoming/abroad.csv", survey), (0, 0))
    add_scenario(copy, "added", start_year=2030, ramp_years=0, set={"donor_cut": 0.1})
    run(copy, "published", 0)
    release = corridor.load_release(whole_latest(copy))
    assert "A neighbour's survey" in set(release.table("observations")["source"])
    assert "added" in set(release.table("impact")["scenario"])
    assert release.manifest["previous"] == before[-1].name
    assert sorted((copy / "results/releases").iterdir()) == [*before, release.folder]


def test_a_lost_link_is_put_back_and_a_damaged_release_is_not_current(project, tmp_path):
    copy = shutil.copytree(project, tmp_path / "copy", symlinks=True)
    first = whole_latest(copy)
    (copy / "results/latest").unlink()
    run(copy, "published", 0)
    assert whole_latest(copy) == first
    for folder in (first, copy / "results"):
        edit(folder / "combined/costs.csv", "net_cost,USD,", "net_cost,USD,9")
    run(copy, "published", 0)
    assert whole_latest(copy) != first
    assert "No assumption or setting changed" in (whole_latest(copy) / "changes.md").read_text()
    assert checksum(whole_latest(copy) / "combined/costs.csv") == checksum(
        whole_latest(project) / "combined/costs.csv"
    )


def test_a_release_run_again_from_its_inputs_on_one_core_gives_the_same_tables(project, tmp_path):
    release = whole_latest(project)
    assert run_module("corridor", "init", tmp_path, "--from", release).returncode == 0
    targets = [
        f"results/combined/{name}.csv"
        for name in ("impact", "costs", "allocation", "cross_checks", "pulls", "count_forecast")
    ]
    targets += ["results/what_if.html", "results/combined/information.csv"]
    done = run_module("snakemake", *targets, "--cores", 1, cwd=tmp_path)
    assert done.returncode == 0, done.stdout
    # The scorecard is of the releases before, which a new project does not have.
    for table in set((release / "combined").glob("*.csv")) - {release / "combined/scorecard.csv"}:
        assert (tmp_path / "results/combined" / table.name).read_bytes() == table.read_bytes()


def test_a_notebook_can_run_a_scenario_on_a_release_anywhere(project, tmp_path, monkeypatch):
    monkeypatch.delattr("corridor.calibration.bound_model.load_model")
    release = corridor.load_release(shutil.copytree(whole_latest(project), tmp_path / "moved"))
    again = release.run_scenario({"donor_cut": 0.5}, name="donor_cut_50").impact
    published = release.table("impact").query("scenario == 'donor_cut_50'").reset_index(drop=True)
    pd.testing.assert_frame_equal(again, published, check_dtype=False)
    assert release.posterior().sizes["chain"] == 4
    with pytest.raises(InputError, match="Did you mean 'donor_cut'"):
        release.run_scenario({"donor_cuts": 0.5})


@pytest.mark.parametrize(("age", "is_held"), [(0, True), (3600, False)])
def test_where_no_mode_is_known_an_open_file_is_held_if_new(tmp_path, monkeypatch, age, is_held):
    """As on macOS."""
    path, now = write_table(tmp_path / "new.csv"), time.time()
    reader = SimpleNamespace(open_files=lambda: [SimpleNamespace(path=str(path.resolve()))])
    monkeypatch.setattr(leftovers.psutil, "process_iter", lambda: [reader])
    monkeypatch.setattr(leftovers.time, "time", lambda: now + age)
    assert leftovers.still_being_copied([path, tmp_path / "closed.csv"], 0) == [path] * is_held


def test_the_worked_example_gives_what_its_page_says(project):
    """Its files came in with the kills."""
    before, latest = sorted((project / "results/releases").iterdir())
    corridor_brief, funding = (
        " ".join(
            " ".join(
                page.extract_text() for page in PdfReader(latest / f"briefs/{name}.pdf").pages
            ).split()
        )
        for name in ("corridor", "funding")
    )
    assert "dates from about 2025" in corridor_brief and "Treasury plan" in funding
    assert all(
        name in (latest / "changes.md").read_text() for name in ("An example survey", "Treasury")
    )
    assert "rigid_money,Treasury_plan," in (latest / "combined/futures.csv").read_text()
    # What did not change is stored once.
    assert (latest / "combined/payers.csv").samefile(before / "combined/payers.csv")
    assert not (latest / "combined/fit.csv").samefile(before / "combined/fit.csv")
