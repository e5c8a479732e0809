"""Marginals without samples, by message passing (belief propagation).

It takes a node's neighbours to be independent, which is exact on a tree. So it has no noise, but it
overrates a spread through short cycles. That is the better bargain where samples are scarce.

Node u tells neighbour v two things:
- the risk, which is the chance that u infects v, in the network without v;
- the harm, which is the derivative of the outbreak by the risk that v sends to u.
Connected pairs count as an outbreak from a few random nodes.
"""

from typing import NamedTuple

import numpy as np

from ...engine.arrays import Counts, Nodes, Reals
from ...framework.compiling.kernels import kernel_no_alloc
from ...problems.objectives.chances import ChanceObjective, any_of

_FIRST_CASES = 0.001  # the share of the nodes, without sources; more of them smooth the threshold
_SUREST = 1 - 1e-6  # a higher chance is cut to this, as the kernel divides by 1 - risk
_RISK, _HARM = 0, 1  # columns


class Slots(NamedTuple):
    """In CSR form, a slot for each end of each edge; or of each link, where those are deleted."""

    offsets: Counts
    opposite: Nodes  # the slot at the other end
    chance: Reals  # of passing an infection on, outward
    item: Nodes  # its edge or link
    seed: Reals  # by node, its chance of being a first case
    value: Reals
    deletes_nodes: bool


class Messages:
    """They follow the shares from one call to the next.

    Attributes:
        steps: The work of one call.
    """

    def __init__(self, slots: Slots) -> None:
        self._slots, self._received = slots, np.zeros((len(slots.chance), 2))
        self.steps = len(slots.chance) + len(slots.seed)

    def marginals(self, shares: Reals) -> Reals:
        """In no fixed unit, after each node has sent its messages once more."""
        gains = np.zeros(len(shares))
        _sweep(self._slots, self._received, shares, float(self._slots.value.sum()), gains)
        return gains


def slots_of(objective: ChanceObjective) -> Slots:
    network, links = objective.network, objective.network.graph.links
    by_links, value = network.delete == "links", network.value
    ends = links.ends if by_links else network.graph.edges()
    bond = np.arange(len(links)) if by_links else links.edge.astype(np.int64)
    is_two_way = ~links.one_way | (not objective._is_directed)
    is_forward = links.ends[:, 0] == ends[bond, 0]
    chances = [
        any_of(objective.chances * (is_two_way | way), bond, len(ends))
        for way in (is_forward, ~is_forward)
    ]
    sources = objective._sources()
    seed = np.full(len(value), _FIRST_CASES) if sources is None else _SUREST * sources
    order = np.argsort(ends.T.ravel(), kind="stable")
    slot = np.empty(len(order), np.int32)
    slot[order] = np.arange(len(order))
    return Slots(
        offsets=np.append(0, np.bincount(ends.ravel(), minlength=len(value)).cumsum()),
        opposite=np.roll(slot, len(ends))[order],
        chance=np.minimum(np.concatenate(chances), _SUREST)[order],
        item=np.tile(np.arange(len(ends), dtype=np.int32), 2)[order],
        seed=seed.astype(np.float64),
        value=np.array(value),
        deletes_nodes=network.delete == "nodes",
    )


@kernel_no_alloc
def _sweep(slots: Slots, received: Reals, shares: Reals, most: float, gains: Reals) -> None:
    """Each node in turn sends its messages, and adds to the `gains`. No harm exceeds `most`."""
    deletes_nodes = slots.deletes_nodes
    for node in range(len(slots.seed)):
        kept = 1 - shares[node] if deletes_nodes else 1.0
        escape, onward = 1 - slots.seed[node], slots.value[node]
        for slot in range(slots.offsets[node], slots.offsets[node + 1]):
            chance = slots.chance[slot] * (1.0 if deletes_nodes else 1 - shares[slots.item[slot]])
            escape *= 1 - received[slot, _RISK]
            onward += chance * received[slot, _HARM] / (1 - received[slot, _RISK])
        if deletes_nodes:
            gains[node] = (1 - escape) * slots.value[node]
        for slot in range(slots.offsets[node], slots.offsets[node + 1]):
            chance = slots.chance[slot] * (1.0 if deletes_nodes else 1 - shares[slots.item[slot]])
            without = 1 / (1 - received[slot, _RISK])
            infected, harm = max(1 - escape * without, 0.0), received[slot, _HARM]
            others = max(onward - chance * harm * without, 0.0)
            item = node if deletes_nodes else slots.item[slot]
            gains[item] += slots.chance[slot] * infected * harm
            received[slots.opposite[slot], _RISK] = kept * chance * infected
            received[slots.opposite[slot], _HARM] = min(kept * (1 - infected) * others, most)
