"""Every job. Importing a package's `jobs` declares its own."""

import importlib

from corridor.base.errors import InputError, suggestion
from corridor.jobs.declaration import JOBS, Job

_PACKAGES = (
    "ingest calibration scenarios counties economics plans validation papers reporting release"
)
for _package in _PACKAGES.split():
    importlib.import_module(f"corridor.{_package}.jobs")


def job_named(name: str) -> Job:
    if name not in JOBS:
        raise InputError(f"There is no job '{name}'. {suggestion(name, JOBS)}")
    return JOBS[name]
