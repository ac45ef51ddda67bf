"""What else is at work in a project's folder: a killed run's jobs, a manual run, a copy."""

import os
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

# Every process that `corridor run` starts carries the project's folder under this name.
MARK = "CORRIDOR_RUN"
_RECENT_SECONDS = 60


def _others() -> Iterator[psutil.Process]:
    mine = {os.getpid(), *(parent.pid for parent in psutil.Process().parents())}
    return (process for process in psutil.process_iter() if process.pid not in mine)


def stop_orphans(project: Path) -> None:
    """Call this while holding the lock: then any marked process has lost its runner."""
    # Twice, as one may start a job just before it is stopped.
    for _ in range(2):
        stopped = []
        for process in _others():
            with suppress(psutil.Error):
                if process.environ().get(MARK) == str(project):
                    process.kill()
                    stopped.append(process)
        psutil.wait_procs(stopped, timeout=1)


def manual_run_is_active(project: Path) -> bool:
    for process in _others():
        with suppress(psutil.Error):
            words = [Path(word).name for word in process.cmdline()[:3]]
            if "snakemake" in words and Path(process.cwd()) == project:
                return True
    return False


def still_being_copied(paths: list[Path], settle_seconds: float) -> list[Path]:
    """Files that are open for writing, or that change while they are watched."""
    before = {path: _state(path) for path in paths}
    if any(time.time() - state[0] < _RECENT_SECONDS for state in before.values()):
        time.sleep(settle_seconds)
    open_for_writing: set[str] = set()
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            open_for_writing |= {
                f.path for f in process.open_files() if getattr(f, "mode", "r") != "r"
            }
    return [p for p in paths if _state(p) != before[p] or str(p.resolve()) in open_for_writing]


def _state(path: Path) -> tuple[float, ...]:
    try:
        found = path.stat()
    except OSError:
        return (0, 0, 0)
    return (found.st_ctime, found.st_mtime, found.st_size)
