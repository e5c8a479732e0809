"""Column generation: a short anneal from each of some components looks for a better one.

Its energy is a set's reduced cost in the packing program, by the present dual values:

    harm_weight * harm(C) - node_price * cost(C) + sum(row_price(Q) for each row Q that C meets)

A set below 0 would improve the relaxation. Such sets are often out of the annealer's reach, since
they pay only once their whole neighbourhood has changed to fit them.
"""

from math import log
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.sparse import csr_array

from ...engine.arrays import Counts, Nodes, Reals
from ...engine.rng import Stream, below, new_stream, uniform
from ...engine.spans import of_spans
from ...engine.terms import Terms, growth, own_term
from ...framework.compiling.kernels import as_int64, inline, inner, kernel_no_alloc
from ...problems import DeletionProblem

_MOVES_FOR_A_NODE, _HEAT = 40, 0.3  # the latter in prices of a typical node
_ADDING = 0.7  # the share of the moves that try to add a neighbour
_LEAST_GAIN = 1e-5  # of the heat; less may be rounding
STEPS_FOR_A_NODE = 6 * _MOVES_FOR_A_NODE  # the work for each node of a start, in edge visits


class Prices(NamedTuple):
    """The weights of the reduced cost, as named above."""

    harm_weight: float
    node_price: float
    row_price: Reals


@of_spans
class _Search(NamedTuple):
    offsets: Counts
    neighbours: Nodes
    row_offsets: Counts  # the rows of each node, in CSR form
    rows: Counts
    terms: Terms
    prize: Reals  # by node: its cost times the node price
    harm_weight: float
    row_price: Reals
    size_cap: float
    heat: float
    meeting: Counts  # by row: the nodes of the set that it has
    is_member: Counts
    members: Counts
    stream: Stream


def generated(
    starts: Any, rows_by_node: Any, prices: Prices, problem: DeletionProblem, terms: Terms,
    rng: Generator,
) -> Any:  # fmt: skip
    """The sets of negative reduced cost that are found, as a sparse matrix like `starts`."""
    graph, prize = problem.graph, prices.node_price * problem.cost
    heat = _HEAT * float(np.median(prize[prize > 0])) if (prize > 0).any() else terms.unit
    search = _Search(
        graph.offsets, graph.neighbours, rows_by_node.indptr.astype(np.int64),
        rows_by_node.indices.astype(np.int64), terms, prize, prices.harm_weight, prices.row_price,
        problem.limits.size_cap, heat, meeting=np.zeros(len(prices.row_price), np.int64),
        is_member=np.zeros(problem.size, np.int64), members=np.empty(problem.size, np.int64),
        stream=new_stream(rng),
    )  # fmt: skip
    found, ends = (
        np.empty(2 * starts.nnz + problem.size, np.int64),
        np.zeros(len(starts.indptr), np.int64),
    )
    count = _generate(
        search, starts.indptr.astype(np.int64), starts.indices.astype(np.int64), found, ends
    )
    nodes = found[: ends[count]]
    return csr_array((np.ones(len(nodes)), nodes, ends[: count + 1]), (count, problem.size))


@kernel_no_alloc
def _generate(search: _Search, offsets: Counts, nodes: Counts, found: Counts, ends: Counts) -> int:
    """Anneal from each start while `found` has room, and return how many sets it holds."""
    count = 0
    for start in range(len(offsets) - 1):
        if ends[count] + len(search.members) <= len(found):
            best = _anneal(search, nodes, offsets[start], offsets[start + 1], found, ends[count])
            ends[count + 1] = ends[count] + best
            count += best > 0
    return count


@inner
def _anneal(search: _Search, nodes: Counts, first: int, end: int, found: Counts, at: int) -> int:
    """From `nodes[first:end]`. Copies the best set below 0 to `found[at:]`, and gives its size."""
    members, count, size, energy = search.members, end - first, 0.0, 0.0
    for given in range(count):
        members[given] = nodes[first + given]
        energy += _delta(search, members[given], size)
        size += _flip(search, members[given])
    least, best, moves = -_LEAST_GAIN * search.heat, 0, _MOVES_FOR_A_NODE * (count + 3)
    for move in range(moves):
        place, is_adding = below(search.stream, count), uniform(search.stream) < _ADDING
        node = _newcomer(search, members[place], size) if is_adding else members[place]
        if node < 0 or not (is_adding or count > 1):
            continue
        delta = _delta(search, node, size)
        if delta > -search.heat * (1 - move / moves) * log(uniform(search.stream)):
            continue
        size += _flip(search, node)
        energy += delta
        if is_adding:
            members[count] = node
            count += 1
        else:
            count -= 1
            members[place] = members[count]
        if energy < least:
            least, best = energy - _LEAST_GAIN * search.heat, count
            for copied in range(count):
                found[at + copied] = members[copied]
    for left in range(count):
        _flip(search, members[left])
    return best


@inline
def _newcomer(search: _Search, member: int, size: float) -> int:
    """A random neighbour of `member`; -1 if that is in the set already, or does not fit."""
    first, end = search.offsets[member], search.offsets[member + 1]
    if first == end:
        return -1
    node = as_int64(search.neighbours[first + below(search.stream, end - first)])
    is_full = size + search.terms.value[node] > search.size_cap
    return -1 if search.is_member[node] or is_full else node


@inline
def _delta(search: _Search, node: int, size: float) -> float:
    """Of the reduced cost, as `node` joins or leaves a set of `size`."""
    value, is_member = search.terms.value[node], search.is_member[node]
    harm = growth(search.terms, size - value * is_member, value) - own_term(search.terms, value)
    rise = search.harm_weight * harm - search.prize[node]
    for at in range(search.row_offsets[node], search.row_offsets[node + 1]):
        row = search.rows[at]
        rise += search.row_price[row] * (search.meeting[row] == is_member)
    return float(-rise if is_member else rise)


@inline
def _flip(search: _Search, node: int) -> float:
    """Let `node` join or leave, and give the change of the size."""
    sign = 1 - 2 * search.is_member[node]
    search.is_member[node] += sign
    for at in range(search.row_offsets[node], search.row_offsets[node + 1]):
        search.meeting[search.rows[at]] += sign
    return float(sign * search.terms.value[node])
