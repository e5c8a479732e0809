"""From an entry under `instances` to its graphs and problems."""

import glob
import hashlib
import inspect
import logging
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..framework import CritnodeError, PluginError, Problem, build, resolve, under
from ..framework.parts.part import plain
from ..framework.problem import check_shape
from ..framework.registry import Entry, entry_meant, lookup
from ..framework.registry.plugins import explain
from ..graphs import Graph, ReadOptions, as_graph, dataset_names, dataset_path, read_graph
from ..graphs.items import with_pairs
from ..problems import CCCNP, CNP
from ..problems.objectives.sizes import SizeFunction
from .attachments import Attachment, is_file
from .document import read_document
from .fingerprint import Fingerprint
from .inputs import Inputs
from .jobs import Case, Packed, digest, objects_in, replaced
from .schema import InstanceSection
from .spaces import Choice, Fixed, Space, Variant, as_text, check_count
from .sweeps import SpaceReader, choice_of, variants

# Defaults that are no part of a run's identity, so that stores from before they existed resume.
_UNSAID = [("objective", {"name": "pairs"}), ("values", None), ("delete", "nodes")]
_READ_BESIDE = re.compile("the (?:coordinates|trips) were read from (.+)")  # a reader's note


@dataclass(frozen=True, eq=False)
class Instance:
    """A row of the tables. `configuration` has every default spelt out, and files by checksum.

    `references` has each paper's value under its name, and `published` is the least of them.
    """

    label: str
    published: float | None
    case: Case
    problem: Problem
    configuration: dict[str, Any]
    spec: Any
    stem: str
    parameters: dict[str, Any]
    references: dict[str, float | None]


