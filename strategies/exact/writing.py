"""A model as an LP or MPS file, for another solver."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple, get_args

import numpy as np

from ...engine.arrays import Counts, Flags, Reals
from ...framework import CritnodeError, Problem, Run, Stop, unknown
from ...framework.running.monitor import Monitor
from ...problems import CNP
from ...writing.files import write_whole
from ..supply.instance import supply_of
from ..supply.model import NO_ITEM, Translation
from ..turns import advance
from .models import Model, all_rows, core_of, refuse_if_too_large, separator
from .reduction import Core, modelled
from .rows import Rows

_COMMENT_MARKS = {".lp": "\\", ".mps": "*"}
_CUTTING = Stop(max_evaluations=50_000)
_LONGEST_LABEL = 200  # characters in a comment; some readers refuse lines above 255


class _Program(NamedTuple):
    """Minimise the sum of `costs` and `constant`. A key of the `rows` is a variable's number."""

    names: list[str]
    most: Reals  # each variable lies between 0 and this
    is_whole: Flags
    costs: Reals
    constant: float
    rows: Rows
    places: Counts  # in a solution, of those that have a v


def write_model(problem: Problem, path: str | os.PathLike[str], model: Model = "cuts") -> None:
    """Write the integer program of `problem`, a CNP or CC-CNP, to `path`: a .lp or .mps file.

    `model` is "cuts", "compact" or "paper". "cuts" has too many rows to list, so it is written as
    "compact" with the cuts of its first LP. The objective `supply` has one model, the default.
    The variable `v7` is 1 if the graph's node 7, counted from 0, is deleted; edges and links are
    numbered on from the nodes, and comments give the labels. Raises CritnodeError if the model is
    too large, or the objective is neither `pairs` nor `supply`.
    """
    path, suffix = Path(path).expanduser(), Path(path).suffix.lower()
    if suffix not in _COMMENT_MARKS:
        raise CritnodeError(f"{path}: a model's file should end in .lp or .mps")
    if model not in get_args(Model):
        raise CritnodeError(unknown("model", model, get_args(Model)))
    if isinstance(problem, CNP) and model == "cuts" and (supply := supply_of(problem)):
        program = _of_supply(problem, Translation(problem, supply))
    else:
        problem = modelled(problem)
        program = _of_pairs(core_of(problem, model), model)
    with TemporaryDirectory() as folder:
        body = Path(folder, f"model{suffix}")
        if _loaded(program).writeModel(str(body)).name == "kError":
            raise CritnodeError(f"HiGHS could not write the model to {body}")
        key, items = [], problem.items
        for place in program.places[program.places >= items.first].tolist():
            label = ascii(str(items.label(place - items.first)))[:_LONGEST_LABEL]
            key.append(f"{_COMMENT_MARKS[suffix]} v{place} is {items.noun} {label}\n")
        write_whole(path, "".join(key).encode() + body.read_bytes())


def _of_pairs(core: Core, model: Model) -> _Program:
    smaller = "the model 'compact' or " * (model == "paper")
    refuse_if_too_large(core, model, f"{smaller}the strategy 'exact', which lists no rows")
    rows = Rows.stacked([*all_rows(core, model), *([_root_cuts(core)] if model == "cuts" else [])])
    keys = np.union1d(core.node_keys, rows.keys)
    used, most = core.limit(keys)
    if used.any():
        rows = Rows.stacked([Rows.single(keys, -used, -most), rows])
    one, other = np.divmod(keys, core.size)
    return _Program(
        _names(core.nodes[one], core.nodes[other]),
        np.where(one == other, core.deletable[one], 1.0),
        (one == other) | (model == "paper"),
        *core.objective(keys),
        rows._replace(keys=np.searchsorted(keys, rows.keys)),
        core.nodes,
    )


def _of_supply(problem: CNP, translation: Translation) -> _Program:
    """x(tail) + v(item) >= x(head) for each arc, where x is 1 for the side that is cut off."""
    tail, head, item, weight, is_root = translation.arcs()
    first, count, is_fixed = problem.items.first, len(weight), item == NO_ITEM
    places, cost = np.arange(first, problem.size), (problem.cost * problem.affordable)[first:]
    rows = [
        Rows.single(count + places - first, -cost, -problem.limits.budget),
        Rows.alike([tail[is_fixed], head[is_fixed]], [1, -1], 0),
        Rows.alike([tail[~is_fixed], head[~is_fixed], count + item[~is_fixed]], [1, -1, 1], 0),
    ]
    return _Program(
        [f"x{node}" for node in range(count)] + [f"v{place}" for place in places.tolist()],
        np.append(~is_root, problem.affordable[first:]).astype(np.float64),
        np.arange(count + len(places)) >= count,
        np.append(-weight, np.zeros(len(places))),
        translation.demand,
        Rows.stacked(rows),
        places,
    )


def _loaded(program: _Program) -> Any:
    """HiGHS, holding the whole model."""
    from .relaxation import quiet_highs

    count, rows, whole = len(program.names), program.rows, np.flatnonzero(program.is_whole)
    highs = quiet_highs(small_matrix_value=1e-12)
    highs.addVars(count, np.zeros(count), program.most)
    highs.changeColsCost(count, np.arange(count), program.costs)
    highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), np.uint8))
    highs.changeObjectiveOffset(program.constant)
    status = highs.addRows(
        len(rows.lower), rows.lower, np.full(len(rows.lower), np.inf),
        len(rows.keys), rows.starts, rows.keys, rows.values,
    )  # fmt: skip
    largest = np.abs(program.costs).max()
    if status.name != "kOk" or largest >= highs.getOptionValue("infinite_cost")[1]:
        raise CritnodeError(
            "the costs or values are too large or too small to write; bring them nearer to 1"
        )
    named = highs.getLp()
    named.col_names_ = program.names
    named.row_names_ = [f"r{row}" for row in range(len(rows.lower))]
    highs.passModel(named)
    return highs


def _root_cuts(core: Core) -> Rows:
    from .proof import Proof

    run = Run(core.problem, _CUTTING, np.random.default_rng(0), 1, Monitor())
    proof = Proof(run, core, separator(core, "cuts", run))
    advance(run, proof.root_steps(), run.allowance(2**62))
    return proof.relaxation.cuts


def _names(one: Counts, other: Counts) -> list[str]:
    ends = zip(one.tolist(), other.tolist(), strict=True)
    return [f"v{i}" if i == j else f"u{i}_{j}" for i, j in ends]
