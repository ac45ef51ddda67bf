"""The `corridor` command. It parses and calls; imports wait until a command needs them."""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from corridor.errors import CorridorError
from corridor.jobs import jobs

app = typer.Typer(
    help="Calibrated HIV forecasts for Kenya. `snakemake --cores 8` runs the whole job.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)
app.add_typer(jobs, name="job", hidden=True)


@app.command()
def read(files: Annotated[list[Path], typer.Argument(metavar="FILE...")]) -> None:
    """Print what the pipeline takes from data files, as observation CSV."""
    from corridor.files import csv_text
    from corridor.ingest.evidence import DIGITS
    from corridor.ingest.tables import read_tables
    from corridor.ingest.vocabulary import COLUMNS

    sys.stdout.buffer.write(csv_text(read_tables(files)[list(COLUMNS)], DIGITS).encode())


@app.command()
def check(
    configfile: Annotated[list[Path] | None, typer.Option(help="An overlay on config/.")] = None,
) -> None:
    """Check this folder's config and data, without running anything."""
    from corridor.calibration.setting import model_inputs
    from corridor.config.load import load_config
    from corridor.config.slices import model_slice
    from corridor.ingest.evidence import Evidence

    config = load_config(overlays=configfile or ())
    evidence = Evidence.gather(config.data)
    for model in config.models:
        model_inputs(model_slice(config, model), evidence)
    print(f"The config and the data are sound. {evidence.summary()}")


def main() -> None:
    # A sum split over threads rounds differently, and a seed must give one answer on any --cores.
    for library in ("OMP", "OPENBLAS", "MKL"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    os.environ["VECLIB_MAXIMUM_THREADS"] = "1"
    try:
        app(prog_name="corridor")
    except CorridorError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(error.exit_code)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        sys.exit(
            f"Error: {place}{error.strerror or error}. Check the disk's space and permissions."
        )