class InstanceSweep:
    """Every graph of an entry with every problem. It can be counted before anything is read."""

    def __init__(self, section: InstanceSection, inputs: Inputs) -> None:
        self.section, self.inputs = section, inputs
        with under("graph"):
            self.graphs = self._graph_space(section.graph).variants()
        with under("problem"):
            self.problems = variants("problem", with_pairs(section.problem))
        with under("read"):
            ReadOptions.checked(**section.read or {})
            if section.read and not any(isinstance(graph.value, str) for graph in self.graphs):
                raise CritnodeError("these options are for a graph's file, and there is none")
        check_count(len(self))
        self.published = self._published_values()

    def __len__(self) -> int:
        return len(self.graphs) * len(self.problems)

    def load(self, loaded: dict[str, Graph]) -> Iterator[Instance]:
        """Read the graphs and make the problems. Entries share the graphs in `loaded`."""
        published = iter(self.published)
        for source in self.graphs:
            with under("graph"):
                graph = self._graph(source.value, loaded)
            for problem in self.problems:
                with under("problem"):
                    spec = problem.value
                    spec = spec if isinstance(spec, dict | Problem) else {"name": spec}
                    case, configuration = self._case(graph, spec)
                    with _blamed_on_part(f"problem {configuration['name']!r}"):
                        built = case.build(spec=spec)
                swept = source.columns("graph") | problem.columns("problem")
                label, stem = self._label(source, problem), self._stem(source, problem)
                values = next(published)
                least = min((v for v in values.values() if v is not None), default=None)
                yield Instance(label, least, case, built, configuration, spec, stem, swept, values)

    def _graph_space(self, graph: Any) -> Space:
        if isinstance(graph, list):
            return choice_of(graph, self._graph_space)
        if isinstance(graph, dict) or inspect.isfunction(graph):
            spec = graph if isinstance(graph, dict) else {"name": graph}
            return SpaceReader(has_ranges=False).part("generator", spec)
        if not isinstance(graph, str | os.PathLike | int | float):
            return Fixed(None if graph is None else as_graph(graph))
        name = self.inputs.expanded(str(graph))
        if not glob.has_magic(name) or is_file(self.inputs.path(name)):
            return Fixed(name)
        if not (files := self.inputs.matches(name)):
            raise CritnodeError(f"no file matches {str(self.inputs.path(name))!r}")
        return Choice(list(map(Fixed, files)))

    def _published_values(self) -> list[dict[str, float | None]]:
        """For each case, the value of each paper. One that has no name is called "published"."""
        given, columns = self.section.published, {}
        named = given if isinstance(given, dict) else {} if given is None else {"published": given}
        for name, value in named.items():
            values = (
                value if isinstance(value, list) else [value] * (len(self) if value is None else 1)
            )
            if len(values) != len(self):
                reason = f"needs a value for each of {len(self)} cases, but has {len(values)}"
                raise CritnodeError(reason, ("published", *[name] * isinstance(given, dict)))
            columns[name] = values
        return [{name: column[at] for name, column in columns.items()} for at in range(len(self))]

    def _graph(self, source: Any, loaded: dict[str, Graph]) -> Graph | None:
        if source is None or isinstance(source, Graph):
            return source
        key = digest([source, self.section.read, Fingerprint(objects_in(source)).digest])
        if key not in loaded:
            if isinstance(source, dict):
                with _blamed_on_part(f"generator {as_text(source['name'])!r}"):
                    loaded[key] = as_graph(build("generator", source))
            else:
                options = dict(self.section.read or {})
                if isinstance(nodes := options.get("nodes"), str | os.PathLike):
                    options["nodes"] = self.inputs.path(Path(nodes))
                loaded[key] = read_graph(location := self._location(source), **options)
                if isinstance(nodes, str | os.PathLike):
                    self.inputs.keep(options["nodes"], Path(nodes))
                if Path(location).absolute() == self.inputs.path(source).absolute():
                    self._keep(source, loaded[key])
            for note in loaded[key].notes:
                logging.getLogger("critnode").warning("%s: %s", as_text(source), note)
        return loaded[key]

    def _keep(self, name: str, graph: Graph) -> None:
        """Record a graph's file, and any file that its reader took from beside it."""
        if is_file(path := self.inputs.path(name)) or name not in dataset_names():
            self.inputs.keep(path, name)
            for note in graph.notes:
                if (beside := _READ_BESIDE.fullmatch(note)) and is_file(path.parent / beside[1]):
                    self.inputs.keep(path.parent / beside[1])

    def _location(self, name: str) -> str:
        path = self.inputs.path(name)
        if is_file(path):
            return str(path.absolute() if name == "-" else path)
        if name in dataset_names():
            return str(dataset_path(name)) if is_file(Path(name)) else name
        is_bare_word = Path(name).stem == name != "-" and not is_file(Path(name))
        is_bare_word &= not os.path.isdir(path)  # noqa: PTH112
        return name if is_bare_word else str(path.absolute())  # so that the error suggests a name

    def _case(self, graph: Graph | None, spec: Any) -> tuple[Case, dict[str, Any]]:
        if isinstance(spec, Problem):
            if graph:
                raise CritnodeError("a problem that is already made takes no 'graph' beside it")
            check_shape(spec)
            return Case(Fingerprint(spec).digest, None, Packed(spec), {}), {"name": spec.name}
        entry, arguments = resolve("problem", spec)
        if ("graph" in inspect.signature(entry.factory).parameters) != (graph is not None):
            raise CritnodeError(f"{entry} {'takes no' if graph else 'needs a'} 'graph' beside it")
        is_ours = getattr(entry.factory, "__init__", None) in (CNP.__init__, CCCNP.__init__)
        arguments = {
            name: plain(value) if entry.parameters[name].slot else value
            for name, value in arguments.items()
        }
        if is_ours:
            arguments = {k: v for k, v in arguments.items() if (k, v) not in _UNSAID}
        reads_anything, files = not is_ours or _has_own_objective(spec), {}
        reads_edges = reads_anything or "delete" in arguments
        by_kind = "kind" in str(arguments.get("protect"))
        reads_links = reads_anything or by_kind or arguments.get("delete") == "links"
        given = arguments | _slots_in(entry, spec)
        for name, (word, path) in _files_named(entry, given, graph, self.inputs).items():
            with under(*name.split(".")):
                is_own = path == self.inputs.path(word)  # a data set goes by its name
                files[name] = self.inputs.attach(path, word) if is_own else Attachment.read(path)
        checksums = {name: f"sha256:{file.checksum}" for name, file in files.items()}
        problem = replaced({"name": entry.name, **arguments}, checksums)
        known: list[Any] = [problem, graph and _contents(graph, reads_edges, reads_links)]
        known += [Fingerprint(objects).digest] if (objects := objects_in(spec)) else []
        return Case(digest(known), graph, Packed(spec), files), problem

    def _stem(self, source: Variant, problem: Variant) -> str:
        """The label less what is swept."""
        fixed = [
            as_text(variant.value.get("name") if variant.parameters else variant.value)
            if isinstance(variant.value, dict)
            else as_text(variant.value)
            for variant in (source, problem)
            if variant.value is not None and "" not in dict(variant.parameters)
        ]
        return self.section.name or " ".join(fixed)

    def _label(self, source: Variant, problem: Variant) -> str:
        if self.section.name:
            return problem.label(source.label(self.section.name))
        graph = [] if source.value is None else [as_text(source.value)]
        return " ".join([*graph, as_text(problem.value)])


