"""`corridor run`: the whole job, with nobody watching."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, TextIO

from filelock import FileLock, Timeout

from corridor.config.load import load_config, read_sources
from corridor.config.schema import Config
from corridor.errors import FAULTS_VARIABLE, CorridorError
from corridor.files import json_text, read_json, write_json
from corridor.ingest.folder import data_files
from corridor.progress import say
from corridor.release import leftovers
from corridor.release.layout import MANIFEST, latest_id

EXIT_CODES = {
    "published": 0,
    "nothing_new": 0,
    "waiting": 0,
    "error": 1,
    "bad_input": 2,
    "failed_gate": 3,
    "already_running": 4,
}
RESULTS = Path("results")
_NOTIFY_SECONDS = 120
_BUSY = (
    "already_running",
    "Another run is already running in this folder, so this one did nothing.",
)

Outcome = tuple[str, str]


def run(cores: int, overlays: Sequence[Path], options: Sequence[str]) -> int:
    # Fails before anything is written, if this is not a project's folder.
    if not Path("Snakefile").exists():
        read_sources(Path("config"), ())
    started = datetime.now(UTC)
    log_path = RESULTS / f"logs/runs/{started:%Y%m%dT%H%M%SZ}-{os.getpid()}.log"
    log_path.parent.mkdir(parents=True, exist_ok=True)
    about = {"started": started.isoformat(timespec="seconds"), "log": log_path.as_posix()}
    with log_path.open("w", encoding="utf-8", buffering=1) as log:
        try:
            # The system drops this lock when its holder dies, however that happens.
            with FileLock(RESULTS / ".run.lock", timeout=0):
                _write_status(("running", "A run is under way, or was killed."), about)
                outcome = _attempt(cores, overlays, options, log)
        except Timeout:
            outcome = _BUSY
        status = _write_status(outcome, about)
        _tell(f"{outcome[0]}: {outcome[1]}\n", log)
        _notify(overlays, status, log)
    return EXIT_CODES[outcome[0]]


def _attempt(cores: int, overlays: Sequence[Path], options: Sequence[str], log: TextIO) -> Outcome:
    project = Path.cwd().resolve()
    leftovers.stop_orphans(project)
    if any(Path(".snakemake/locks").glob("*")):
        if leftovers.manual_run_is_active(project):
            return _BUSY
        shutil.rmtree(".snakemake/locks")
    try:
        config = load_config(overlays=overlays)
        copying = _being_copied(config)
    except CorridorError as error:
        return _from_exit_code(error.exit_code), str(error)
    left = f" Left for next time, as still being copied: {', '.join(copying)}." if copying else ""
    before = latest_id(RESULTS)
    # Going on without a file that the last release used would publish a gap.
    if before and set(copying) & set(read_json(RESULTS / "latest" / MANIFEST)["inputs"]):
        return "waiting", f"A file in use is being replaced.{left}"

    arguments = ["--cores", str(cores), "--rerun-incomplete", *options]
    arguments += ["--configfile", *map(str, overlays)] if overlays else []
    arguments += ["--config", f"data={json.dumps({'skip': copying})}"] if copying else []
    if failure := _snakemake(arguments, project, log):
        return failure
    if latest_id(RESULTS) == before:
        return "nothing_new", f"{before} is still current.{left}"
    return "published", f"{latest_id(RESULTS)} is now results/latest.{left}"


def _being_copied(config: Config) -> list[str]:
    paths = data_files(Path(config.data.folder), config.data.skip)
    return [
        path.as_posix()
        for path in leftovers.still_being_copied(paths, config.schedule.settle_seconds)
    ]


def _snakemake(arguments: list[str], project: Path, log: TextIO) -> Outcome | None:
    # Snakemake exits with 1 whatever went wrong, so each job leaves its own fault in this folder.
    with tempfile.TemporaryDirectory(dir=RESULTS / "logs", prefix=".faults") as faults:
        marks = {leftovers.MARK: str(project), FAULTS_VARIABLE: str(Path(faults).resolve())}
        with subprocess.Popen(
            [sys.executable, "-m", "snakemake", *arguments],
            env=os.environ | marks,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        ) as process:
            for line in process.stdout or ():
                _tell(line, log)
        found = [read_json(path) for path in Path(faults).glob("*.json")]
    if process.returncode == 0:
        return None
    if not found:
        return "error", f"Snakemake stopped with code {process.returncode}. The log says why."
    worst = max(found, key=lambda fault: fault["exit_code"])
    return _from_exit_code(worst["exit_code"]), worst["message"]


def _from_exit_code(code: int) -> str:
    return next(outcome for outcome, known in EXIT_CODES.items() if known == code)


def _tell(text: str, log: TextIO) -> None:
    # A full disk or a closed terminal must not stop the other, or hide the outcome.
    with suppress(OSError):
        log.write(text)
    with suppress(OSError):
        say(text.rstrip("\n"))


def _write_status(outcome: Outcome, about: dict[str, str]) -> dict[str, Any]:
    status = {
        "outcome": outcome[0],
        "exit_code": EXIT_CODES.get(outcome[0]),
        "message": outcome[1],
        "latest": latest_id(RESULTS),
        **about,
        "updated": datetime.now(UTC).isoformat(timespec="seconds"),
    }
    try:
        write_json(RESULTS / "status.json", status)
    except OSError as error:
        say(f"Warning: results/status.json could not be written: {error.strerror}.")
    return status


def _notify(overlays: Sequence[Path], status: dict[str, Any], log: TextIO) -> None:
    """The command is read without checking the rest, so that a bad config is reported too."""
    command: Any = None
    for count in range(len(overlays) + 1):
        with suppress(CorridorError, KeyError, TypeError):
            command = read_sources(Path("config"), overlays[:count], only_main=True).content[
                "schedule"
            ]["notify"]
    if not command or not isinstance(command, list):
        return
    try:
        subprocess.run(
            [*map(str, command), status["outcome"]],
            input=json_text(status),
            encoding="utf-8",
            timeout=_NOTIFY_SECONDS,
            check=True,
        )
    except (OSError, subprocess.SubprocessError) as error:
        _tell(f"Warning: schedule.notify failed: {error}\n", log)
