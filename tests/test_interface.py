"""The public interface is as docs/api.md has it, and what has been released still works."""

import inspect
import pkgutil
import re

import pytest

from corridor._released.arguments import DROPPED, RENAMED
from corridor._released.names import MOVED
from helpers import ROOT


def signature_of(member):
    """Without annotations, and with ... for a default that is not a plain value."""

    def plain(parameter):
        is_plain = isinstance(parameter.default, str | int | float | None)
        default = parameter.default if is_plain or parameter.default is parameter.empty else ...
        return parameter.replace(annotation=parameter.empty, default=default)

    parameters = inspect.signature(member).parameters.values()
    shown = inspect.Signature([plain(p) for p in parameters if p.name != "self"])
    return str(shown).replace("Ellipsis", "...")


def documented():
    module = ""
    for line in (ROOT / "docs/api.md").read_text(encoding="utf-8").splitlines():
        if heading := re.fullmatch(r"### `(.+)`", line):
            module = heading[1]
        elif entry := re.match(r"\| `([\w.]+)(\(.*?\))?` \|", line):
            yield f"{module}:{entry[1]}", entry[2]


@pytest.mark.parametrize(("name", "signature"), list(documented()))
def test_each_public_name_has_its_documented_signature(name, signature):
    member = pkgutil.resolve_name(name)
    assert signature is None or signature_of(member) == signature


def accepts(member, argument):
    try:
        parameters = inspect.signature(member).parameters
    except (TypeError, ValueError):
        return False
    module, renamed = member.__module__, RENAMED.get(member.__module__, {})
    return (
        argument in parameters
        or renamed.get(argument) in parameters
        or DROPPED.get(module, {}).get(member.__qualname__) == argument
    )


def broken_names():
    for line in (ROOT / "tests/released_names.txt").read_text().splitlines():
        name, *arguments = line.split()
        try:
            member = pkgutil.resolve_name(f"corridor.{name}".replace(".:", ":"))
        except (ImportError, AttributeError):
            yield name
        else:
            if not all(accepts(member, argument) for argument in arguments):
                yield name


def test_every_released_name_works_or_is_listed_as_gone():
    listed = set()
    for line in (ROOT / "docs/upgrading.md").read_text(encoding="utf-8").splitlines():
        if line.startswith("| `corridor."):
            module, *names = re.findall(r"`([\w.]+)`", line)
            listed |= {f"{module.removeprefix('corridor.')}:{name}" for name in names}
    broken = set(broken_names())
    # A class that is gone takes its methods with it.
    owners = {name: re.sub(r"(:\w+)\.\w+", r"\1", name) for name in broken}
    assert {name for name in broken if not {name, owners[name]} & listed} == set()
    assert listed <= broken


def test_an_old_name_is_the_very_thing_that_moved():
    for old, new in MOVED.items():
        if not old.endswith("*"):
            assert pkgutil.resolve_name(old) == pkgutil.resolve_name(new)


def test_old_arguments_are_accepted(economy):
    from corridor.reporting.plain_figures import rounded

    assert rounded(1234, 50) == rounded(1234, interval_width=50) == "1,200"
    usual = economy.baseline
    assert (economy.costing.dalys(course=usual) == economy.costing.dalys(usual)).all()
