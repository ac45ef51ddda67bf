"""A project's own modules, named under `plugins`, and the files that they read."""

import ast
import importlib
import os
import sys
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from corridor.base.errors import CorridorError, SettingError, suggestion
from corridor.base.watching import watching_files

LOADED: list[str] = []
# By plugin, the files that were read while it was imported.
_READ_ON_IMPORT: dict[str, set[Path]] = {}
_NOT_ITS_OWN = ("results", "backups", "__pycache__", "site-packages")


def load_plugins(names: Iterable[str]) -> None:
    """Each is in the project's folder, or is installed."""
    for name in (name for name in names if name not in LOADED):
        if str(Path.cwd()) not in sys.path:
            sys.path.append(str(Path.cwd()))
        try:
            with watching_files() as opened:
                importlib.import_module(name)
        except Exception as error:
            problem = f"'{name}' cannot be imported: {error}{_place(error)}. Mend it, or its name."
            raise SettingError(("plugins",), problem) from error
        _READ_ON_IMPORT[name] = opened.read
        LOADED.append(name)


def folder_of(top_level_name: str) -> Path:
    """Where a plugin's package or module is. For any other name, the project's folder."""
    if not any(name.partition(".")[0] == top_level_name for name in LOADED):
        return Path.cwd()
    module = sys.modules[top_level_name]
    return Path(next(iter(getattr(module, "__path__", [str(module.__file__)])))).parent


@contextmanager
def placing_slips(doing: str = "the model cannot be declared") -> Iterator[None]:
    """Turns an exception in or around a plugin's code into a sentence with its place."""
    try:
        yield
    except CorridorError:
        raise
    except Exception as error:
        problem = f"{doing}{_place(error)}: {str(error).rstrip('.')}"
        if isinstance(error, AttributeError) and error.name:
            problem += f". {suggestion(error.name, dir(error.obj))}"
        raise SettingError(
            ("plugins",), problem if problem[-1] in ".?" else f"{problem}."
        ) from error


def data_files(name: str) -> list[Path]:
    """Those that it read when it was imported, that its package holds, or that it names in quotes.

    The last two are for what it reads later, in a job or a cost. They are looked for in the
    project's folder and in its own package.
    """
    top = sys.modules[name.partition(".")[0]]
    packaged = [path for folder in getattr(top, "__path__", ()) for path in _walk(Path(folder))]
    sources = {Path(top.__file__)} if top.__file__ else set()
    sources |= {path for path in packaged if path.suffix == ".py"}
    quoted = {text for source in sources for text in _quoted_in(source)}
    nearby = [*_walk(Path.cwd()), *(path for source in sources for path in source.parent.glob("*"))]
    found = {
        path for path in nearby if path.name in quoted or path in _READ_ON_IMPORT.get(name, ())
    }
    return sorted(
        path
        for path in {*found, *packaged}
        if path.is_file() and path.suffix not in (".py", ".pyc")
    )


def _walk(top: Path) -> Iterator[Path]:
    for folder, inner, names in os.walk(top):
        inner[:] = [name for name in inner if name[0] != "." and name not in _NOT_ITS_OWN]
        yield from (Path(folder, name) for name in names)


def _quoted_in(source: Path) -> set[str]:
    """The last part of each text in it, as if that were a path."""
    nodes = ast.walk(ast.parse(source.read_bytes()))
    texts = (n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str))
    return {text.replace("\\", "/").rpartition("/")[2] for text in texts}


def _place(error: Exception) -> str:
    """The last line of a user's own code on the way to it."""
    installed = (str(Path(__file__).parents[1]), sys.prefix, sys.base_prefix, "<")
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if not frame.filename.startswith(installed)]
    own = own or [frame for frame in frames if frame.name == "<module>"]
    return f" ({own[-1].filename}, line {own[-1].lineno})" if own else ""
