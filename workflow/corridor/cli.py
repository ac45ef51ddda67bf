"""The `corridor` command. It parses and calls; imports wait until a command needs them."""

import json
import os
import signal
import sys
from pathlib import Path
from typing import Annotated

import typer

from corridor.base.errors import CorridorError, InputError, disk_fault, report_fault
from corridor.base.memory import collect_garbage_rarely

app = typer.Typer(
    help="Calibrated HIV forecasts for Kenya. `corridor run` runs the whole job.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)


@app.command()
def read(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...")],
    any_country: Annotated[
        bool, typer.Option("--any-country", help="Also another country's Spectrum or Naomi file.")
    ] = False,
) -> None:
    """Print what the pipeline takes from data files, as observation CSV."""
    from corridor.base.files import csv_text
    from corridor.base.progress import say
    from corridor.catalogue.observations import COLUMNS
    from corridor.ingest.checks.confirmations import used_unconfirmed
    from corridor.ingest.evidence import DIGITS
    from corridor.ingest.files.prices import exchange_rates
    from corridor.ingest.tables import read_tables
    from corridor.loading.project_layers import data_settings

    rates, excused = exchange_rates(data_settings()), used_unconfirmed(Path("results"))
    intake = read_tables(files, rates=rates, any_country=any_country, excused=excused)
    taken = intake.table[intake.table["excluded"] == ""]
    for account in intake.accounts:
        say("\n    ".join([f"{account.file}: {account.layout}", *account.lines()]))
    sys.stdout.buffer.write(csv_text(taken[list(COLUMNS)], DIGITS).encode())


@app.command("map")
def map_file(file: Annotated[Path, typer.Argument(metavar="FILE")]) -> None:
    """Write a draft of a mapping beside a data file, as FILE.yaml. No file is overwritten."""
    from corridor.ingest.layouts.drafts import write_draft

    print(f"Wrote {write_draft(file)}. Fill in each '?' there, then run: corridor check")


Overlays = Annotated[list[Path] | None, typer.Option(help="An overlay on config/.")]
Assignments = Annotated[
    list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Change a parameter.")
]


@app.command()
def simulate(
    model: str,
    years: Annotated[float, typer.Option(help="How long to run it.")],
    changes: Assignments = None,
    initial: Annotated[
        list[str] | None, typer.Option(metavar="STATE=VALUE", help="Change an initial value.")
    ] = None,
) -> None:
    """Print a published model's path as CSV."""
    from corridor.base.files import csv_text
    from corridor.loading.load import load_paper
    from corridor.models import load_printed
    from corridor.papers import printed

    path = printed.simulate(
        load_printed(model),
        printed.whole_years(years),
        printed.parse_assignments("--set", changes or ()),
        load_paper(model).initial | printed.parse_assignments("--initial", initial or ()),
    )
    print(csv_text(path, digits=10), end="")


@app.command()
def analyse(
    model: str,
    changes: Assignments = None,
    year: Annotated[
        int | None, typer.Option(help="Give the calibrated model's reproduction number that year.")
    ] = None,
    results: Annotated[Path, typer.Option(help="Where --year finds the run.")] = Path("results"),
) -> None:
    """Print a model's R0, equilibria and elasticities as JSON."""
    from corridor.base.files import json_text
    from corridor.papers.analyses import analyse_model

    print(json_text(analyse_model(model, changes or [], year, results)), end="")


@app.command()
def check(configfile: Overlays = None) -> None:
    """Check this folder's config and data, without running anything."""
    from corridor.running.check import check_project

    check_project(configfile or ())
    print("The config and the data are sound.")


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR")],
    release: Annotated[
        str | None, typer.Option("--from", help="Take this release's config and data.")
    ] = None,
) -> None:
    """Write a runnable project folder. No file is ever overwritten."""
    from corridor.base.template import start_project
    from corridor.release.damage import whole_release

    if release and any(folder.glob("*")):
        raise InputError(
            f"{folder} is not empty, and its files would mix with the release's. Use a new folder."
        )
    written, kept = start_project(folder, whole_release(release) / "inputs" if release else None)
    already = f" {len(kept)} were there already, and are unchanged." if kept else ""
    print(f"Wrote {len(written)} files to {folder}.{already} In that folder, run: corridor run")


@app.command()
def run(
    cores: Annotated[int, typer.Option(min=1)] = 8,
    configfile: Overlays = None,
    profile: Annotated[
        Path | None, typer.Option(help="A Snakemake profile, for a cluster.")
    ] = None,
    notify: Annotated[bool, typer.Option(help="Call `schedule.notify` at the end.")] = True,
    cold: Annotated[
        bool, typer.Option("--cold", help="Calibrate from nothing, not from the last release.")
    ] = False,
) -> None:
    """Run the whole job, and publish it if anything has changed.

    Exits with 0 on success, 2 for bad input, 3 for a failed gate, 4 if already running, else 1.
    """
    from corridor.running.runner import run

    # A scheduler's request to stop then ends the run's jobs too, as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    options = ["--profile", str(profile)] if profile else []
    raise typer.Exit(run(cores, configfile or (), options, notify=notify, cold=cold))


@app.command()
def migrate() -> None:
    """After an upgrade: keep only this project's own changes, and refresh its manual.

    Whatever it changes or removes is kept in backups/. Releases are never touched.
    """
    from corridor.config.project import require_project
    from corridor.running.leftovers import sole_use
    from corridor.upgrading.migration import migrate

    require_project(Path("config"))
    with sole_use():
        for line in migrate():
            print(line)


