"""What a program is told of a problem, and what its node numbers mean."""

from collections.abc import Collection, Iterator
from math import ceil
from pathlib import Path
from typing import Literal, NamedTuple, cast

import numpy as np

from ...engine.arrays import Counts
from ...engine.limits import NO_CAP
from ...framework import CritnodeError, Problem, Solution
from ...graphs import Graph
from ...problems import CCCNP, CNP, Dismantling
from ...problems.deletion import MERGED
from .graph_files import GRAPH_FORMATS, as_text, column

Variant = Literal["costs", "values", "protect", "edges", "hops", "objective", "max_total_pairs"]

# What a problem with each variant does, and the placeholder that tells a program of it.
_VARIANTS: dict[Variant, tuple[str, str | None]] = {
    "costs": ("has costs", "costs"),
    "values": ("has values", "values"),
    "protect": ("protects some items", "protected"),
    "hops": ("has a hop limit", "hops"),
    "edges": ("deletes edges or links", None),
    "objective": ("has an objective other than its default", None),
    "max_total_pairs": ("limits the total of pairs", None),
}


class _LinksAsEdges(NamedTuple):
    """What a format that lists edges reads of a graph, so that it gives each link a line."""

    node_count: int
    edge_count: int
    ends: Counts

    def edges(self) -> Counts:
        return self.ends


