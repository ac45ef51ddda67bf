"""`schedule.before`: a user's own command, which fetches data before a run."""

import os
import signal
import subprocess
from collections.abc import Mapping
from contextlib import suppress

from corridor.base.errors import CorridorError
from corridor.config.schema import ScheduleSettings


def fetch(schedule: ScheduleSettings, marks: Mapping[str, str]) -> None:
    """Its words and its output may hold a password, so neither is shown or kept."""
    quiet = subprocess.DEVNULL
    try:
        with subprocess.Popen(
            schedule.before,
            env={**os.environ, **marks},
            stdin=quiet,
            stdout=quiet,
            stderr=quiet,
            start_new_session=True,
        ) as process:
            try:
                code = process.wait(schedule.before_seconds)
            finally:
                # With whatever it started, which could otherwise write a file in mid-run.
                with suppress(OSError):
                    os.killpg(process.pid, signal.SIGKILL)
        problem = f"failed with exit code {code}" if code else ""
    except subprocess.TimeoutExpired:
        problem = f"overran its {schedule.before_seconds:g} seconds (`schedule.before_seconds`)"
    except OSError as error:
        problem = f"could not be started ({error.strerror})"
    if problem:
        raise CorridorError(
            f"`schedule.before` {problem}, so nothing was run and the last release stands. Run the "
            "command by hand to see why."
        )
