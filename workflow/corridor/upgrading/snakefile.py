"""What a Snakefile of format 1 calls."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from corridor.config.schema import Config
from corridor.loading.load import checked, load_config
from corridor.running.dag import WORKFLOW, layers_of, stopping_on_faults
from corridor.upgrading import format1
from corridor.upgrading.migration import RULES


def checked_config(overlays: Sequence[str], overrides: Mapping[str, Any]) -> Config:
    """The first call in a Snakefile of format 1, which then includes its own copy of the rules.

    The package's rules take their place, with no file changed.
    """
    snakefile = inspect.stack(0)[1].frame.f_globals
    with stopping_on_faults():
        if "workflow" not in snakefile:
            return load_config(Path("config"), [Path(path) for path in overlays], overrides)
        workflow = snakefile["workflow"]
        workflow.include = _redirecting(workflow, workflow.include)
        return checked(layers_of(workflow, snakefile["config"]))


def forget_lost_release(marker: Path) -> None:
    """A Snakefile of format 1 calls this. `Jobs` now notices a lost release by itself."""


def _redirecting(workflow: Any, include: Callable[..., None]) -> Callable[..., None]:
    copies = tuple(format1.shipped_files(RULES))

    def include_instead(snakefile: Any, *arguments: Any, **options: Any) -> None:
        if not str(snakefile).endswith(copies):
            include(snakefile, *arguments, **options)
        elif str(snakefile).endswith("common.smk"):
            include(WORKFLOW, *arguments, **options)

    return include_instead
