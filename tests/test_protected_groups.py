"""No release places men who have sex with men, people who inject drugs or transgender people.

The figures and the places are made up. These releases are made by the real jobs that read, name and
publish, with no fit between them.
"""

import random
import re
import shutil
from pathlib import Path

import pytest
import xlsxwriter

from corridor.base.errors import InputError
from corridor.base.files import read_json
from corridor.base.fingerprints import checksum
from corridor.base.progress import WARNINGS
from corridor.ingest.checks.protected_groups import published_again
from corridor.ingest.evidence import Evidence
from corridor.ingest.report import examine, ingest
from corridor.ingest.text.protected import speaks_of_protected
from corridor.release.identity import identify, present_content
from corridor.release.protected_places import check_before_publishing, old_releases_holding
from corridor.release.publish import publish
from corridor.reporting.pages import write_data_report
from corridor.running.copied_files import is_any_in_use
from corridor.running.private_matters import check_private_matters
from helpers import HEADER, row
from reading_helpers import SETTINGS, budget, confirm, copied, gathered, put, read, refusal

pytestmark = pytest.mark.usefixtures("in_tmp")
RESULTS = Path("results")
GROUPS = ["MSM", "gay men", "people who inject drugs", "IDUs", "men who have sex with men"]
BY_COUNTY = "County,HIV prevalence (%),n\nKwale,21,400\n"


def run_ingest():
    ingest(SETTINGS, RESULTS / "observations.csv", RESULTS / "data_report.json")


@pytest.fixture
def release(config):
    config = config.model_copy(update={"data": SETTINGS})

    def make():
        run_ingest()
        write_data_report(RESULTS / "data_report.json", RESULTS / "data_report.html")
        identify(config, RESULTS / "data_report.json", RESULTS / "run.json")
        assert read_json(RESULTS / "checked.json")["content"] == present_content(config)
        names = ("observations.csv", "data_report.json", "data_report.html", "run.json")
        publish(RESULTS / "published.txt", [RESULTS / name for name in names], SETTINGS)
        return (RESULTS / "latest").resolve()

    return make


def all_text(folder):
    files = [path for path in folder.rglob("*") if path.is_file()]
    return "\n".join(f"{path.relative_to(folder)}\n{path.read_text()}" for path in files)


def plant(pick, number):
    """A file in one of the layouts, with another place in each of its fields."""
    places = (f"Zuq{pick.choice('aeiou')}{letter}ville" for letter in "bcdfghjklmnprstvw")
    group, value = pick.choice(GROUPS), f"{10 + number}.{pick.randint(1, 9)}%"
    cells = {
        "indicator": "prevalence",
        "population": group,
        "area": pick.choice(["{}", "study site {}", "{} county", "Kenya"]).format(next(places)),
        "age": pick.choice(["", "", next(places)]),
        "year": "2023",
        "value": value,
        "n": str(400 + number),
        "source": f"Study at the {next(places)} clinic",
        "release": f"{next(places)} 2024",
        "note": f"near {next(places)}",
        next(places): next(places),
    }
    other = cells | {"population": "fsw", "area": next(places), "value": f"2{value[1:]}", "age": ""}
    left = cells | {"population": f"transgender women of {next(places)}"}
    table = [list(cells), *([*own.values()] for own in (cells, other, left))]
    lines = [[f"Seen in {next(places)}"], *table, [f"Note: {next(places)}"]]
    name, layout = f"{next(places)}/{next(places)}_{number}", number % 4
    if layout == 0:
        path = put(f"{name}.xlsx", "")
        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet(next(places))
            for at, line in enumerate(lines):
                sheet.write_row(at, 0, line)
            book.add_worksheet(f"{next(places)} notes").write(0, 0, "Sites")
    elif layout == 1:
        path = put(f"{name}.csv", "\n".join(map(",".join, lines)))
    elif layout == 2:
        title = f"HIV prevalence among {group}, {next(places)} survey 2023"
        path = put(f"{name}.csv", f"{title}\nSite,HIV prevalence,n\n{next(places)},{value},450\n")
    else:
        site = next(places)
        mapping = (
            f"# {next(places)}\ncolumns: {{pct: value}}\nonly: {{site: {site}}}\n"
            f"constants: {{indicator: prevalence, population: {group}, area: {site}, year: 2023, "
            f"source: {next(places)}}}"
        )
        return put(f"{name}.csv", f"site,pct\n{site},{value}\nElsewhere,9%\n", mapping)
    if layout != 2:
        confirm(path, refusal(read, path))
    return path


