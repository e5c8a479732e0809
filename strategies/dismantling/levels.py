"""A removal order as a tree of levels, which is what `anneal-levels` works on.

A level is a span of time in one component, and each node has the level at which it leaves the large
components. The root is the earliest, so "below" means later. Where a component splits the tree
branches, and no edge joins two branches.

A node with a neighbour at a level below its own has to be removed. Any other falls off in a small
piece, since a level has no room for a large one. The area under the curve is then about the sum,
over the levels, of the cost removed there times what is left.
"""

from typing import NamedTuple

import numpy as np

from ...engine.arrays import Counts, Flags, Nodes, Reals
from ...engine.orders import ABSENT, Course
from ...engine.spans import of_spans
from ...engine.terms import Terms, growth, term
from ...framework.compiling.kernels import as_int64, inline, kernel_no_alloc
from ...operators.ordering import Ordering

_BRANCH = 0.25  # a piece of this share of a level's room gets a level of its own
_FILLED = 0.6  # the share of a level's room that is filled at the start
_NEVER = 1e9  # a protected node costs this many times as much as all nodes together


@of_spans
class Tree(NamedTuple):
    """Arrays by level. Levels are numbered in preorder, so a subtree is a range of numbers."""

    above: Nodes  # its parent
    end: Nodes  # the first number after its subtree
    turns: Counts  # the levels in the order of time
    room: Reals  # the most value that it may hold
    held: Reals  # the value of its nodes
    removed: Reals  # the cost of those that are removed
    left: Reals  # the value here and below
    cost_slope: Reals  # the area added by each unit of cost that is removed here
    value_slope: Reals  # the area added by each unit of value that stays until here
    clock: Reals  # the cost removed up to the end of this level


@of_spans
class Levels(NamedTuple):
    """The graph in CSR form, with each node's level in the tree."""

    offsets: Counts
    neighbours: Nodes
    cost: Reals
    terms: Terms
    by_largest: bool
    level: Nodes
    lower: Nodes  # by node: how many neighbours are at levels below; if any, it is removed
    tree: Tree


def levels_of(held: Ordering, least: float, count: int) -> Levels:
    """About `count` levels, for the removals from components of the size `least` or more."""
    problem, course, n = held.problem, held.course, len(held.order)
    is_removed = (course.reach >= least) & ~problem.protected
    quota = problem.cost[is_removed].sum() / count
    level, above = np.empty(n, np.int32), np.zeros(n + 1, np.int32)
    is_branch = (course.reach >= _BRANCH * least) & (course.parent != ABSENT)
    branches = np.bincount(course.parent[is_branch], minlength=n)
    scratch = _Scratch(np.zeros(n + 1), np.zeros(n + 1), np.zeros(n + 1, np.int32), branches)
    value = problem.terms.value
    made = _assign(
        held.order, course, is_removed, problem.cost, value, least, quota, level, above, scratch
    )
    number, end = _from_the_top(above[:made].tolist())
    level, place = number[level], np.argsort(number)
    sizes = np.bincount(level, value, made).astype(np.float64)
    room = np.maximum(least * (1 - 1e-9), sizes)
    tree = Tree(
        number[above[place]], end[place], number.astype(np.int64), room, sizes,
        *(np.zeros(made) for _ in range(5)),
    )  # fmt: skip
    graph = problem.graph
    cost = np.where(problem.protected, _NEVER * (problem.cost.sum() + 1), problem.cost)
    levels = Levels(
        graph.offsets, graph.neighbours, cost, problem.terms, problem.by_largest, level,
        np.empty(n, np.int32), tree,
    )  # fmt: skip
    _count_lower(levels)
    return levels


class _Scratch(NamedTuple):
    held: Reals
    removed: Reals
    spare: Nodes  # by level: one below it for the pieces that it has no room for
    branches: Counts  # by node


@kernel_no_alloc
def _assign(
    order: Counts, course: Course, is_removed: Flags, cost: Reals, value: Reals, least: float,
    quota: float, level: Nodes, above: Nodes, scratch: _Scratch,
) -> int:  # fmt: skip
    """Fill `level` and `above`, numbered in the order of time. Returns the number of levels."""
    made = 1
    for node in order:
        parent = course.parent[node]
        home = as_int64(level[parent]) if parent != ABSENT else 0
        if parent != ABSENT and not is_removed[parent]:
            level[node] = home
            continue
        size = value[node] if is_removed[node] else course.reach[node]
        joins = scratch.held[home] + size < _FILLED * least
        if is_removed[node]:
            joins &= parent != ABSENT and scratch.branches[parent] == 1
            joins &= scratch.removed[home] + cost[node] <= quota
        elif size >= _BRANCH * least:
            joins = False
        elif not joins:
            spare = scratch.spare[home]
            if not spare or scratch.held[spare] + size >= _FILLED * least:
                scratch.spare[home], above[made] = made, home
                made += 1
            home, joins = as_int64(scratch.spare[home]), True
        if not joins:
            above[made], home = home, made
            made += 1
        level[node] = home
        scratch.held[home] += size
        scratch.removed[home] += cost[node] * is_removed[node]
    return made


def _from_the_top(above: list[int]) -> tuple[Nodes, Nodes]:
    """For each level, its number in preorder and the first number after its subtree."""
    span, number = [1] * len(above), [0] * len(above)
    for level in range(len(above) - 1, 0, -1):
        span[above[level]] += span[level]
    free = [1] * len(above)
    for level in range(1, len(above)):
        number[level] = free[above[level]]
        free[above[level]] += span[level]
        free[level] = number[level] + 1
    return np.array(number, np.int32), np.add(number, span).astype(np.int32)


@kernel_no_alloc
def _count_lower(levels: Levels) -> None:
    for node in range(len(levels.level)):
        levels.lower[node] = 0
        for edge in range(levels.offsets[node], levels.offsets[node + 1]):
            levels.lower[node] += levels.level[levels.neighbours[edge]] > levels.level[node]


@inline
def is_within(tree: Tree, level: int, top: int) -> bool:
    """Whether `level` is `top` or below it."""
    return bool(top <= level < tree.end[top])


@inline
def set_slopes(levels: Levels) -> None:
    """Recompute `cost_slope` and `value_slope`, from which the moves estimate their deltas."""
    tree, terms, count = levels.tree, levels.terms, len(levels.tree.above)
    for level in range(count):
        tree.removed[level], tree.left[level], tree.cost_slope[level] = 0.0, tree.held[level], 0.0
    for node in range(len(levels.level)):
        tree.removed[levels.level[node]] += levels.cost[node] * (levels.lower[node] > 0)
    for level in range(count - 1, 0, -1):
        tree.left[tree.above[level]] += tree.left[level]
        if tree.end[level] > level + 1:
            tree.cost_slope[tree.above[level]] += term(terms, tree.left[level])
    clock, total = 0.0, term(terms, tree.left[0])
    tree.value_slope[0] = tree.clock[0] = 0.0
    for turn in range(count):
        level = tree.turns[turn]
        above, left, clock = tree.above[level], tree.left[level], clock + tree.removed[level]
        if levels.by_largest or tree.end[level] == level + 1:
            delay = tree.removed[level]
            tree.cost_slope[level] = left if levels.by_largest else total
        else:
            slope = growth(terms, left, terms.typical_value) / terms.typical_value
            delay = slope * (clock - tree.clock[above])
            total, tree.cost_slope[level] = (
                total + tree.cost_slope[level] - term(terms, left),
                total,
            )
        tree.clock[level], tree.value_slope[level] = clock, tree.value_slope[above] + delay
