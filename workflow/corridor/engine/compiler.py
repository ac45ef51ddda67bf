"""Compiles a model's kernel once, and finds it again in later jobs."""

import hashlib
import importlib.util
import os
import sys
from collections.abc import Callable
from pathlib import Path

from filelock import FileLock
from platformdirs import user_cache_path

from corridor.engine.codegen import kernel_source
from corridor.engine.declaration import Model
from corridor.errors import CorridorError
from corridor.files import write_text
from corridor.progress import say

CACHE_VARIABLE = "CORRIDOR_CACHE"


def compiled_kernel(model: Model) -> Callable[..., None]:
    source = kernel_source(model)
    # numba's cache misses a change in another file, so the name follows the whole source.
    name = f"corridor_{model.name}_{hashlib.sha256(source.encode()).hexdigest()[:20]}"
    if name not in sys.modules:
        folder = Path(os.environ.get(CACHE_VARIABLE) or user_cache_path("corridor"))
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with FileLock(folder / f"{name}.lock"):
                _load(folder / f"{name}.py", source, model.name)
        except OSError as error:
            raise CorridorError(
                f"Cannot keep the compiled solver in {folder}: {error.strerror}. "
                f"Set the environment variable {CACHE_VARIABLE} to a folder you can write to."
            ) from error
    return sys.modules[name].solve


def _load(path: Path, source: str, model_name: str) -> None:
    if not path.exists() or path.read_text(encoding="utf-8") != source:
        say(f"{model_name}: compiling the solver, once for these equations")
        write_text(path, source)
    specification = importlib.util.spec_from_file_location(path.stem, path)
    assert specification is not None and specification.loader is not None
    module = importlib.util.module_from_spec(specification)
    # numba looks the module up by name while it loads the cached machine code.
    sys.modules[path.stem] = module
    try:
        specification.loader.exec_module(module)
    except BaseException:
        del sys.modules[path.stem]
        raise