@pytest.mark.parametrize("seed", range(2))
def test_places_planted_in_every_field_and_layout_reach_no_release_and_no_log(
    release, capsys, seed
):
    pick = random.Random(seed)
    paths = [plant(pick, number) for number in range(8)]
    reason = "action,file,population,reason\nexclude,{},fsw,the Zuqaville site closed\n"
    Path("data/corrections.csv").write_text(reason.format(paths[1].name))
    folder = release()
    rows = Evidence.read(folder / "observations.csv").table.query("population in ['msm', 'pwid']")
    assert len(rows) == 8 and (rows["use"] == "target").sum() >= 4
    assert not re.search("(?i)zuq", all_text(RESULTS) + capsys.readouterr().err + str(WARNINGS))


def test_the_files_that_once_leaked_and_a_releases_own_copy_of_them(release):
    for name in ("places_in_text", "mapped", "gay_men_by_county"):
        copied(f"privacy/{name}.csv")
    put("open.csv", f"Field copy\n{HEADER}\n{row(area='Usenge')}\n", 'confirmed: ["Field copy"]')
    folder = release()
    leaks = "Kisumu|Mombasa|Kilifi|Watamu|Mtwapa|Busia|Example|gay_men|places_in|mapped.csv"
    # The config speaks of counties, and of examples.
    shutil.copytree(
        folder, "rest", ignore=shutil.ignore_patterns("config", "run.json", "manifest.json")
    )
    assert not re.search(
        leaks, all_text(Path("rest")) + str(read_json(folder / "run.json")["inputs"])
    )
    assert (
        folder / "inputs/mappings/incoming/open.csv.yaml"
    ).read_text() == 'confirmed: ["Field copy"]'
    first = Evidence.read(folder / "observations.csv").as_input().table
    assert first.query("population == 'msm'")["value"].sort_values().tolist() == [
        0.1734,
        0.1735,
        0.1755,
        0.1773,
        0.2172,
    ]
    shutil.rmtree("data")
    shutil.copytree(folder / "inputs/data", "data")
    again = examine(SETTINGS, Path("none"))[0].as_input().table
    assert again.to_csv(index=False) == first.to_csv(index=False)


@pytest.mark.parametrize(
    "who", ["women who inject drugs", "homosexual men", "trans women", "men reporting sex with men"]
)
def test_such_a_table_is_never_read_as_everybody_in_its_county_even_if_confirmed(who):
    title = f"HIV prevalence among {who}, Example survey 2023"
    path = put("a.csv", f"{title}\n{BY_COUNTY}", f'confirmed: ["{title}"]')
    assert f'"{title}" speaks of a group that is never shown by place' in refusal(read, path)


def test_nor_if_only_its_name_or_an_ignored_column_says_so():
    title = "HIV prevalence among men, Example survey 2023\n"
    assert "never shown by place" in refusal(read, put("KwaleMSM.csv", title + BY_COUNTY))
    mapping = "columns: {County: area, Pct: HIV prevalence, Who: ignore}"
    path = put("a.csv", f"{title}County,Pct,Who\nKwale,21%,PWID\n", mapping)
    assert "never shown by place" in refusal(read, path)


def test_a_runs_log_has_no_such_fault_and_an_upgrade_leaves_those_rows_out():
    path = copied("privacy/women_who_inject.csv")
    assert "among women who inject drugs" in refusal(gathered)
    logged = refusal(run_ingest)
    assert "corridor check" in logged and not re.search("inject|Kwale", logged)
    Path("results/releases/1").mkdir(parents=True)
    Path("results/releases/1/manifest.json").write_text(
        f'{{"inputs": {{"a": "{checksum(path)}"}}}}'
    )
    put("b.csv", f"{HEADER}\n{row()}\n")
    rows, warnings = gathered()
    assert rows["area"].tolist() == ["Kenya"] and "has warnings" in warnings[0]