def read_problem(path: str, graph: Graph | None) -> dict[str, Any]:
    """The one problem that a YAML file describes, as under `problem` in an experiment."""
    document = read_document(path)
    spec = with_pairs(document.data)
    spec = {"name": spec} if isinstance(spec, str) else spec
    with document.blamed():
        if not isinstance(spec, dict) or "instances" in spec:
            raise CritnodeError("expected one problem: its `name` and its parameters")
        if len(variants("problem", spec)) > 1:
            raise CritnodeError("a list is a sweep, which is for `critnode run`")
        [(spec, *_)] = variants("problem", spec)
        entry = lookup("problem", spec["name"])
        given = {name: value for name, value in spec.items() if name != "name"}
        files = _files_named(entry, given, graph, Inputs(document))
    return replaced(spec, {name: str(file) for name, (_, file) in files.items()})


def _files_named(
    entry: Entry, arguments: dict[str, Any], graph: Graph | None, inputs: Inputs
) -> dict[str, tuple[str | Path, Path]]:
    """The files that a problem's parameters name, and as `objective.NAME` its objective's.

    Each comes as it was written, and with the path that it leads to.
    """
    attributes = [*graph.attributes] if graph else []
    reads_edges = entry.kind == "objective" or arguments.get("delete") in ("edges", "links")
    attributes += graph.edge_attributes if graph and reads_edges else []
    files: dict[str, tuple[str | Path, Path]] = {}
    for name, value in arguments.items():
        if (slot := entry.parameters[name].slot) and isinstance(value, Mapping):
            given = {key: each for key, each in value.items() if key != "name"}
            with under(name):
                inner = _files_named(entry_meant(slot.kind, value["name"]), given, graph, inputs)
            files |= {f"{name}.{key}": path for key, path in inner.items()}
        is_word = entry.parameters[name].is_choice or entry.parameters[name].slot
        if isinstance(value, str | Path) and value not in attributes and not is_word:
            with under(name):
                if path := _file_named(value, inputs):
                    files[name] = value, path
    return files


def _slots_in(entry: Entry, spec: dict[str, Any]) -> dict[str, Any]:
    """As they were written. A part that is made already has read its files, or names none."""
    slots = [name for name, parameter in entry.parameters.items() if parameter.slot]
    return {name: spec.get(name) for name in slots}


def _has_own_objective(spec: dict[str, Any]) -> bool:
    """Such an objective may read any attribute, where a function of size reads none."""
    return not isinstance(build("objective", spec.get("objective", "pairs")), SizeFunction)


def _file_named(value: str | Path, inputs: Inputs) -> Path | None:
    path = inputs.path(value)
    if is_file(path):
        return path
    if value in dataset_names(costs=True):
        return dataset_path(str(value))
    # A file that only the working folder has must not be read in its stead.
    return path if value == "-" or is_file(Path(value)) else None


def _contents(graph: Graph, with_edges: bool, with_links: bool) -> list[Any]:
    """All of a graph that a problem can read: its checksum leaves out names and attributes."""
    of_nodes, of_edges = (
        {name: hashlib.sha256(column.tobytes()).hexdigest() for name, column in columns.items()}
        for columns in (graph.attributes, graph.edge_attributes if with_edges else {})
    )
    return [
        graph.checksum,
        graph.names and list(graph.names),
        of_nodes,
        *[of_edges] * bool(of_edges),
        *filter(None, [with_links and graph._links_digest]),
    ]


@contextmanager
def _blamed_on_part(part: str) -> Iterator[None]:
    try:
        yield
    except CritnodeError:
        raise
    except Exception as error:
        raise PluginError(f"{part} raised {explain(error, None)}") from error
