"""Belief-propagation decimation, for networks with no separators.

The model is Zhou's, of a forest that is left when a feedback vertex set is deleted (2013). Each arc
carries two numbers: how freely its sender goes without the receiver as its parent, and how well the
sender would serve as the receiver's parent.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ...engine.arrays import Counts, Flags, Nodes, Reals
from ...engine.meter import Meter
from ...engine.spans import of_spans
from ...framework import Fraction, Positive, Run, Solution, register
from ...framework.compiling.kernels import kernel_no_alloc
from ...problems import CCCNP, CNP, DeletionProblem
from .core import TwoCore, delete_in_turn, most_urgent, new_two_core, solution_of
from .corehd import empty_by_degree

_FIRST_SWEEPS, _SWEEPS = 30, 4  # before the first deletions, and between two batches
_ROUNDS = 45  # that a random graph takes, about; fewer sweeps are made if these would not fit
_SHARE = 0.75  # of the budget
_MOST_EXPONENT = 40.0
_TINY, _HUGE = 1e-25, 1e25  # messages are singles


@of_spans
class _Beliefs(NamedTuple):
    messages: NDArray[np.float32]  # two for each arc, kept at the receiver
    opposite: Nodes  # by arc
    reward: Reals  # for keeping a node
    is_speaking: Flags  # false once a node has left the core and said so
    urgency: Reals  # minus the odds of being kept


@register("construct", problems=(CNP, CCCNP))
def decimation(
    problem: DeletionProblem,
    rng: Generator,
    *,
    run: Run,
    coldness: Positive = 12.0,
    batch: Fraction = 0.005,
) -> Solution:
    """Empty the 2-core by belief propagation, break the trees, and put back what fits.

    Each round deletes the likeliest share `batch` of the core. `corehd` ends what time does not.
    It is a baseline that looks at the components, whatever the objective.
    """
    core, graph = new_two_core(problem), problem.graph
    inner = run.child(run.share(_SHARE))
    typical = problem.cost[~problem.protected].sum() / max((~problem.protected).sum(), 1) or 1
    exponent = np.where(problem.protected, np.inf, coldness * problem.cost / typical)
    beliefs = _Beliefs(
        messages=rng.random(2 * len(graph.neighbours), np.float32) + np.float32(0.1),
        opposite=np.empty_like(graph.neighbours),
        reward=np.exp(np.minimum(exponent, _MOST_EXPONENT)),
        is_speaking=np.ones(problem.size, np.bool_),
        urgency=np.zeros(problem.size),
    )
    _decimate(inner, core, beliefs, np.flatnonzero(~problem.protected), batch)
    del beliefs
    empty_by_degree(core, problem, rng)
    return solution_of(core, problem, rng)


def _decimate(run: Run, core: TwoCore, beliefs: _Beliefs, nodes: Counts, batch: float) -> None:
    assert isinstance(run.problem, DeletionProblem)
    meter, following = Meter(run, run.problem.graph), np.zeros(len(core.degree), np.int32)
    for first, end in meter.slices(core.offsets):
        _pair_arcs(core, beliefs.opposite, following, first, end)
    sweeps, rounds = _FIRST_SWEEPS, 0
    while len(nodes := nodes[core.degree[nodes] > 0]):
        for first, end in meter.slices(core.offsets, sweeps):
            _sweep(core, beliefs, first, end)
        if run.done:
            return
        top = most_urgent(
            nodes, beliefs.urgency[nodes], min(int(batch * len(nodes)) + 1, len(nodes))
        )
        delete_in_turn(core, top, core.degree[top], len(core.neighbours))
        rounds += 1
        sweeps = int(min(max(run.evaluations_left / max(_ROUNDS - rounds, 10), 1), _SWEEPS))


@kernel_no_alloc
def _pair_arcs(core: TwoCore, opposite: Nodes, following: Nodes, first: int, end: int) -> None:
    """Neighbours are in rising order, so the arcs into a node are met in its own order."""
    for edge in range(core.offsets[first], core.offsets[end]):
        other = core.neighbours[edge]
        opposite[edge] = core.offsets[other] + following[other]
        following[other] += 1


@kernel_no_alloc
def _sweep(core: TwoCore, beliefs: _Beliefs, first: int, end: int) -> None:
    messages = beliefs.messages
    for node in range(first, end):
        if not beliefs.is_speaking[node]:
            continue
        start, stop = core.offsets[node], core.offsets[node + 1]
        if not core.degree[node]:
            beliefs.is_speaking[node] = False
            for edge in range(start, stop):
                back = 2 * beliefs.opposite[edge]
                messages[back], messages[back + 1] = 1.0, 0.0
            continue
        product, total = beliefs.reward[node], 1.0
        for edge in range(start, stop):
            product *= messages[2 * edge]
            total += messages[2 * edge + 1]
        beliefs.urgency[node] = -product * total
        for edge in range(start, stop):
            if messages[2 * edge + 1] > 0:
                root = product / messages[2 * edge]
                kept = root * max(total - messages[2 * edge + 1], 1.0)
                back = 2 * beliefs.opposite[edge]
                messages[back] = max((1 + root) / (1 + kept), _TINY)
                messages[back + 1] = min(max(kept / (1 + root), _TINY), _HUGE)
