"""What a worker is sent: plain data, with the bytes of every file that it needs."""

import hashlib
import io
import json
import pickle
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PosixPath, WindowsPath
from typing import Any

import cloudpickle
import numpy as np

from ..framework import CritnodeError, Problem, Stop, build
from ..framework.parts.part import Part, plain
from ..framework.registry.plugins import explain
from ..graphs import Graph
from .attachments import Attachment
from .inputs import Inputs
from .spaces import as_text


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, thing: Any) -> Any:
        """A path becomes one of the worker's own system, which may not be ours."""
        if type(thing) in (PosixPath, WindowsPath):
            return Path, (thing.as_posix(),)
        return super().reducer_override(thing)


class Packed:
    """A pickle that only the process doing a run opens, once it has the user's modules."""

    def __init__(self, value: Any) -> None:
        try:
            _Pickler(stream := io.BytesIO()).dump(value)
        except Exception as error:
            raise CritnodeError(f"cannot be sent to a worker: {explain(error, None)}") from error
        self.data = stream.getvalue()

    def unpacked(self) -> Any:
        """A new copy, so that no run sees what another has changed."""
        return pickle.loads(self.data)


@dataclass(frozen=True, eq=False)
class Setup:
    """What all the runs of a study need."""

    files: dict[str, Attachment]  # by the name of the module
    imports: tuple[str, ...]  # modules that register parts
    cells: Packed  # the entries of parts that are in no file
    threads: int
    inputs: Inputs | None = None  # for the output folder; a worker is not sent it


@dataclass(frozen=True, eq=False)
class Case:
    """A problem to solve. `files` stand for some of its parameters; `key` is a digest of it all."""

    key: str
    graph: Graph | None
    problem: Packed
    files: dict[str, Attachment]

    def build(self, scratch: Path | None = None, spec: Any = None) -> Problem:
        spec = self.problem.unpacked() if spec is None else spec
        if isinstance(spec, Problem):
            return spec
        paths = {n: str(f.on_disk(scratch) if scratch else f.path) for n, f in self.files.items()}
        inputs = () if self.graph is None else (self.graph,)
        problem: Problem = build("problem", replaced(spec, paths), *inputs)
        return problem


@dataclass(frozen=True, eq=False)
class Job:
    """One run of a case. `key` is a digest of everything that its result depends on."""

    key: str
    strategy: Packed
    seed: int
    stop: Stop
    timeout: float | None
    check: bool = False
    files: tuple[Attachment, ...] = ()  # that the strategy names, by their absolute paths


def replaced(spec: Any, values: dict[str, Any]) -> dict[str, Any]:
    """A copy of a part's spec with other values. The key `a.b` is the parameter b of its slot a."""
    changed = dict(spec)
    for key, value in values.items():
        name, _, inner = key.partition(".")
        changed[name] = replaced(changed[name], {inner: value}) if inner else value
    return changed


def to_json(value: Any, *, sort_keys: bool = False) -> str:
    return json.dumps(value, default=_plain, separators=(",", ":"), sort_keys=sort_keys)


def objects_in(spec: Any) -> list[Any]:
    """What it holds that JSON does not, such as functions."""
    if isinstance(spec, Mapping | list | tuple | set | frozenset):
        items = [*spec, *spec.values()] if isinstance(spec, Mapping) else spec
        return [found for item in items for found in objects_in(item)]
    is_plain = isinstance(spec, str | int | float | Path | Stop | np.generic | np.ndarray | None)
    return [] if is_plain else [spec]


def digest(value: Any) -> str:
    return hashlib.sha256(to_json(value, sort_keys=True).encode()).hexdigest()


def _plain(value: Any) -> Any:
    if isinstance(value, Part | Stop):
        return plain(value)
    if isinstance(value, set | frozenset):
        return sorted(value, key=repr)
    return value.tolist() if hasattr(value, "tolist") else as_text(value)
