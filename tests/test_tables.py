"""Reading our own table, as people type and save it."""

import math

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from corridor.errors import InputError
from corridor.files import csv_text
from corridor.ingest.cells import parse_number
from corridor.ingest.folder import data_files
from corridor.ingest.tables import read_tables
from helpers import HEADER, row, run_module, write_table

ROWS = [
    row(lower=0.035, upper=0.045, n=12000, note="café"),
    row(indicator="incidence", unit="per 1000 person-years", value=1.4),
]
CLEAN = "\n".join([HEADER, *ROWS]) + "\n"
seeded = settings(derandomize=True, max_examples=200, deadline=None, database=None)


def read(path):
    return read_tables([path]).drop(columns=["file", "row"])


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace(",", "\t").encode(),
        CLEAN.replace(",", ";").replace(".", ",").encode(),
        CLEAN.replace(",", " , ").encode(),
        CLEAN.replace("\n", "\n,,,\n\n").encode(),
        ("Survey results, 2023\n\n" + CLEAN).encode(),
        CLEAN.replace(HEADER, HEADER.upper()).replace("adults", "Adults").encode(),
        CLEAN.replace("0.04,", "4%,").replace("12000", '"12,000"').encode(),
        CLEAN.replace("15-49", "15 \u2013 49").replace("Kenya", "KENYA").encode(),
        "\n".join(",".join(line.split(",")[::-1]) for line in CLEAN.splitlines()).encode(),
    ],
)
def test_a_messy_file_reads_like_a_clean_one(tmp_path, content):
    (tmp_path / "messy.csv").write_bytes(content)
    clean = read(write_table(tmp_path / "clean.csv", *ROWS))
    pd.testing.assert_frame_equal(read(tmp_path / "messy.csv"), clean)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"value": 4.9}, "proportion above 1"),
        ({"value": -0.1}, "negative"),
        ({"value": "high"}, "not a plain number"),
        ({"value": "..."}, "no value"),
        ({"lower": 0.05, "upper": 0.03}, "reversed"),
        ({"lower": 0.05, "upper": 0.06}, "outside its own bounds"),
        ({"year": 2222}, "year 2222"),
        ({"n": 0}, "sample size"),
        ({"indicator": "prevelance"}, "Did you mean 'prevalence'"),
        ({"unit": "people"}, "'proportion'"),
        ({"source": ""}, "no source"),
        ({"release": "latest"}, "not a date"),
        ({"note": "one, two"}, "14 cells under 13 headings"),
    ],
)
def test_a_bad_row_is_named_with_its_remedy(tmp_path, changes, expected):
    with pytest.raises(InputError, match=f"bad.csv, row 3: .*{expected}"):
        read(write_table(tmp_path / "bad.csv", row(), row(**changes)))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"", "empty"),
        (HEADER.encode(), "no rows"),
        (bytes(range(1, 255)) + b"\0\0", "not a text file"),
        (b"name,phone\nA,1\n", "header"),
        (CLEAN.replace("lower", "lowr").encode(), "If it is 'lower'"),
        (CLEAN.replace("caf", '"caf').encode(), "quote"),
        (CLEAN[:-30].encode(), "cells under 13 headings"),
    ],
)
def test_a_bad_file_is_named_with_its_remedy(tmp_path, content, expected):
    (tmp_path / "bad.csv").write_bytes(content)
    with pytest.raises(InputError, match=f"bad.csv.*{expected}"):
        read(tmp_path / "bad.csv")


def test_the_command_lists_every_fault_without_a_traceback(tmp_path):
    bad = write_table(tmp_path / "a.csv", row(value=7), row(year=1066))
    done = run_module("corridor", "read", bad, tmp_path / "absent.csv")
    assert done.returncode == 2
    assert "3 faults" in done.stdout
    assert "Traceback" not in done.stdout


def test_clutter_is_not_data(tmp_path):
    (tmp_path / "incoming").mkdir()
    for name in ("~$a.xlsx", ".DS_Store", "README.md", "new.csv"):
        (tmp_path / "incoming" / name).touch()
    assert data_files(tmp_path) == [tmp_path / "incoming/new.csv"]


def test_a_users_text_is_not_a_formula_in_a_spreadsheet():
    table = pd.DataFrame({"note": ["=1+1", "plain"], "value": [-1.0, 2.0]})
    assert csv_text(table) == "note,value\n'=1+1,-1\nplain,2\n"


@seeded
@given(st.integers(0, 10**12), st.sampled_from([",.", ".,", " ,", " .", "'."]))
def test_grouped_numbers_read_back(hundredths, marks):
    text = f"{hundredths / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert parse_number(text, marks[1]) == hundredths / 100


@seeded
@given(st.text("0123456789.,-+e% '<>mk", max_size=12), st.sampled_from([".", ",", None]))
def test_any_cell_is_a_finite_number_missing_or_refused(text, mark):
    try:
        number = parse_number(text, mark, is_proportion=True)
    except ValueError as error:
        assert text in str(error)
    else:
        assert not math.isinf(number)


def test_a_number_with_two_meanings_is_refused():
    with pytest.raises(ValueError, match=r"1\.234 or 1234"):
        parse_number("1,234", None)
