"""Tables are as declared, and a job touches only what it declares."""

import pytest

from corridor.base.errors import CorridorError
from corridor.catalogue.tables import Column, Table
from corridor.catalogue.uses import Reason, RowUse, Use, read_use, unused_for
from corridor.ingest.tables import read_tables
from corridor.jobs.declaration import Job, Task
from corridor.jobs.execution import run_job
from corridor.reporting.table_list import table_list
from helpers import ROOT, row, write_table

TABLE = Table("t.csv", "", [Column("year", "integer"), Column("usd", "number")], "year")


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        ("year\n2020", "lacks usd"),
        ("year,usd,kes\n2020,1,130", "also has kes"),
        ("year,usd\n2020.5,1", "type"),
        ("year,usd\n2020,much", "type"),
        ("year,usd\n2020,1\n2020,2", "two rows have"),
    ],
)
def test_a_table_that_is_not_as_declared_is_refused(tmp_path, content, problem):
    path = tmp_path / "t.csv"
    path.write_text("year,usd\n2020,1\n2021,")
    TABLE.check(path)
    path.write_text(content)
    with pytest.raises(CorridorError, match=problem):
        TABLE.check(path)


def test_a_job_that_reads_what_it_does_not_declare_is_stopped(tmp_path):
    def peek(task):
        (task.results / "other.txt").read_text()

    peek.__module__ = "corridor.made_up"
    (tmp_path / "other.txt").write_text("")
    job = Job(peek, "", {})
    run_job(job, Task(None, tmp_path, "combined", 1, [tmp_path / "other.txt"], []))
    with pytest.raises(CorridorError, match=r"reads other\.txt"):
        run_job(job, Task(None, tmp_path, "combined", 1, [], []))


def test_the_manual_lists_every_table():
    assert table_list() in (ROOT / "results/README.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("reason", [reason for reason in Reason if reason])
def test_a_stored_use_reads_back_with_its_reason(reason):
    use = unused_for(reason, "a: b" if "{}" in reason else "")
    assert read_use(use.text) == use
    assert read_use("target") == RowUse(Use.TARGET)


def test_a_groups_own_sex_may_be_stated(tmp_path):
    path = write_table(tmp_path / "t.csv", row(population="msm", value=0.2))
    header, line = path.read_text().splitlines()
    path.write_text(f"{header},sex\n{line},male\n")
    assert read_tables([path]).table["population"].tolist() == ["msm"]