@app.command()
def config(
    key: Annotated[str, typer.Argument(help="Such as forecast, or priors.combined.")] = "",
    configfile: Overlays = None,
) -> None:
    """Print the settings in force, as YAML to copy from."""
    from corridor.loading.load import settings_text

    sys.stdout.buffer.write(settings_text(key, configfile or ()).encode())


@app.command()
def wording(
    name: Annotated[str, typer.Argument(help="Such as summary, county or shared.")],
) -> None:
    """Copy a brief's wording to config/wording/, where an editor can change it."""
    from corridor.config.project import WORDING, require_project
    from corridor.loading.brief_files import shipped_wording

    require_project(Path("config"))
    shipped = shipped_wording(name)
    if (copy := Path("config", WORDING, shipped.name)).exists():
        raise InputError(f"{copy} is there already. Edit it, or remove it first.")
    copy.parent.mkdir(exist_ok=True)
    copy.write_bytes(shipped.read_bytes())
    print(f"Wrote {copy}. The next run uses it.")


@app.command()
def compare(
    before: Annotated[str, typer.Argument(metavar="A")],
    after: Annotated[str, typer.Argument(metavar="B")],
) -> None:
    """Print what changed from release A to release B. Give a folder, an id or 'latest'."""
    from corridor.release.changes import as_markdown, compare
    from corridor.release.damage import whole_release

    sys.stdout.buffer.write(
        as_markdown(compare(whole_release(before), whole_release(after))).encode()
    )


ReleaseName = Annotated[str, typer.Option(help="A folder, an id or 'latest'.")]


@app.command()
def plan(
    name: Annotated[str, typer.Argument(help="One of the release's plans.")] = "",
    goal: Annotated[
        list[str] | None,
        typer.Option(
            help="Such as keep_services; or by=2030, and again for each, know_status=0.95."
        ),
    ] = None,
    funding: Annotated[str | None, typer.Option(help="A scenario or a budget file.")] = None,
    chance: Annotated[float | None, typer.Option(help="Of meeting the goal, such as 0.8.")] = None,
    out: Annotated[Path | None, typer.Option(help="Also write its workbook here.")] = None,
    release: ReleaseName = "latest",
) -> None:
    """Print a plan: the least extra money that meets a goal, and its targets."""
    from corridor.running.plan_commands import plan_command

    text = plan_command(release, name, goal or [], {"funding": funding, "chance": chance}, out)
    sys.stdout.buffer.write(f"{text}\n".encode())


# So that a negative amount is refused as one, and not as an unknown option.
@app.command(context_settings={"ignore_unknown_options": True})
def allocate(
    amount: Annotated[
        str, typer.Argument(help="Shillings a year; or with --product, person-years.")
    ],
    county: Annotated[str | None, typer.Option(help="Spend it all in this county.")] = None,
    product: Annotated[
        str | None, typer.Option(help="Divide a stock of this PrEP product.")
    ] = None,
    out: Annotated[Path | None, typer.Option(help="Also write the table here, as CSV.")] = None,
    release: ReleaseName = "latest",
) -> None:
    """Print the best use of a further sum, or of a stock of PrEP."""
    from corridor.running.plan_commands import allocate_command

    sys.stdout.buffer.write(f"{allocate_command(release, amount, county, product, out)}\n".encode())


@app.command()
def job(
    name: str,
    model: Annotated[str, typer.Option(help="By default, the main one.")] = "",
    number: Annotated[int, typer.Option(help="Which ensemble, or batch.")] = 1,
    configfile: Overlays = None,
    order: Annotated[str, typer.Option(hidden=True)] = "",
) -> None:
    """Run one job alone, as in a debugger, on the files now in results/. It publishes nothing."""
    from corridor.base.plugins import load_plugins
    from corridor.jobs.execution import run_on_order
    from corridor.running.registry import job_named

    if order:
        load_plugins(json.loads(order)["plugins"])
        run_on_order(job_named(name), json.loads(order))
    else:
        from corridor.running.alone import run_alone

        run_alone(name, model, number, configfile or ())


@app.command(hidden=True)
def docs(folder: Path) -> None:
    """Rewrite the parts of the manual that come from the code."""
    from corridor.base.files import write_text
    from corridor.ingest.survey_template import write_template
    from corridor.models import load_printed, published_names
    from corridor.reporting.equations import refreshed, with_generated
    from corridor.reporting.table_list import table_list

    write_template(folder / "survey_template.xlsx")
    if (results := folder.parent / "results/README.md").exists():
        write_text(results, with_generated(results.read_text(encoding="utf-8"), table_list()))
    for page in (folder / f"papers/{name}.md" for name in published_names()):
        if page.exists():
            write_text(page, refreshed(page.read_text(encoding="utf-8"), load_printed(page.stem)))


def main() -> None:
    # A sum split over threads rounds differently, and a seed must give one answer on any --cores.
    for library in ("OMP", "OPENBLAS", "MKL"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    os.environ["VECLIB_MAXIMUM_THREADS"] = "1"
    collect_garbage_rarely()
    try:
        app(prog_name="corridor")
    except CorridorError as error:
        _stop(error)
    except OSError as error:
        _stop(disk_fault(error))


def _stop(error: CorridorError) -> None:
    report_fault(error)
    sys.exit(error.exit_code)
