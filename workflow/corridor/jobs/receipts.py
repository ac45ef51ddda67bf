"""What each job was made from, kept beside the results.

Snakemake's own records are in .snakemake/, which users delete, and without them it goes by
timestamps. A receipt decides by content whether a job's results still stand.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from corridor.base import progress
from corridor.base.errors import CorridorError, leave_fault, withdraw_fault
from corridor.base.files import write_json
from corridor.base.fingerprints import content_of

FOLDER = ".receipts"
# Set while Snakemake is forcing jobs to run, so that they take nothing from their caches.
FORCED_VARIABLE = "CORRIDOR_FORCED"


class RunningJob(NamedTuple):
    code: str
    # By path, the checksum of each.
    inputs: dict[str, str]
    cache: Path


_RUNNING: list[RunningJob] = []


def running_job() -> RunningJob | None:
    return _RUNNING[0] if _RUNNING else None


def read_receipt(path: Path) -> dict[str, Any]:
    try:
        return json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}


def still_stands(path: Path, recipe: str) -> bool:
    """A missing file is no objection: Snakemake will make it again, and judge from there."""
    receipt = read_receipt(path)
    if receipt.get("recipe") != recipe:
        return False
    files = receipt["inputs"] | receipt["outputs"]
    return all(content_of(Path(name)) in ("", was) for name, was in files.items())


def warnings_behind(results: Path, parts: set[str]) -> list[str]:
    """Of the jobs that made these files, in this run or an earlier one."""
    receipts = map(read_receipt, sorted((results / FOLDER).rglob("*.json")))
    behind = (r for r in receipts if parts & r.get("outputs", {}).keys())
    return list(dict.fromkeys(warning for receipt in behind for warning in receipt["warnings"]))


@contextmanager
def kept_for_this_job(order: dict[str, Any] | None = None) -> Iterator[None]:
    """Writes the receipt that the workflow's `order` asks for, if the job succeeds."""
    if order is None:
        yield
        return
    path, see = Path(order["path"]), f"See {order['log']}."
    path.unlink(missing_ok=True)
    inputs = {name: content_of(Path(name)) for name in order["inputs"]}
    _RUNNING[:] = [RunningJob(order["code"], inputs, path.with_suffix(""))]
    # Left in advance, since a job that is killed can say nothing.
    leave_fault(CorridorError(f"A job was killed, or ran out of memory. {see}"), is_guess=True)
    try:
        yield
    except (CorridorError, OSError):
        raise
    except Exception as error:
        leave_fault(CorridorError(f"A fault in corridor itself: {error!r}. {see}"))
        raise
    outputs = {name: content_of(Path(name)) for name in order["outputs"]}
    made = {"inputs": inputs, "outputs": outputs, "warnings": progress.WARNINGS}
    write_json(path, {"recipe": order["recipe"], **made})
    withdraw_fault()
