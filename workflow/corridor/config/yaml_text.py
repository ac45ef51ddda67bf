"""YAML as people mean it."""

import re
from collections.abc import Mapping
from typing import Any, ClassVar

import yaml

from corridor.base.errors import InputError

_FREE_TEXT = ("label", "source", "note", "why_they_can_differ")


class _Resolver(yaml.resolver.Resolver):
    """YAML 1.1 reads 1:30 as 90, 010 as 8 and `no` as false. Here each stays as it was typed."""

    yaml_implicit_resolvers: ClassVar[dict] = {  # type: ignore[misc]
        start: [pair for pair in pairs if pair[0].endswith((":null", ":merge"))]
        for start, pairs in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }


for _kind, _pattern in {
    "bool": r"(?i:true|false)",
    "int": r"[-+]?(0|[1-9][\d_]*)",
    "float": r"[-+]?(\d[\d_]*\.\d*|\.\d+)([eE][-+]?\d+)?|[-+]?\.(?i:inf)|\.(?i:nan)",
}.items():
    _Resolver.add_implicit_resolver(
        f"tag:yaml.org,2002:{_kind}", re.compile(f"({_pattern})$"), None
    )


class Reader(yaml.SafeLoader, _Resolver):
    pass


class QuickReader(getattr(yaml, "CSafeLoader", yaml.SafeLoader), _Resolver):  # type: ignore[misc]
    """For corridor's own files. It explains a fault less well."""


def check_for_cut_text(node: Any, lines: list[str], path: str, *, every_key: bool = False) -> None:
    """YAML takes the end of `label: Option #2` for a comment."""
    for key, value in node.value if isinstance(node, yaml.MappingNode) else ():
        check_for_cut_text(value, lines, path, every_key=every_key)
        is_text = every_key or key.value in _FREE_TEXT
        if is_text and isinstance(value, yaml.ScalarNode) and not value.style:
            end = value.end_mark
            rest = lines[end.line][end.column :] if end.line < len(lines) else ""
            if re.match(r" +# ?\d| #\S", rest):
                raise InputError(
                    f"{path}, line {end.line + 1}: {key.value}: YAML would drop '{rest.strip()}' "
                    "as a comment. Put quotes around the text, or give the comment its own line."
                )


class _Writer(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        # Any part of the text must be fit to copy on its own.
        return True

    def represent_list(self, data: Any) -> yaml.SequenceNode:
        is_flat = not any(isinstance(item, Mapping) for item in data)
        return self.represent_sequence("tag:yaml.org,2002:seq", data, flow_style=is_flat)


_Writer.add_representer(list, _Writer.represent_list)


def yaml_text(settings: Any) -> str:
    return yaml.dump(settings, Dumper=_Writer, sort_keys=False, allow_unicode=True, width=100)
