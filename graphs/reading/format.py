"""What a file format is to the registry, and which one a file has."""

import re
from abc import ABC, abstractmethod
from typing import ClassVar

from ...framework import unknown
from ...framework.kinds import Kind, declare
from ...framework.registry import entries
from ..graph import Graph
from .source import Source
from .tables.names import find_ends, squashed
from .unpacking import is_zip

declare(Kind("format"))

_FALLBACK = "edge-list"
_PLAIN_EDGE = re.compile(r"[0-9]+[\s,;]+[0-9]+([\s,;].*)?")
_NOT_READ = {
    r"<!doctype html|<html": "a web page; download the raw file instead",
    r"<\?xml": "XML, but not GraphML, GEXF or XGMML",
    r"version https://git-lfs": "a Git LFS pointer; fetch the file that it points to",
    r"(strict\s+)?(di)?graph\b[^{]*\{(?!['}])": "a Graphviz file; convert it, as with gv2gml",
    r"nodedef>": "a GDF file; export it as GEXF or GraphML",
    r"\(tlp\s": "a Tulip file; export it as GML",
    r"\*(node|tie) data": "a VNA file; export it as UCINET DL or Pajek",
}


class Format(ABC):
    """A reader of one kind of file, registered under the kind "format"."""

    extensions: ClassVar[tuple[str, ...]] = ()
    signature: ClassVar[bytes] = b""  # the first bytes of a binary format
    options: ClassVar[tuple[str, ...]] = ()  # of columns, header, delimiter, comments and sheet

    def is_announced(self, source: Source) -> bool:
        """Whether the content says that it has this format. That outranks any extension."""
        return bool(self.signature) and source.data.startswith(self.signature)

    def resembles(self, source: Source) -> bool:
        """Whether the content has this format's shape, and so is no edge list."""
        return False

    @abstractmethod
    def read(self, source: Source) -> Graph:
        """The whole graph, or else `source.error(...)` is raised."""


def format_of(source: Source) -> tuple[str, Format]:
    """The format that the user named, or else the content, or else the extension."""
    formats: dict[str, Format] = {entry.name: entry.factory() for entry in entries("format")}
    if source.options.format is None:
        name = _detected(source, formats)
    else:
        spellings = {e: name for name, format in formats.items() for e in format.extensions}
        spellings |= {squashed(name): name for name in formats}
        if not (name := spellings.get(squashed(source.options.format), "")):
            raise source.error(unknown("format", source.options.format, formats))
    return name, formats[name]


def _detected(source: Source, formats: dict[str, Format]) -> str:
    if is_zip(source.data):
        formats = {name: format for name, format in formats.items() if "sheet" in format.options}
    else:
        # Binary formats first, since the others read the content as text.
        for name, format in sorted(formats.items(), key=lambda named: not named[1].signature):
            if format.is_announced(source):
                return name
        if not source.opening and source.options.comments is None and not source.table.sample:
            raise source.error("is empty, or holds only comments")
        for pattern, kind in _NOT_READ.items():
            if re.match(pattern, "".join(source.opening[:1]), re.IGNORECASE):
                raise source.error(f"is {kind}")
    if source.options.columns:
        return _FALLBACK
    for name, format in formats.items():
        claims = name != _FALLBACK and source.extension in format.extensions
        if claims and (format.resembles(source) or not _is_plain_edge_list(source)):
            return name
    alike = [name for name, format in formats.items() if format.resembles(source)]
    if len(alike) > 1:
        raise source.error(f"could be {' or '.join(alike)}; say which with --format")
    return alike[0] if alike else _FALLBACK


def _is_plain_edge_list(source: Source) -> bool:
    if is_zip(source.data) or not source.opening:
        return False
    ends = find_ends(re.split(r"[\s,;]+", source.opening[0]))
    return bool(ends and ends.certain) or all(map(_PLAIN_EDGE.fullmatch, source.opening))