def test_a_budget_that_speaks_of_them_is_refused_and_not_named():
    put("PWID in Zuqaville.csv", "Year,US (USD m)\n2027,180\n", folder="budgets")
    message = refusal(budget)
    assert "data/budgets, file 1" in message and "Zuqaville" not in message


def test_a_correction_can_name_such_a_row_as_it_is_published():
    copied("privacy/mapped.csv")
    (found,) = gathered()[0].itertuples()
    Path("data/corrections.csv").write_text(
        f"action,source,area,reason\nexclude,{found.source},{found.area},x\n"
    )
    assert gathered()[0]["use"].str.contains("excluded").all()


def test_ordinary_words_are_not_taken_for_these_groups():
    assert not any(
        map(
            speaks_of_protected,
            ["Trans Nzoia", "injectable PrEP", "transmission", "Gaya", "ARV drugs"],
        )
    )


def test_cleaning_a_name_makes_a_new_release_and_the_old_ones_are_named(release):
    text = f"{HEADER}\n{row(population='msm', age='', area='Kisumu', value=0.2)}\n"
    path = put("msm_kisumu.csv", text)
    first = release()
    assert release() == first and not [*old_releases_holding(RESULTS, ())]
    inputs = read_json(first / "manifest.json")["inputs"]
    assert is_any_in_use([path.as_posix()], inputs) and not is_any_in_use(
        ["data/incoming/new.csv"], inputs
    )
    path.rename("data/incoming/study.csv")
    assert release() != first
    # As an earlier version published it.
    table = first / "observations.csv"
    old = re.sub(r"withheld-\w+", "Zuqaville.csv", table.read_text())
    table.unlink()
    table.write_text(re.sub(r"unnamed source \d+", "The Zuqaville clinic", old))
    (warning,) = old_releases_holding(RESULTS, ())
    assert first.name in warning and "observations.csv" in warning
    # A comparison with it does not quote it.
    assert "Zuqaville" not in " ".join(published_again(Evidence.read(table).table)["source"])


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("combined/fit.csv", "population,area\nmsm,Homa Bay\n"),
        ("inputs/data/literature.csv", "topic,population,area\nprep,transgender women,Nairobi\n"),
        ("manifest.json", '{"config": {"label": "PrEP for PWID in Kilifi"}}'),
        ("briefs/page.html", "<p>From Tom&#x27;s bar on the beach</p>"),
    ],
)
def test_the_last_check_stops_a_release_that_places_them(tmp_path, name, text):
    (path := tmp_path / "release" / name).parent.mkdir(parents=True)
    path.write_text("msm,Kenya\nwomen,Homa Bay\n")
    check_before_publishing(tmp_path / "release", {"Tom's bar on the beach"})
    path.write_text(text)
    with pytest.raises(InputError, match=f"Nothing was published.*{name}"):
        check_before_publishing(tmp_path / "release", {"Tom's bar on the beach"})


def test_the_check_command_quotes_such_text_before_any_run(config):
    copied("privacy/places_in_text.csv")
    put("literature.csv", "citation\nMSM in Kisumu\nExample B at the Watamu clinic\n", folder="")
    intake = examine(SETTINGS, RESULTS)[2]
    message = refusal(
        check_private_matters, config.model_copy(update={"data": SETTINGS}), intake, RESULTS
    )
    assert '"MSM in Kisumu"' in message and "Watamu" in message and "2 faults" in message


def test_publishing_makes_that_check(release):
    put("a.csv", f"{HEADER}\n{row()}\n")
    put("literature.csv", "citation,value,lower,upper\nMSM in Kisumu,1,,\n", folder="")
    assert "inputs/data/literature.csv" in refusal(release)
    assert not [*RESULTS.glob("releases/*")] and not (RESULTS / "latest").exists()
