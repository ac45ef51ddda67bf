"""`corridor run`: the whole job, with nobody watching."""

import io
import json
import os
import subprocess
import sys
import tempfile
import traceback
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple, TextIO

from corridor.base.errors import FAULTS_VARIABLE, CorridorError, SettingError, disk_fault
from corridor.base.files import json_text, read_json, write_json
from corridor.base.progress import say
from corridor.config.project import require_project
from corridor.config.schema import DataSettings, ScheduleSettings
from corridor.ingest.files.folder import observation_files
from corridor.loading.project_layers import project_layers
from corridor.release.layout import latest_id, manifest_of
from corridor.running import leftovers
from corridor.running.console import Console
from corridor.running.copied_files import is_any_in_use, names_for_logs
from corridor.running.ending import (
    ENDING,
    REQUEST_VARIABLE,
    Ending,
    all_warnings,
    closing_lines,
    worst_fault,
)
from corridor.running.fetching import fetch
from corridor.running.leftovers import AlreadyRunning, sole_use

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


class Outcome(NamedTuple):
    name: str
    message: str
    ending: Ending | None = None


_STOPPED = Outcome("error", "The run was stopped. The next one will go on from here.")


def run(
    cores: int,
    overlays: Sequence[Path],
    options: Sequence[str],
    *,
    notify: bool = True,
    cold: bool = False,
) -> int:
    # Fails before anything is written, if this is not a project's folder.
    if not Path("Snakefile").exists():
        require_project(Path("config"))
    started = datetime.now(UTC)
    log_path = RESULTS / f"logs/runs/{started:%Y%m%dT%H%M%SZ}-{os.getpid()}.log"
    about = {"started": started.isoformat(timespec="seconds"), "log": log_path.as_posix()}
    with ExitStack() as opened:
        # Until the real one is open, which it may never be.
        log: TextIO = io.StringIO()
        try:
            log_path.parent.mkdir(parents=True, exist_ok=True)
            log = log_path.open("w", encoding="utf-8", buffering=1)
            opened.callback(_close, log)
            with sole_use():
                _write_status(Outcome("running", "A run is under way, or was killed."), about)
                outcome = _attempt(cores, overlays, options, cold, log)
        except (Exception, KeyboardInterrupt) as error:
            outcome = _outcome_of(error, log)
        status = _write_status(outcome, about)
        if notify:
            _notify(overlays, status, log)
        if EXIT_CODES[outcome.name] == 1 and not isinstance(log, io.StringIO):
            _tell(f"The whole log is {log_path}.", log)
        _tell(f"{outcome.name}: {outcome.message}", log)
        if outcome.ending:
            _tell("\n".join(closing_lines(outcome.ending)), log)
    return EXIT_CODES[outcome.name]


def _outcome_of(error: BaseException, log: TextIO) -> Outcome:
    """Whatever it is, someone must be told."""
    if isinstance(error, AlreadyRunning):
        return Outcome("already_running", str(error))
    if isinstance(error, KeyboardInterrupt):
        return _STOPPED
    if isinstance(error, OSError):
        error = disk_fault(error)
    if isinstance(error, CorridorError):
        return _failure(error.exit_code, str(error))
    with suppress(OSError):
        traceback.print_exception(error, file=log)
    return Outcome("error", f"A fault in corridor itself: {error!r}.")


def _attempt(
    cores: int, overlays: Sequence[Path], options: Sequence[str], cold: bool, log: TextIO
) -> Outcome:
    if cancelled := leftovers.clear(on_cluster=bool(options)):
        _tell(f"Cancelled the SLURM jobs that an earlier run left: {', '.join(cancelled)}.", log)
    _fetch(overlays, log)
    copying = _being_copied(overlays)
    left = (
        f" Left for next time, as still being copied: {names_for_logs(copying)}." if copying else ""
    )
    before = manifest_of(RESULTS / "latest")
    # Going on without a file that the last release used would publish a gap.
    if is_any_in_use(copying, before.get("inputs", {})):
        return Outcome("waiting", f"A file in use is being replaced.{left}")

    request = {
        "overlays": [str(path.absolute()) for path in overlays],
        "copying": copying,
        "cold": cold,
    }
    ending = _snakemake(["--cores", str(cores), "--rerun-incomplete", *options], request, log)
    if isinstance(ending, Outcome):
        return ending
    if not ending.is_current:
        raise CorridorError(
            "The run ended, but results/latest is not what today's inputs give. If a file changed "
            "while it ran, run again. Otherwise check that the Snakefile's target is `all`."
        )
    now = latest_id(Path(ending.results))
    if now == before.get("id"):
        return Outcome("nothing_new", f"{now} is still current.{left}", ending)
    return Outcome("published", f"{now} is now results/latest.{left}", ending)


