"""Reading our own table, as people type and save it."""

import zipfile

import pandas as pd
import pytest
import xlsxwriter

from corridor.base.errors import InputError
from corridor.base.files import csv_text, read_result
from corridor.ingest.files import grid, workbook
from corridor.ingest.files.folder import data_files
from corridor.ingest.tables import read_tables
from helpers import HEADER, ROOT, row, run_module, write_table

ROWS = [
    row(lower=0.035, upper=0.045, n=12000, note="café"),
    row(indicator="incidence", unit="per 1000 person-years", value=1.4),
]
CLEAN = "\n".join([HEADER, *ROWS]) + "\n"


def read(path):
    return read_tables([path]).table.drop(columns=["file", "place"])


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
        ({"value": "high"}, "not a number"),
        ({"unit": ""}, "ambiguous"),
        ({"indicator": "incidence", "unit": ""}, "ambiguous"),
        ({"indicator": "incidence", "unit": "per 1000", "value": "2%"}, "conflicts"),
        ({"lower": 0.05, "upper": 0.03}, "reversed"),
        ({"lower": 0.05, "upper": 0.06}, "outside its own bounds"),
        ({"year": 2222}, "year 2222"),
        ({"n": 0}, "sample size"),
        ({"indicator": "prevelance"}, "Did you mean 'prevalence'"),
        ({"unit": "people"}, "'proportion'"),
        ({"release": "latest"}, "not a date"),
        ({"note": "one, two"}, "14 cells under 13 headings"),
    ],
)
def test_a_bad_row_is_named_with_its_remedy(tmp_path, changes, expected):
    with pytest.raises(InputError, match=f"bad.csv, row 3: .*{expected}"):
        read(write_table(tmp_path / "bad.csv", row(), row(**changes)))


def test_a_row_with_no_source_and_none_above_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"bad.csv, row 2: .*no source"):
        read(write_table(tmp_path / "bad.csv", row(source="")))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"", "empty"),
        (HEADER.encode(), "no rows"),
        (bytes(range(1, 255)) + b"\0\0", "not a text file"),
        (b"name,phone\nA,1\n", "header"),
        (CLEAN.replace("lower", "lowr").encode(), "If it is 'lower'"),
        (CLEAN.replace("caf", '"caf').encode(), "quote"),
        (CLEAN[:-30].encode(), "cut short"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "password"),
        (b"PK\x03\x04" + bytes(600), "not a whole xlsx"),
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


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("HIV prevalence;FSW;2019;29,3%;", {"value": 0.293, "population": "fsw"}),
        ("prevalence;Truck drivers;2008-09;4.9 (4.5-5.3);%", {"year": 2008, "upper": 0.053}),
        ("prevalence;women;2019;4.9%;percent", {"value": 0.049, "age": "15-49", "area": "Kenya"}),
        ("prevalence;fsw;2019;0.3;fraction", {"value": 0.3, "area": "place not stated"}),
        ("incidence;adults;2019;0.14;per 100 PY", {"value": 1.4}),
        ("incidence;adults;2019;140;per 100,000", {"value": 1.4}),
        ("plhiv;adults;2019;1,300,000;", {"value": 1.3e6, "age": "15+"}),
        ("plhiv;adults;2019;1.3 m (1.1-1.4);", {"value": 1.3e6, "lower": 1.1e6}),
        ("plhiv;adults;2019;1.0 m [910 000 - 1.1 m];", {"lower": 910000, "upper": 1.1e6}),
        ("aids deaths;adults;2019;18,000;", {"value": 18000}),
    ],
)
def test_a_table_as_people_type_it(tmp_path, cells, expected):
    path = tmp_path / "typed.csv"
    path.write_text(f"Indicator;Group;Year;Estimate;Units;Source\n{cells};A survey\nFrom memory.")
    assert read(path).iloc[0][list(expected)].to_dict() == expected


def test_limits_are_bounds_and_dots_are_missing(tmp_path):
    rows = [row(value=value, unit="percent") for value in ("<0.1", ">98", "...")]
    table = read(write_table(tmp_path / "limits.csv", *rows))
    assert table[["value", "lower", "upper"]].fillna(-1).to_numpy().tolist() == [
        [-1, -1, 0.001],
        [-1, 0.98, -1],
    ]


def write_workbook(path, far_cell=None):
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("Cover").write(0, 0, "Our survey")
        sheet = book.add_worksheet("Figures")
        sheet.write_row(2, 1, ["indicator", "population", "year", "unit", "source", "value"])
        for line, (value, shown) in enumerate([(0.049, "0.0%"), (4.9, "0.0"), (4.9, '0.0"%"')], 3):
            sheet.write_row(line, 1, ["prevalence", "adults", 2010 + line, "percent", "A survey"])
            sheet.write(line, 6, value, book.add_format({"num_format": shown}))
        if far_cell:
            sheet.write(far_cell, 1)
    return path


def test_a_workbooks_percentages_read_as_they_are_shown(tmp_path):
    table = read_tables([write_workbook(tmp_path / "book.xlsx")]).table
    assert table["value"].tolist() == [0.049] * 3
    assert table["place"][0].endswith("book.xlsx, sheet 'Figures', row 4")


def test_the_shipped_template_reads_once_it_is_filled_in(tmp_path):
    cells = [
        "prevalence",
        "fsw",
        "",
        "Busia",
        "2024-25",
        "21",
        "",
        "",
        "400",
        "percent",
        "A survey",
    ]
    texts = "".join(
        f'<c r="{column}2" t="inlineStr"><is><t>{cell}</t></is></c>'
        for column, cell in zip("ABCDEFGHIJK", cells, strict=True)
    )
    added = f'<row r="2">{texts}</row></sheetData>'.encode()
    with (
        zipfile.ZipFile(ROOT / "docs/survey_template.xlsx") as blank,
        zipfile.ZipFile(tmp_path / "filled.xlsx", "w") as filled,
    ):
        for name in blank.namelist():
            part = blank.read(name)
            filled.writestr(
                name, part.replace(b"</sheetData>", added) if "sheet1" in name else part
            )
    assert read(tmp_path / "filled.xlsx")[["year", "value", "n"]].to_numpy().tolist() == [
        [2024, 0.21, 400]
    ]


@pytest.mark.parametrize(
    ("module", "limit"),
    [(workbook, "MOST_BYTES"), (workbook, "MOST_UNPACKED_BYTES"), (grid, "MOST_TEXT_BYTES")],
)
def test_files_beyond_a_limit_are_refused(tmp_path, monkeypatch, module, limit):
    paths = [write_workbook(tmp_path / "a.xlsx"), write_table(tmp_path / "a.csv", *ROWS)]
    monkeypatch.setattr(module, limit, 100)
    with pytest.raises(InputError, match="too large"):
        read_tables(paths)


def test_one_far_cell_cannot_exhaust_memory(tmp_path):
    with pytest.raises(InputError, match="XFD1048576"):
        read(write_workbook(tmp_path / "far.xlsx", "XFD1048576"))


@pytest.mark.parametrize("name", ["2030", "NA", "null"])
def test_a_result_table_keeps_a_scenario_name_as_text(tmp_path, name):
    path = tmp_path / "impact.csv"
    path.write_text(f"scenario,median\n{name},\n")
    table = read_result(path)
    assert table["scenario"].tolist() == [name]
    assert table["median"].isna().all()
