"""The code and the libraries that a job depends on, found from its imports."""

import ast
import inspect
import platform
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from corridor._released.names import MOVED
from corridor.base import fingerprints, plugins
from corridor.base.fingerprints import content_of, text_fingerprint

# Parsing every module would take half a second of each run's planning.
_IMPORT = re.compile(r"^[ \t]*(?:from (\S+) import (\([^)]*\)|.*)|import (.*))", re.MULTILINE)
# A plugin that imports one of these may add to it, so it counts for every job that imports it too.
_REGISTRIES = {
    "corridor.catalogue.indicators",
    "corridor.populations",
    "corridor.models.combined.programmes",
}


def job_fingerprint(function: Callable, models: Iterable[str]) -> str:
    """Changes with any module that the function imports, however indirectly; with the templates
    and tables in those modules' packages; and with the version of any library that they use.

    Of the function's own module only the syntax counts, and not its other functions' imports.
    """
    syntax, roots = _declared(function)
    roots |= {"corridor.jobs.receipts"}
    if "corridor.models" in modules_behind(roots):
        roots |= {f"corridor.models.{model}" for model in models}
    registries = _REGISTRIES & modules_behind(roots)
    # Every job checks its tables, but only this one describes those of other jobs.
    if "corridor.release.data_package" in modules_behind(roots):
        registries.add("corridor.catalogue.tables")
    is_plugins = not function.__module__.startswith("corridor.")
    for name in plugins.LOADED:
        behind = modules_behind([name])
        if registries & behind or (is_plugins and function.__module__ in behind):
            roots.add(name)
    return text_fingerprint(syntax + fingerprint_of(roots))


def fingerprint_of(roots: Iterable[str]) -> str:
    modules = modules_behind(roots)
    sources = {name: path for name in sorted(modules) if (path := _source(name))}
    packages = sorted({name.split(".")[1] for name in sources if name.startswith("corridor.")})
    others = [path for name in packages for path in _resources(fingerprints.PACKAGE / name)]
    others += [
        path for name in plugins.LOADED if name in modules for path in plugins.data_files(name)
    ]
    libraries = {_distributions().get(name, [""])[0] for name in modules - sources.keys()}
    contents = [*map(content_of, [*sources.values(), *others])]
    return text_fingerprint(f"{list(sources)}{contents}{library_versions(libraries)}")


def modules_behind(roots: Iterable[str]) -> set[str]:
    """These modules, the packages that hold them and all that they import, by name."""
    found, waiting = set[str](), list(roots)
    while waiting:
        name = waiting.pop()
        if (name := MOVED.get(name, name)) and name not in found:
            found.add(name)
            holder, _, last = name.rpartition(".")
            moved = MOVED.get(f"{MOVED.get(holder, holder)}:{last}") or MOVED.get(f"{holder}:*", "")
            waiting += [holder, *([] if _source(name) else [moved.partition(":")[0]])]
            # The package's own front page imports a release's readers, but only when asked to.
            if name != "corridor" and (path := _source(name)):
                waiting += _imports(path, name, content_of(path))
    return found


def library_versions(names: Iterable[str]) -> dict[str, str]:
    """Of Python, these distributions and all that they require."""
    found, waiting = {"python": platform.python_version()}, list(filter(None, names))
    while waiting:
        if (name := re.sub(r"[-_.]+", "-", waiting.pop()).lower()) not in found:
            found[name], required = _distribution(name)
            waiting += required
    return {name: version for name, version in sorted(found.items()) if version}


def _declared(function: Callable) -> tuple[str, set[str]]:
    """Its module's syntax; and the imports at the top, in it, and in the helpers that it names."""
    tree = ast.parse(Path(inspect.getfile(function)).read_bytes())
    functions = {node.name: node for node in tree.body if isinstance(node, ast.FunctionDef)}
    statements = [node for node in tree.body if not isinstance(node, ast.FunctionDef)]
    waiting = [function.__name__]
    while waiting:
        if own := functions.pop(waiting.pop(), None):
            statements += own.body
            waiting += [n.id for s in own.body for n in ast.walk(s) if isinstance(n, ast.Name)]
    source = "\n".join(map(ast.unparse, statements))
    return ast.dump(tree), set(_named_in(source, function.__module__.rpartition(".")[0]))


@cache
def _imports(path: Path, module: str, content: str) -> list[str]:
    package = module if path.stem == "__init__" else module.rpartition(".")[0]
    return list(_named_in(path.read_text(encoding="utf-8"), package))


def _named_in(source: str, package: str) -> Iterator[str]:
    """With each name taken from a module, since it may be a module too."""
    for module, taken, whole in _IMPORT.findall(source):
        if dots := len(module) - len(module.lstrip(".")):
            module = f"{package.rsplit('.', dots - 1)[0]}.{module[dots:]}".rstrip(".")
        names = re.findall(r"[\w.*]+", re.sub(r"#.*|\bas \w+", "", taken or whole))
        yield from (f"{module}.{name}".lstrip(".") for name in names)


@cache
def _source(module: str) -> Path | None:
    """The file of one of corridor's modules, a plugin's, or one in the project's folder."""
    top, *rest = module.split(".")
    place = fingerprints.PACKAGE if top == "corridor" else plugins.folder_of(top) / top
    stem = place.joinpath(*rest)
    return next((p for p in (stem / "__init__.py", stem.with_suffix(".py")) if p.is_file()), None)


def _resources(package: Path) -> list[Path]:
    found = (path for path in package.rglob("*.*") if path.suffix not in (".py", ".pyc"))
    return sorted(path for path in found if not path.name.startswith("."))


@cache
def _distributions() -> dict[str, list[str]]:
    found = metadata.packages_distributions().items()
    return {name: sorted(own) for name, own in found if name not in sys.stdlib_module_names}


@cache
def _distribution(name: str) -> tuple[str, list[str]]:
    """Its version, and what it requires. One for another platform is simply not there."""
    with suppress(metadata.PackageNotFoundError):
        about = metadata.distribution(name).metadata
        needed = (line for line in about.get_all("Requires-Dist", []) if "extra ==" not in line)
        return about["Version"], [re.split(r"[^\w.-]", line)[0] for line in needed]
    return "", []
