"""Annealing of a partition into any number of blocks, from the coarsest level to the finest.

    E = cut weight + resolution * pairs within blocks + size_penalty * size above the cap

Without the size penalty, that is the constant Potts model.
"""

from typing import NamedTuple

import numpy as np

from ...engine.arrays import Counts, Flags, Nodes
from ...engine.pacer import Pacer
from ...engine.rng import Stream, below, new_stream
from ...engine.spans import of_spans
from ...framework import Run
from ...framework.compiling.kernels import as_int64, kernel_no_alloc
from .clusters import Groups, Level, gather_links, new_groups

_GUMBEL = -np.log(-np.log((np.arange(4096) + 0.5) / 4096)).astype(np.float32)
# Chosen on six real networks; from half to twice each does about as well.
_HEAT, _COOLING = 0.15, 0.2  # in weights of a typical edge; the last temperature over the first
_SIZE_PENALTY = 5.0  # 1% of all value above the cap costs this many percent of the cut weight
_MOST_SWEEPS, _COLD_SWEEPS = 300, 2
_SETTLED = 3.0  # temperatures by which a node must prefer its block, for sweeps to skip it


class Energy(NamedTuple):
    """The weights of the formula above, and the temperature."""

    resolution: float
    cap: float
    size_penalty: float = 0.0
    temperature: float = 0.0


@of_spans
class _Tally(NamedTuple):
    members: Nodes  # by block
    free_ids: Nodes
    free_count: Counts
    is_awake: Flags  # a node inside its block sleeps until a neighbour moves


def partitioned(
    run: Run, pacer: Pacer, levels: list[Level], places: list[Nodes], energy: Energy, steps: float
) -> Nodes:
    """A block for each node of the first level, with about `steps` of work on each level."""
    label = np.arange(len(levels[-1].value), dtype=np.int32)
    for depth in reversed(range(len(levels))):
        if len(levels[depth].weight) and not run.done:
            _anneal(run, pacer, levels[depth], label, energy, steps)
        label = label[places[depth - 1]] if depth else label
    return label


def cut_weight(level: Level, label: Nodes) -> float:
    """The weight of the edges between different blocks."""
    is_cut = np.repeat(label, np.diff(level.offsets)) != label[level.neighbours]
    return float(level.weight[is_cut].sum(dtype=np.float64)) / 2


def _anneal(
    run: Run, pacer: Pacer, level: Level, label: Nodes, energy: Energy, steps: float
) -> None:
    n, groups, stream = len(label), new_groups(level, label), new_stream(run.rng)
    members = np.bincount(label, minlength=n + 1).astype(np.int32)
    free_ids = np.argsort(members > 0, kind="stable").astype(np.int32)
    tally = _Tally(members, free_ids, np.array([(members == 0).sum()]), np.ones(n, np.bool_))
    sample = level.weight[:: len(level.weight) // 10_000 + 1].astype(np.float64)
    heat = _HEAT * min((sample**2).sum() / sample.sum(), 10 * sample.mean())
    if energy.cap < np.inf and level.value.any():
        energy = energy._replace(
            size_penalty=_SIZE_PENALTY * cut_weight(level, label) / level.value.sum()
        )
    energy = energy._replace(cap=min(energy.cap, float(level.value.sum())))
    node = sweeps = cold_sweeps = 0
    for progress, _, most_steps in pacer.over_steps(steps):
        if node == 0:  # a sweep begins, and keeps one temperature
            progress = max(progress, sweeps / _MOST_SWEEPS)
            sweeps, cold_sweeps = sweeps + 1, cold_sweeps + (progress >= 1)
            if cold_sweeps > _COLD_SWEEPS:
                return
            energy = energy._replace(temperature=float(heat * _COOLING**progress * (progress < 1)))
        node, taken = _sweep(level, groups, tally, energy, stream, node, most_steps)
        pacer.charge(taken)
        node %= n


@kernel_no_alloc
def _sweep(
    level: Level, groups: Groups, tally: _Tally, energy: Energy, stream: Stream,
    node: int, most_steps: int,
) -> tuple[int, int]:  # fmt: skip
    """From `node` on, draw each awake node's block by Boltzmann weights, for about `most_steps`.

    The draw takes the best gain after adding Gumbel noise. Returns the next node and the steps
    taken.
    """
    steps, first = 0, node
    while node < len(level.value) and steps < most_steps:
        if tally.is_awake[node]:
            own, value = groups.label[node], level.value[node]
            groups.size[own] -= value
            tally.members[own] -= 1
            if not tally.members[own]:
                tally.free_ids[tally.free_count[0]] = own
                tally.free_count[0] += 1
            count = gather_links(level, groups, node)
            best = tally.free_ids[tally.free_count[0] - 1]
            most = energy.temperature * _GUMBEL[below(stream, len(_GUMBEL))]
            most -= energy.size_penalty * max(value - energy.cap, 0.0)
            tally.is_awake[node] = count > 0
            for at in range(count):
                block = groups.linked[at]
                size = groups.size[block]
                gain = groups.link[block] - energy.resolution * value * size
                groups.link[block] = 0
                if (
                    count == 1
                    and gain - energy.size_penalty * value > _SETTLED * energy.temperature
                ):
                    tally.is_awake[node] = block != own
                gain -= energy.size_penalty * (
                    max(size + value, energy.cap) - max(size, energy.cap)
                )
                gain += energy.temperature * _GUMBEL[below(stream, len(_GUMBEL))]
                if gain > most:
                    best, most = block, gain
            tally.free_count[0] -= not tally.members[best]
            groups.label[node] = best
            groups.size[best] += value
            tally.members[best] += 1
            if best != own:
                for edge in range(level.offsets[node], level.offsets[node + 1]):
                    tally.is_awake[level.neighbours[edge]] = True
            steps += 4 + level.offsets[node + 1] - level.offsets[node]
        node += 1
    return as_int64(node), as_int64(steps + (node - first) // 8 + 1)
