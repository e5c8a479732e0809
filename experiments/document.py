"""YAML as people type it, read into plain data that remembers its lines."""

import logging
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

import yaml

from ..framework import CritnodeError, resolve
from ..graphs.reading.decoding import as_utf8

MOST_BYTES = 2**20
MOST_VALUES = 100_000  # once aliases are expanded
MOST_DEPTH = 40
_CHARACTERS_PER_VALUE = 100  # a long text counts as several values
# No-break spaces from a web page are letters to YAML, and it refuses a tab at a line's end.
_ODD_BLANKS = re.compile("(?m)^[ \xa0]+|(?<=[:,-])\xa0+|(?<![ \t\xa0])[ \t\xa0]+$")

Place: TypeAlias = tuple[str | int, ...]

_TAG = "tag:yaml.org,2002:"
_DIGITS = "[0-9]+(?:_[0-9]+)*"
# Narrower than YAML 1.1 on purpose: `no`, `010`, `1:30` and dates may be labels, and stay text.
_SCALARS: dict[str, tuple[str, Any]] = {
    "null": ("~|null|Null|NULL|", lambda _: None),
    "bool": ("true|True|TRUE|false|False|FALSE", lambda text: text.lower() == "true"),
    "int": (rf"(?!.{{40}})[-+]?(?!0.){_DIGITS}", int),
    "float": (
        rf"(?=.*[.eE])[-+]?(?:{_DIGITS}(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?",
        float,
    ),
    "merge": ("<<", str),
    "str": ("(?s:.*)", str),
}
# Where 1.10 is a name, and not the name 1.1.
_NAMES = re.compile(
    "name|baseline|plugins|(instances/problem/)?protect"
    "|instances/(name|graph|table(/file|/sheet)?|read/(sheet|columns|missing|nodes))"
)


class _Composer(yaml.BaseLoader):
    """Only ever asked for nodes, so no tag can construct anything."""


class _Dumper(yaml.SafeDumper):
    """It quotes the text that we would read as something else."""


for _name, (_pattern, _) in _SCALARS.items():
    for _side in _Composer, _Dumper:
        _side.add_implicit_resolver(_TAG + _name, re.compile(rf"(?:{_pattern})\Z"), None)


