"""A model as an LP or MPS file, for another solver."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, get_args

import numpy as np

from ...engine.arrays import Counts
from ...framework import CritnodeError, Problem, Run, Stop, unknown
from ...framework.running.monitor import Monitor
from ...writing.files import write_whole
from .models import Model, all_rows, core_of, refuse_if_too_large, separator
from .reduction import Core, modelled
from .rows import Rows

_COMMENT_MARKS = {".lp": "\\", ".mps": "*"}
_CUTTING = Stop(max_evaluations=50_000)
_LONGEST_LABEL = 200  # characters in a comment; some readers refuse lines above 255


def write_model(problem: Problem, path: str | os.PathLike[str], model: Model = "cuts") -> None:
    """Write the integer program of `problem`, a CNP or CC-CNP, to `path`: a .lp or .mps file.

    `model` is "cuts", "compact" or "paper". "cuts" has too many rows to list, so it is written as
    "compact" with the cuts of its first LP. The variable `v7` is 1 if the graph's node 7, counted
    from 0, is deleted; comments give the labels. Raises CritnodeError if the model is too large.
    """
    path, suffix = Path(path).expanduser(), Path(path).suffix.lower()
    if suffix not in _COMMENT_MARKS:
        raise CritnodeError(f"{path}: a model's file should end in .lp or .mps")
    if model not in get_args(Model):
        raise CritnodeError(unknown("model", model, get_args(Model)))
    core = core_of(modelled(problem), model)
    smaller = "the model 'compact' or " * (model == "paper")
    refuse_if_too_large(core, model, f"{smaller}the strategy 'exact', which lists no rows")
    with TemporaryDirectory() as folder:
        body = Path(folder, f"model{suffix}")
        if _loaded(core, model).writeModel(str(body)).name == "kError":
            raise CritnodeError(f"HiGHS could not write the model to {body}")
        key = []
        for node in core.nodes.tolist():
            label = ascii(str(core.problem.graph.labels[node]))[:_LONGEST_LABEL]
            key.append(f"{_COMMENT_MARKS[suffix]} v{node} is node {label}\n")
        write_whole(path, "".join(key).encode() + body.read_bytes())


def _loaded(core: Core, model: Model) -> Any:
    """HiGHS, holding the whole model."""
    from .relaxation import quiet_highs

    rows = Rows.stacked([*all_rows(core, model), *([_root_cuts(core)] if model == "cuts" else [])])
    keys = np.union1d(core.node_keys, rows.keys)
    used, most = core.limit(keys)
    if used.any():
        rows = Rows.stacked([Rows.single(keys, -used, -most), rows])
    one, other = np.divmod(keys, core.size)
    costs, constant = core.objective(keys)
    whole = np.flatnonzero((one == other) | (model == "paper"))
    highs = quiet_highs(small_matrix_value=1e-12)
    highs.addVars(len(keys), np.zeros(len(keys)), np.where(one == other, core.deletable[one], 1.0))
    highs.changeColsCost(len(keys), np.arange(len(keys)), costs)
    highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), np.uint8))
    highs.changeObjectiveOffset(constant)
    status = highs.addRows(
        len(rows.lower), rows.lower, np.full(len(rows.lower), np.inf),
        len(rows.keys), rows.starts, np.searchsorted(keys, rows.keys), rows.values,
    )  # fmt: skip
    if status.name != "kOk" or costs.max() >= highs.getOptionValue("infinite_cost")[1]:
        raise CritnodeError("the costs are too large or too small to write; bring them nearer to 1")
    program = highs.getLp()
    program.col_names_ = _names(core.nodes[one], core.nodes[other])
    program.row_names_ = [f"r{row}" for row in range(len(rows.lower))]
    highs.passModel(program)
    return highs


def _root_cuts(core: Core) -> Rows:
    from .proof import Proof
    from .splitting import advance

    run = Run(core.problem, _CUTTING, np.random.default_rng(0), 1, Monitor())
    proof = Proof(run, core, separator(core, "cuts", run))
    advance(run, proof.root_steps(), run.allowance(2**62))
    return proof.relaxation.cuts


def _names(one: Counts, other: Counts) -> list[str]:
    ends = zip(one.tolist(), other.tolist(), strict=True)
    return [f"v{i}" if i == j else f"u{i}_{j}" for i, j in ends]
