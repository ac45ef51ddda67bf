"""Releases that are damaged or read-only, and runs that cannot write."""

import json
import os
import shutil
import stat
import sys
import tempfile
from pathlib import Path

import pytest
import yaml

import corridor
from corridor.base.errors import InputError
from corridor.base.files import read_json, write_json
from corridor.base.fingerprints import checksum
from corridor.config.schema import DataSettings
from corridor.release.damage import damaged_releases
from corridor.release.publish import publish
from corridor.running import runner
from helpers import copy_project, run_module, unpacked

NOBODY = 65534


@pytest.fixture
def twins(tmp_path, monkeypatch):
    """Two releases that share every file."""
    monkeypatch.chdir(unpacked("format3", tmp_path))
    first = corridor.load_release().folder
    # The archive is trimmed, and is made whole by giving its manifest what is there.
    manifest = read_json(first / "manifest.json")
    files = {name: checksum(first / name) for name in manifest["files"] if (first / name).exists()}
    write_json(first / "manifest.json", manifest | {"files": files, "format_version": 4})
    return first, shutil.copytree(first, first.with_name("twin"), copy_function=os.link)


def test_an_edit_through_a_link_is_found_in_both_releases(twins):
    assert list(damaged_releases(Path("results"))) == []
    table = twins[1] / "combined/impact.csv"
    was = table.stat()
    table.write_text(table.read_text().replace("1", "7", 1))
    os.utime(table, ns=(was.st_atime_ns, was.st_mtime_ns))
    found = list(damaged_releases(Path("results")))
    assert len(found) == 2 and all("combined/impact.csv" in line for line in found)
    with pytest.raises(InputError, match=r"is damaged.*combined/impact.csv"):
        corridor.load_release()
    for command in (["compare", "twin", "latest"], ["init", "again", "--from", "twin"]):
        done = run_module("corridor", *command)
        assert done.returncode == 2 and "combined/impact.csv" in done.stdout
    assert run_module("corridor", "check").stdout.count("is damaged") == 2


def test_an_older_release_that_is_damaged_opens_with_a_warning(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(unpacked("format3", tmp_path))
    assert len(corridor.load_release().table("impact"))
    assert "is damaged" in capsys.readouterr().err


def test_a_lost_file_is_damage_to_that_release_alone(twins):
    (twins[1] / "combined/posterior.nc").unlink()
    [found] = damaged_releases(Path("results"))
    assert "twin" in found and "posterior.nc" in found
    assert len(corridor.load_release().table("impact"))


def test_someone_who_is_not_root_can_publish_beside_read_only_releases(finished, monkeypatch):
    with tempfile.TemporaryDirectory() as folder:
        monkeypatch.chdir(folder)
        old = (finished / "results/latest").resolve()
        kept = shutil.copytree(old, Path("results/releases", old.name))
        Path("results/latest").symlink_to(kept.relative_to("results"))
        names = ["observations.csv", "combined/impact.csv"]
        Path("results/combined").mkdir()
        parts = [Path(shutil.copy(kept / name, Path("results", name))) for name in names]
        run = read_json(kept / "manifest.json") | {"id": "next"}
        write_json(Path("results/run.json"), run)
        for path in (kept, *kept.rglob("*")):
            path.chmod(path.stat().st_mode & ~(stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH))
        # That user may not be able to read the package, which these would come from.
        monkeypatch.setattr("corridor.release.publish._keep_inputs", lambda *_: None)
        is_root = os.geteuid() == 0
        for path in (Path(), *Path().rglob("*")) if is_root else ():
            os.chown(path, NOBODY, NOBODY, follow_symlinks=False)
        try:
            os.seteuid(NOBODY if is_root else os.geteuid())
            publish(Path("results/published.txt"), parts, DataSettings(**run["config"]["data"]))
        finally:
            os.seteuid(os.getuid())
        assert corridor.load_release().manifest["id"] == "next"
        assert Path("results/latest/combined/impact.csv").samefile(kept / "combined/impact.csv")
        assert list(damaged_releases(Path("results"))) == []


@pytest.mark.parametrize("fault", ["no results folder", "a fault of ours"])
def test_word_is_sent_of_every_failure(in_tmp, monkeypatch, fault):
    copy_project(in_tmp)
    told = "import sys; open('told.json', 'w').write(sys.stdin.read())"
    settings = {"schedule": {"notify": [sys.executable, "-c", told]}}
    Path("config/config.yaml").write_text(yaml.safe_dump(settings))
    if fault == "no results folder":
        # A file in its place makes every write fail, even for root.
        shutil.rmtree("results", ignore_errors=True)
        Path("results").touch()
    else:
        monkeypatch.setattr(runner, "_attempt", lambda *_: 1 / 0)
    assert runner.run(1, (), ()) == 1
    status = json.loads(Path("told.json").read_text())
    assert status["outcome"] == "error"
    assert ("results" if fault == "no results folder" else "ZeroDivisionError") in status["message"]