@dataclass
class Document:
    """Plain data, the name to blame for its mistakes, and the folder that its paths start from."""

    data: Any
    name: str = "experiment"
    folder: Path = field(default_factory=Path)
    lines: dict[Place, int] = field(default_factory=dict)
    source: bytes | None = None  # of the file, if it came from one

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Put the file and the line in front of any error raised inside."""
        try:
            yield
        except CritnodeError as error:
            places = (error.path[:end] for end in range(len(error.path), -1, -1))
            line = next((self.lines[place] for place in places if place in self.lines), None)
            where = f"{self.name}, line {line}" if line else self.name
            raise type(error)(f"{where}: {error}") from error.__cause__


def read_document(path: str | os.PathLike[str]) -> Document:
    document = Document(None, os.fspath(path), Path(path).parent)
    document.source, text = _content_of(document.name)
    try:
        if (root := yaml.compose(text, _Composer)) is None:
            raise CritnodeError(f"{path} is empty")
        document.lines[()] = root.start_mark.line + 1
        document.data = _Converter(document).value(root, ())
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        raise CritnodeError(f"{path}, line {mark.line + 1 if mark else 1}: {_why(error)}") from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise CritnodeError(f"{path}, line {line}: holds a control character") from None
    except RecursionError:
        raise CritnodeError(f"{path}: nested deeper than the limit of {MOST_DEPTH}") from None
    return document


def read_strategy(path: str | os.PathLike[str]) -> Any:
    """The one strategy that a YAML file describes, checked, as `solve` takes it."""
    document = read_document(path)
    with document.blamed():
        if isinstance(document.data, dict) and "strategies" in document.data:
            raise CritnodeError("this is an experiment, for `critnode run`; expected one strategy")
        resolve("strategy", document.data)
    return document.data


def value_of(text: str, place: Place) -> Any:
    """What one line of YAML means at that place in an entry under `instances`."""
    try:
        node = yaml.compose(text, _Composer)
        return node and _Converter(Document(None)).value(node, ("instances", *place))
    except (yaml.YAMLError, RecursionError):
        raise CritnodeError(f"cannot be read as a list or a mapping: {text!r:.60}") from None


def as_yaml(data: Any) -> str:
    return yaml.dump(data, Dumper=_Dumper, sort_keys=False, allow_unicode=True).removesuffix(
        "...\n"
    )


def _content_of(name: str) -> tuple[bytes, str]:
    try:
        with Path(name).open("rb") as stream:
            data = stream.read(MOST_BYTES + 1)
        if len(data) > MOST_BYTES:
            raise CritnodeError(f"is larger than the limit of {MOST_BYTES:,} bytes")
        text = as_utf8(data, None, lambda _: _warn_of_encoding(name)).decode()
    except OSError as error:
        raise CritnodeError(f"cannot read {name}: {error.strerror}") from None
    except CritnodeError as error:
        raise CritnodeError(f"{name} {error}") from None
    return data, _ODD_BLANKS.sub(lambda blanks: " " * len(blanks[0]), text)


def _warn_of_encoding(name: str) -> None:
    logging.getLogger("critnode").warning("%s is not UTF-8 and was read as cp1252", name)


def _why(error: yaml.MarkedYAMLError) -> str:
    problem = error.problem or "is not YAML"
    if "'\\t'" in problem:
        return "YAML allows no tab here; use spaces"
    if error.context and error.context_mark:
        problem += f" ({error.context} from line {error.context_mark.line + 1})"
    if "alias" in problem or "escape" in problem:
        problem += "; put a glob or a Windows path in single quotes"
    return problem


class _Converter:
    """Turns nodes into data, within the limits. Keys are always text."""

    def __init__(self, document: Document) -> None:
        self.lines = document.lines
        self.values = 0

    def value(self, node: yaml.Node, place: Place, depth: int = 0) -> Any:
        self._count(node, depth)
        kind = node.tag.removeprefix(_TAG)
        if isinstance(node, yaml.MappingNode) and kind == "map":
            return self._mapping(node, place, depth + 1)
        if isinstance(node, yaml.SequenceNode) and kind == "seq":
            items = list(enumerate(node.value))
            self.lines.update(((*place, i), item.start_mark.line + 1) for i, item in items)
            return [self.value(item, (*place, i), depth + 1) for i, item in items]
        if isinstance(node, yaml.ScalarNode) and kind in _SCALARS:
            pattern, convert = _SCALARS[kind]
            if re.fullmatch(pattern, node.value):
                value = convert(node.value)
                is_respelt = kind in ("int", "float") and str(value) != node.value
                return node.value if is_respelt and _holds_names(place) else value
        raise _refusal(node, f"the tag {node.tag.replace(_TAG, '!!')} is not allowed here")

    def _mapping(self, node: yaml.MappingNode, place: Place, depth: int) -> dict[str, Any]:
        own: dict[str, tuple[yaml.Node, yaml.Node]] = {}
        for key, item in node.value:
            self._count(key, depth)
            if not isinstance(key, yaml.ScalarNode) or key.tag.removeprefix(_TAG) not in _SCALARS:
                raise _refusal(key, "a key should be a plain name")
            if key.value in own:
                first = own[key.value][0].start_mark.line + 1
                raise _refusal(key, f"duplicate key {key.value!r}, first given on line {first}")
            own[key.value] = key, item
        mapping = self._merged(own.pop("<<")[1], place, depth) if "<<" in own else {}
        for name, (key, item) in own.items():
            self.lines[(*place, name)] = key.start_mark.line + 1
            mapping[name] = self.value(item, (*place, name), depth)
        return mapping

    def _merged(self, node: yaml.Node, place: Place, depth: int) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        for source in reversed(node.value if isinstance(node, yaml.SequenceNode) else [node]):
            if not isinstance(source, yaml.MappingNode):
                raise _refusal(source, "only a mapping can be merged with <<")
            merged |= self.value(source, place, depth)
        return merged

    def _count(self, node: yaml.Node, depth: int) -> None:
        self.values += 1 + len(node.value) // _CHARACTERS_PER_VALUE
        if depth > MOST_DEPTH:
            raise _refusal(node, f"nested deeper than the limit of {MOST_DEPTH}, or inside itself")
        if self.values > MOST_VALUES:
            raise _refusal(node, f"expands to more than the limit of {MOST_VALUES:,} values")


def _holds_names(place: Place) -> bool:
    return bool(_NAMES.fullmatch("/".join(step for step in place if isinstance(step, str))))


def _refusal(node: yaml.Node, problem: str) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(problem=problem, problem_mark=node.start_mark)