def _fetch(overlays: Sequence[Path], log: TextIO) -> None:
    settings = project_layers(Path("config"), overlays).sources.content
    try:
        schedule = ScheduleSettings.model_validate(settings.get("schedule", {}))
    except ValueError:
        return  # The Snakefile gives the file and the line.
    if schedule.before:
        _tell("Fetching data, with `schedule.before`.", log)
        fetch(schedule, {leftovers.MARK: str(Path.cwd().resolve())})


def _being_copied(overlays: Sequence[Path]) -> list[str]:
    settings = project_layers(Path("config"), overlays).sources.content
    try:
        data = DataSettings.model_validate(settings.get("data"))
        schedule = ScheduleSettings.model_validate(settings.get("schedule", {}))
        own = [f.path for f in observation_files(data) if f.name == f.path.as_posix()]
    except (ValueError, SettingError):
        # The Snakefile checks every setting before any job, and gives the file and the line.
        return []
    copying = leftovers.still_being_copied(own, schedule.settle_seconds)
    return [path.as_posix() for path in copying]


def _snakemake(arguments: list[str], request: dict[str, Any], log: TextIO) -> Ending | Outcome:
    project, console = Path.cwd().resolve(), Console(_show)
    with tempfile.TemporaryDirectory(dir=RESULTS / "logs", prefix=".faults") as folder:
        faults = Path(folder).resolve()
        told = {
            leftovers.MARK: str(project),
            FAULTS_VARIABLE: str(faults),
            # Not as --configfile, which Snakemake would read itself, and only as UTF-8.
            REQUEST_VARIABLE: json.dumps(request),
        }
        with subprocess.Popen(
            [sys.executable, "-m", "snakemake", "--nocolor", *arguments],
            env=os.environ | told,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        ) as process:
            try:
                for line in process.stdout or ():
                    with suppress(OSError):
                        log.write(line)
                    console.read(line)
            except KeyboardInterrupt:
                leftovers.stop_orphans(project)
                leftovers.clear(on_cluster="--profile" in arguments)
                return _STOPPED
        if process.returncode == 0:
            return Ending(**read_json(faults / ENDING)) if (faults / ENDING).exists() else Ending()
        if fault := worst_fault(faults):
            return _failure(*fault)
    code = process.returncode
    return Outcome("error", f"Snakemake stopped with code {code}:\n{console.last_words()}")


def _failure(exit_code: int, message: str) -> Outcome:
    return Outcome(next(name for name, code in EXIT_CODES.items() if code == exit_code), message)


def _tell(text: str, log: TextIO) -> None:
    # A full disk or a closed terminal must not stop the other, or hide the outcome.
    with suppress(OSError):
        log.write(text + "\n")
    _show(text)


def _close(log: TextIO) -> None:
    with suppress(OSError):
        log.close()


def _show(text: str) -> None:
    with suppress(OSError):
        say(text)


def _write_status(outcome: Outcome, about: dict[str, str]) -> dict[str, Any]:
    status = {
        "outcome": outcome.name,
        "exit_code": EXIT_CODES.get(outcome.name),
        "message": outcome.message,
        "warnings": all_warnings(outcome.ending) if outcome.ending else [],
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
        with suppress(CorridorError, OSError, KeyError, TypeError):
            layers = project_layers(Path("config"), overlays[:count], only_main=True)
            command = layers.sources.content["schedule"]["notify"]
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
        # Not the error itself, which repeats the command and any password in it.
        _tell(f"Warning: schedule.notify failed ({type(error).__name__}).", log)
