"""Merges YAML files, remembering the file and line of every key for error messages."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from corridor.errors import InputError
from corridor.files import read_user_text

Key = tuple[str | int, ...]


@dataclass
class Sources:
    content: dict[str, Any] = field(default_factory=dict)
    places: dict[tuple[str, ...], str] = field(default_factory=dict)

    def add_file(self, path: Path) -> None:
        text = read_user_text(path)
        try:
            root, content = yaml.compose(text, yaml.SafeLoader), yaml.safe_load(text)
        except yaml.YAMLError as error:
            mark = getattr(error, "problem_mark", None)
            place = f"{path}, line {mark.line + 1}" if mark else str(path)
            raise InputError(
                f"{place}: this is not valid YAML ({getattr(error, 'problem', error)}). Indent "
                "with spaces, close every bracket, and put quotes around text that holds a colon."
            ) from error
        if content is None:
            return
        if not isinstance(content, dict):
            raise InputError(f"{path}, line 1: write settings as `key: value` lines.")
        self._note_places(root, path, (), frozenset())
        self.content = merged(self.content, content)

    def add_values(self, values: Mapping[str, Any], place: str) -> None:
        """Overrides that come from no file, such as the command line's."""
        self.places.update({(str(name),): place for name in values})
        self.places = {k: at for k, at in self.places.items() if len(k) == 1 or k[0] not in values}
        self.content = merged(self.content, values)

    def fault(self, key: Key, problem: str) -> str:
        path = tuple(str(part) for part in key)
        known = (path[:depth] for depth in range(len(path), 0, -1))
        place = next((self.places[p] for p in known if p in self.places), "config/config.yaml")
        return f"{place}: {'.'.join(path)}: {problem}"

    def _note_places(
        self, node: Any, path: Path, key: tuple[str, ...], parents: frozenset[int]
    ) -> None:
        if not isinstance(node, yaml.MappingNode):
            return
        if id(node) in parents:
            raise InputError(f"{path}: {'.'.join(key)} contains itself. Remove the `*` alias.")
        lines: dict[str, int] = {}
        for name, value in node.value:
            line = name.start_mark.line + 1
            if name.value in lines:
                raise InputError(
                    f"{path}, lines {lines[name.value]} and {line}: "
                    f"{'.'.join((*key, name.value))} is given twice. Rename or remove one."
                )
            lines[name.value] = line
            self.places[(*key, name.value)] = f"{path}, line {line}"
            self._note_places(value, path, (*key, name.value), parents | {id(node)})


def merged(base: Mapping[str, Any], overlay: Mapping[str, Any]) -> dict[str, Any]:
    """Key by key. A null removes a key, and a curve's `points` are replaced whole."""
    result = dict(base)
    for name, value in overlay.items():
        if value is None:
            # With nothing to remove, the null stays, and is reported as a value left blank.
            if result.pop(name, None) is None:
                result[name] = None
        elif (
            isinstance(value, Mapping) and isinstance(base.get(name), Mapping) and name != "points"
        ):
            result[name] = merged(base[name], value)
        else:
            result[name] = value
    return result
