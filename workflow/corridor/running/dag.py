# ruff: noqa: E402
"""What the Snakefiles call."""

import atexit
import json
import os
import shlex
import shutil
import sys
import uuid
from collections.abc import Iterator, Mapping
from contextlib import chdir, contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

from corridor.base import memory

# Before the slow imports.
memory.collect_garbage_rarely()

from corridor.base.errors import FAULTS_VARIABLE, CorridorError, InputError, report_fault
from corridor.base.files import write_json
from corridor.base.fingerprints import SHARED_CODE, code_fingerprint, model_parts, text_fingerprint
from corridor.base.progress import say
from corridor.base.template import template_folder
from corridor.config.project import require_project
from corridor.config.schema import Config, DataSettings
from corridor.ingest.files.folder import (
    checksums,
    literature_files,
    observation_files,
    side_checksums,
)
from corridor.loading.load import checked, placing_faults
from corridor.loading.project_layers import Layers
from corridor.release.damage import damaged_releases
from corridor.release.layout import is_current
from corridor.running.declarations import check_declarations
from corridor.running.ending import (
    ENDING,
    REQUEST_VARIABLE,
    Ending,
    closing_lines,
    place_faults,
    worst_fault,
)
from corridor.running.jobs_due import Jobs
from corridor.running.jobs_due import settings_file as settings_file
from corridor.upgrading.migration import edited_rules

WORKFLOW = str(template_folder() / "workflow/rules/stages.smk")
# For Snakemake's report to show. Every job runs in the environment that corridor is installed in.
ENVIRONMENT = str(template_folder() / "environment.yml")


def start(workflow: Any, given: Mapping[str, Any]) -> Jobs:
    """`given` is the Snakefile's `config`. Bad config stops here, before any job starts."""
    with stopping_on_faults():
        _heed_options(workflow)
        layers = layers_of(workflow, given)
        results = Path(workflow.modifier.modify_path("results/latest")).parent
        with placing_faults(layers):
            config = checked(layers)
            check_declarations(config)
            jobs = Jobs(config, results)
    if workflow.is_main_process:
        _end_well(workflow, jobs, layers)
    return jobs


def _heed_options(workflow: Any) -> None:
    """Those of Snakemake's that our receipts and caches would otherwise defeat without a word."""
    if not workflow.is_main_process:
        return
    if {"--touch", "-t", "touch"} & set(sys.argv):
        raise InputError(
            "--touch cannot make results current, because corridor judges them by their content "
            "and not by their dates. Run without it: only what has changed is done again."
        )
    methods = {str(method) for method in workflow.deployment_settings.deployment_method}
    if "conda" in methods:
        raise InputError(
            "--sdm conda is not supported: jobs must run with the libraries that planned them. "
            "Make one environment from environment.yml, activate it, and leave the option out."
        )


def shell_prefix() -> str:
    """Makes `corridor` this environment's own, even if it is not activated or its path is odd."""
    function = f'corridor() {{ {shlex.quote(sys.executable)} -m corridor "$@"; }}; '
    tuning = f"export GLIBC_TUNABLES={memory.GLIBC_TUNABLES}${{GLIBC_TUNABLES:+:$GLIBC_TUNABLES}}; "
    return "set -euo pipefail; " + (tuning + function).replace("{", "{{").replace("}", "}}")


# For the `params` of a project's own rules, so that they too rerun when content changes.
def data_fingerprint(settings: DataSettings) -> str:
    with stopping_on_faults():
        return text_fingerprint(
            str(checksums(observation_files(settings)) | side_checksums(settings))
        )


def literature_fingerprint(settings: DataSettings) -> str:
    return text_fingerprint(str(checksums(literature_files(settings))))


def code(*parts: str) -> str:
    return code_fingerprint(*parts, *SHARED_CODE)


def model_code(model: str, *parts: str) -> str:
    return code(*parts, *model_parts(model))


@contextmanager
def stopping_on_faults() -> Iterator[None]:
    try:
        yield
    except CorridorError as error:
        report_fault(error)
        sys.exit(error.exit_code)


def layers_of(workflow: Any, given: Mapping[str, Any]) -> Layers:
    command_line, is_module = workflow.config_settings, not workflow.modifier.is_main_snakefile()
    if not is_module:
        require_project(Path("config"))
    layers = Layers(Path("config"))
    request = json.loads(os.environ.get(REQUEST_VARIABLE, "{}"))
    if is_module and given:
        # The command line is the outer workflow's too, and may hold keys of its own.
        shared = {
            k: v for k, v in command_line.overwrite_config.items() if k in Config.model_fields
        }
        layers.add_values(shared, "the command line")
        layers.add_files([Path(path) for path in request.get("overlays", ())])
        layers.add_values(_added(given, shared), "the module's `config:`")
    else:
        layers.add_values(_added(given, command_line.overwrite_config), "`configfile:`")
        layers.add_files([*command_line.configfiles, *map(Path, request.get("overlays", ()))])
        layers.add_values(command_line.config, "--config")
    if copying := request.get("copying"):
        skip = [*layers.sources.content["data"].get("skip", ()), *copying]
        layers.add_values({"data": {"skip": skip}}, "corridor run")
    if request.get("cold"):
        layers.add_values({"calibration": {"warm_start": False}}, "corridor run --cold")
    return layers


def _added(given: Mapping[str, Any], known: Mapping[str, Any]) -> dict[str, Any]:
    """Without what is laid on anyway: a null must remove its key only once."""
    added: dict[str, Any] = {}
    for key, value in given.items():
        if isinstance(value, Mapping) and isinstance(known.get(key), Mapping) and key != "points":
            added |= {key: inner} if (inner := _added(value, known[key])) else {}
        elif key not in known or known[key] != value:
            added[key] = value
    return added


def _end_well(workflow: Any, jobs: Jobs, layers: Layers) -> None:
    """At exit, since Snakemake calls no handler when it has nothing to do, and prints after one."""
    project, is_watched = Path.cwd(), REQUEST_VARIABLE in os.environ
    own = project / f".snakemake/corridor/faults-{uuid.uuid4().hex}"
    faults = Path(os.environ.setdefault(FAULTS_VARIABLE, str(own)))

    def end() -> None:
        if workflow.executor_plugin is None or workflow.dryrun:
            return
        with chdir(project):
            stands = is_current(jobs.results, jobs.content) and not jobs.left_undone()
            warnings = [*damaged_releases(jobs.results), *layers.warnings, *edited_rules()]
            ending = Ending(stands, warnings, jobs.results.as_posix())
            if jobs.was_to_publish and not stands and not jobs.left_undone():
                # Every job did as it was told, so a data file changed before ingest read it.
                jobs.forget("ingest")
            place_faults(faults, layers.sources)
            if is_watched:
                write_json(faults / ENDING, asdict(ending))
            elif fault := worst_fault(faults):
                say(f"\nError: {fault[1]}")
            elif jobs.was_to_publish and stands:
                say("\n".join(closing_lines(ending)))
            elif jobs.was_to_publish:
                say(f"\nThis run did not finish, so {jobs.results}/latest is not current.")
            shutil.rmtree(own, ignore_errors=True)

    atexit.register(end)