class Instance:
    """A problem as a program sees it. Its nodes, edges or links are numbered from `first`."""

    def __init__(self, problem: Problem, first: int) -> None:
        assert isinstance(problem, CNP | CCCNP | Dismantling)
        self.problem, self.first = problem, first
        self._sets = problem.sets if isinstance(problem, Dismantling) else problem
        self.items = self._sets.items
        self._cost = problem.cost[self.items.first :]
        self._protected = problem.protected[self.items.first :]

    @property
    def variants(self) -> set[str]:
        """Those that a solver of the plain problem would get wrong."""
        problem = self.problem
        found = {*problem.variants} & {"costs", "values", "edges", "hops", "max_total_pairs"}
        if isinstance(problem, Dismantling):
            has_other_objective = not problem.by_largest
        else:
            has_other_objective = bool(problem.variants & {"objective", "measure"})
        if has_other_objective and "hops" not in found:
            found.add("objective")
        is_protected = self._protected.any() or problem.variants >= MERGED  # as a contraction is
        return found | ({"protect"} if is_protected else set())

    @property
    def numbers(self) -> dict[str, float]:
        """The placeholders that are numbers, as far as this problem has them."""
        problem = self.problem
        numbers: dict[str, float] = {"nodes": self.items.network.node_count}
        if isinstance(problem, CNP):
            numbers["budget"] = problem.budget
        elif isinstance(problem, CCCNP) and problem.limits.size_cap < NO_CAP:
            numbers["max_size"] = problem.limits.size_cap
        elif isinstance(problem, Dismantling) and problem.until:
            is_whole = not (problem.value % 1).any()
            numbers["max_size"] = ceil(problem.least_size) - 1 if is_whole else problem.least_size
        if isinstance(self._sets, CNP) and self._sets.hops:
            numbers["hops"] = self._sets.hops
        return numbers

    @property
    def affords_two(self) -> bool:
        """Whether an answer can hold more than one item."""
        if not isinstance(self.problem, CNP):
            return True
        costs = self._cost[~self._protected]
        return len(costs) > 1 and np.partition(costs, 1)[:2].sum() <= self.problem.limits.budget

    def check(self, used: dict[str, int], allowed: Collection[str]) -> None:
        """Refuse placeholders that cannot be filled, and variants that the program is not told of.

        `used` gives the place of each placeholder in the command.
        """
        name, variants = self.problem.name, self.variants
        for missing in sorted({"budget", "max_size", "hops"} & used.keys() - self.numbers.keys()):
            known = ", ".join(f"{{{each}}}" for each in self.numbers)
            reason = f"this {name!r} has no {{{missing}}}; it has {known}"
            raise CritnodeError(reason, ("run", used[missing]))
        for variant, (what, placeholder) in _VARIANTS.items():
            if variant in variants and variant not in allowed and placeholder not in used:
                remedy = f"pass it {{{placeholder}}}, or " if placeholder else ""
                raise CritnodeError(
                    f"this {name!r} {what}, and the program is not told so; {remedy}"
                    f"write `allow: [{variant}]` to have its answers scored all the same"
                )
        if "edges" in variants:
            if self.items.noun == "node":
                raise CritnodeError("a program cannot delete edges from a part of the graph")
            if not any(GRAPH_FORMATS[each].lists_edges for each in GRAPH_FORMATS.keys() & used):
                reason = "edges are numbered by their lines in {edges} or {dimacs}; pass one"
                raise CritnodeError(reason, ("run",))

    def write(self, used: Collection[str], folder: Path, start: Solution | None) -> dict[str, str]:
        """Write the files that are `used` into `folder`. Returns the placeholders' values."""
        network = self.items.network
        texts: dict[str, Iterator[str]] = {
            "costs": column(self._cost),
            "values": column(self.problem.value[: network.node_count]),
            "protected": column(np.flatnonzero(self._protected) + self.first),
        }
        if "start" in used:
            texts["start"] = iter(()) if start is None else column(self._numbers_of(start))
        listed = network
        if self.items.noun == "link":
            ends = np.sort(network.links.ends.astype(np.int64), axis=1)
            listed = cast(Graph, _LinksAsEdges(network.node_count, len(ends), ends))
        for name, kind in GRAPH_FORMATS.items():
            if name in used:
                texts[name] = kind.text(listed if kind.lists_edges else network)
        values = {name: as_text(number) for name, number in self.numbers.items()}
        for name in texts.keys() & used:
            suffix = GRAPH_FORMATS[name].suffix if name in GRAPH_FORMATS else ".txt"
            values[name] = str(path := folder / f"{name}{suffix}")
            with path.open("w", encoding="ascii", newline="\n") as file:
                file.writelines(texts[name])
        return values

    def solution(self, numbers: Counts) -> Solution:
        """The solution that an answer stands for. Raises if it cannot be one."""
        items, noun = numbers - self.first, self.items.noun
        for stray in numbers[(items < 0) | (items >= self.items.count)][:1].tolist():
            last = self.first + self.items.count - 1
            hint = f"; if the program counts from {1 - self.first}, set numbered_from to that"
            raise CritnodeError(
                f"there is no {noun} {stray}, as they are numbered from {self.first} to {last}"
                + hint * (stray == (0 if self.first else last + 1))
            )
        solution = np.zeros(self.problem.size, np.bool_)
        solution[self.items.first + items] = True
        if np.count_nonzero(solution) < len(items):
            twice = np.bincount(items).argmax() + self.first
            raise CritnodeError(f"{noun} {twice} is listed twice")
        for kept in numbers[self._protected[items]][:1].tolist():
            raise CritnodeError(f"{noun} {kept} is protected")
        if isinstance(self.problem, Dismantling):
            return self.problem.opened_by(self.items.first + items)
        return solution

    def fault(self, solution: Solution) -> str:
        """Why an infeasible `solution` is so."""
        problem = self._sets
        what = f"deleting its {np.count_nonzero(solution)} {self.items.noun}s"
        if isinstance(problem, CNP) and problem.cost_of(solution) > problem.limits.budget:
            cost, budget = problem.cost_of(solution), problem.budget
            return f"{what} costs {cost:.15g}, which is over the budget of {budget:.15g}"
        found, limits = problem.connectivity(solution), problem.limits
        if found.largest > limits.size_cap:
            size, cap = found.largest, limits.size_cap
            return f"{what} leaves a component of {size:.15g}, and the limit is {cap:.15g}"
        if found.pairs > limits.pair_cap:
            return (
                f"{what} leaves {found.pairs:.15g} pairs, and the limit is {limits.pair_cap:.15g}"
            )
        return f"{what} is not feasible"

    def _numbers_of(self, solution: Solution) -> Counts:
        if isinstance(self.problem, Dismantling):
            nodes = self.problem.arranged(solution)[: self.problem.removable]
        else:
            nodes = np.flatnonzero(solution)
        return nodes - self.items.first + self.first
