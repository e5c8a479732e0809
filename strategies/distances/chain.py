"""One annealing chain, whose move restores a few items and then spends what that frees.

A *swap* restores one or two, and tries items from beside them, from beside other deletions, and
from the last ranking by gains. A *rebuild* restores more, and ranks the items anew before each
choice. It favours those whose gain the other deletions have raised, which is how a cut of several
items is completed. A move that raises the objective by r is accepted with the chance
exp(-r / heat).
"""

from functools import cached_property
from math import ceil, inf, log
from random import Random

import numpy as np

from ...engine.arrays import Counts, Flags, Reals
from ...engine.greedy import TINY_COST
from ...engine.paths import Roots
from ...framework import Run
from ...problems import CNP
from ...problems.objectives.distances import DistanceObjective
from .table import Table, metered_sums

_GAINS_COVERAGE = 8  # enough to rank the items, as each choice is measured afterwards
_LEAST_GAINS_COVERAGE = 4
_SHORTLIST = 6  # the items that race for one place
_RANKING = 0.08  # the share of the swaps' work that keeps their ranking up to date
_SWAP_SIZES, _REBUILD_SIZES = (1, 1, 1, 1, 2), (2, 3, 3, 4, 5)
_BESIDE_RESTORED, _BESIDE_DELETED = 0.35, 0.15  # shares of a shortlist; the rest is by ranking
_BY_FLOW = 0.25  # the share of the draws from a ranking that go by flow, and not by the estimate
_FORCED = 0.15  # the chance that a rebuild begins with an item that is not measured first
_WALK_ON = 0.5  # the chance that a walk to a nearby item takes a further step
_FOR_A_DEAR_ITEM = 0.3  # with costs, the chance that a move makes room for one item
_GRAFTS, _LARGEST_GRAFT = 2, 6  # the cuts that are tried beside other deletions; their most items
_FIRST_CUTS, _LARGEST_CUT = 8, 16  # the same where nothing is deleted yet
_SEEDS_FOR_AN_ITEM = 8  # a cut begins at any of the best items, so many for each in the budget
_STRICTNESS = 6  # the further deletions among which a rebuild restores the weakest
_SYNERGY = 0.7  # so much of its former gain is held against an item that is to join a cut
_TRIM_NOISE, _TRIM_SHARE = 0.15, 0.2  # on the worths, and of the excess that goes at a time
_COOLING = 0.05  # the last heat over the first


class Chain:
    """It works on flags by item. `best` is its answer, also once BudgetSpent has ended it.

    That is the best solution that it has seen, or with a sample, whose deltas need not add up to
    the change of any one sum, the last.
    """

    def __init__(
        self, run: Run, objective: DistanceObjective, start: Flags, coverage: float
    ) -> None:
        problem = run.problem
        assert isinstance(problem, CNP)
        self._run, self._objective, self.sums = run, objective, metered_sums(run, objective)
        self._graph, self._first = problem.graph, problem.items.first
        self._cost, self._budget = problem.cost[self._first :], problem.limits.budget
        self._may_go = problem.affordable[self._first :] & (self._cost > 0)
        costs = self._cost[self._may_go]
        self._cheapest, self._dearest = costs.min(initial=np.inf), costs.max(initial=0)
        self._coverage = coverage  # of its table
        self._worth: dict[int, float] = {}  # of a deletion, when it was last measured
        self._random = Random(int(run.rng.integers(2**63)))
        self.best = start | (problem.affordable[self._first :] & (self._cost == 0))

    def construct(self, steps: float, noise: float) -> None:
        """Spend the rest of the budget greedily, in about so many `steps`.

        The gains are multiplied by log-normal `noise`. Where the steps do not allow a ranking for
        each item, several go at a time, and none of them beside a better one.
        """
        deleted, run, objective = self.best, self._run, self._objective
        end = self.sums.steps + steps
        while len(free := self._free(deleted)):
            funds, began = self._funds(deleted), self.sums.steps
            wanted = funds / self._cost[free].mean()
            rankings = (end - began) / (3 * objective.steps_per_root / objective.reach)
            coverage = np.clip(rankings / wanted, _LEAST_GAINS_COVERAGE, 4 * _GAINS_COVERAGE)
            merit = self._gains(deleted, coverage)[1] / (self._cost + TINY_COST)
            merit[free] *= run.rng.lognormal(0, noise, len(free))
            rankings = max((end - began) / (self.sums.steps - began), 1)
            ranked = free[np.argsort(-merit[free], kind="stable")]
            count, passed = ceil(wanted / rankings), set[int]()
            for item in ranked.tolist():
                if item not in passed and self._cost[item] <= funds:
                    deleted[item], funds, count = True, funds - self._cost[item], count - 1
                    if not count or funds < self._cheapest:
                        break
                passed.update(self._around(item))

    @cached_property
    def _table(self) -> Table:
        return Table(self._objective, self.sums, self._run, self.best, self._coverage)

    def graft(self) -> None:
        """Grow a cut at a new place, and pay for it with the weakest of the other deletions.

        It keeps the best of a few such cuts. With nothing deleted, a cut may take the whole budget.
        """
        if not self._may_go.any():
            return
        table = self._table
        old, least = table.deleted.copy(), inf
        roots = self._objective.sample(_GAINS_COVERAGE, self._run.rng, self.sums)
        flows, before = self.sums.gains(roots, old)
        count = ceil(_SEEDS_FOR_AN_ITEM * self._budget / self._cost[self._may_go].mean())
        seeds = [*self._top(flows, count // 2), *self._top(before, count)]
        if not seeds:
            return
        is_first = not (old & self._may_go).any()
        for _ in range(_FIRST_CUTS if is_first else _GRAFTS):
            size = _LARGEST_CUT if is_first else self._random.randint(2, _LARGEST_GRAFT)
            change = self._grow(self._random.choice(seeds), size, roots, before)
            if (change := change + self._trim(old)) < least:
                least, self.best = change, table.deleted.copy()
            table.move_to(old)
        table.move_to(self.best)

    def merge(self, other: Flags) -> None:
        """Delete the items of `other` too, and restore the weakest until the budget holds."""
        self._table.move_to(self._table.deleted | other)
        self._trim(self._table.deleted.copy())
        self.best = self._table.deleted.copy()

    def _grow(self, first: int, size: int, roots: Roots, before: Reals) -> float:
        """Delete `first`, and then items whose gains have risen from `before`. Gives the change."""
        table, listed, new, change = self._table, [first], list[int](), 0.0
        while len(items := self._open(listed, self._budget - self._cost[new].sum())):
            item, gain = table.best_of(items, self._cost[items], -inf) or (int(items[0]), 0.0)
            table.flip(item)
            new, change = [*new, item], change - gain
            if len(new) == size or self._budget - self._cost[new].sum() < self._cheapest:
                break
            gains = self.sums.gains(roots, table.deleted)[1]
            listed = self._top(gains - _SYNERGY * before, _SHORTLIST)
        return change

    def _trim(self, may_return: Flags) -> float:
        table, change = self._table, 0.0
        while (funds := self._funds(table.deleted)) < 0:
            if not len(items := np.flatnonzero(table.deleted & self._may_go & may_return)):
                return inf
            worths = table.deltas(items) * self._run.rng.lognormal(0, _TRIM_NOISE, len(items))
            count = max(int(-funds / self._dearest * _TRIM_SHARE), 1)
            for item in items[np.argsort(worths / self._cost[items])[:count]].tolist():
                change += table.restore(item)
        return change

    def anneal(self, heat: float, moves: int, rebuilding: float) -> None:
        """Cool from `heat` times the worth of a typical deletion, over the `moves` or the run.

        `rebuilding` is the share of the work that goes on rebuilds.
        """
        if not self._may_go.any():
            return
        table = self._table
        table.move_to(self.best)
        self._held: list[int] = np.flatnonzero(table.deleted & self._may_go).tolist()
        worths = self._measure(self._held)
        heat *= float(np.median(worths) + worths.mean()) / 2 if len(worths) else 0
        spent = {"swaps": 0, "rebuilds": 0, "ranking": 0}
        energy = least = 0.0
        for move in range(moves):
            progress, began = max(move / moves, self._run.progress), self.sums.steps
            leeway = -heat * _COOLING**progress * log(1 - self._random.random())
            if spent["ranking"] <= _RANKING * spent["swaps"]:
                kind, self._ranked = "ranking", self._ranking()
            else:
                kind = "swaps"
                if spent["rebuilds"] < rebuilding * (spent["swaps"] + spent["rebuilds"]):
                    kind = "rebuilds"
                energy += self._move(leeway, is_rebuild=kind == "rebuilds")
            spent[kind] += self.sums.steps - began + 1
            if energy < least or not table.is_exact:
                least, self.best = energy, table.deleted.copy()

    def _move(self, leeway: float, *, is_rebuild: bool) -> float:
        """Gives the change of the objective, which is 0 if the move is undone."""
        table, random, cost = self._table, self._random, self._cost
        size = random.choice(_REBUILD_SIZES if is_rebuild else _SWAP_SIZES)
        held, funds = self._held.copy(), self._funds(table.deleted)
        forced: list[int] = []
        synergy = random.random() if is_rebuild else None
        if self._cheapest < self._dearest and random.random() < _FOR_A_DEAR_ITEM:
            forced = [self._drawn(self._ranked)]
        elif is_rebuild and size > 1 and random.random() < _FORCED:
            forced = [self._drawn(self._ranked, by_flow=0.7)]
        restored, chosen, rise = list[int](), list[int](), 0.0
        while held and (len(restored) < size or funds < cost[forced].sum()):
            if is_rebuild and restored and len(held) <= _LARGEST_CUT:  # its partners have weakened
                self._measure(held)
            restored.append(item := self._weak_among(held, is_rebuild))
            held.remove(item)
            self._worth[item] = table.restore(item)
            rise, funds = rise + self._worth[item], funds + cost[item]
        while funds >= self._cheapest:
            listed = forced or self._shortlist(restored, chosen, held, synergy)
            if not len(items := self._open(listed, funds)):
                break
            is_last, forced = funds - cost[items].min() < self._cheapest, []
            needed = rise - leeway if is_last else 0.0
            found = table.best_of(items, np.ones(len(items)) if is_last else cost[items], needed)
            if not found or found[1] < needed:
                break
            item, self._worth[item] = found
            table.flip(item)
            chosen.append(item)
            rise, funds = rise - self._worth[item], funds - cost[item]
        if rise <= leeway and chosen:
            self._held = held + chosen
            return rise
        for item in sorted(set(restored) ^ set(chosen)):
            table.flip(item)
        return 0.0

    def _shortlist(
        self, restored: list[int], chosen: list[int], held: list[int], synergy: float | None
    ) -> list[int]:
        """A restored item may come back, but not as the first choice."""
        random = self._random
        if synergy is not None:
            roots, alone = self._alone
            gains = self.sums.gains(roots, self._table.deleted)[1]
            gains[restored] *= bool(chosen)
            listed = self._top(gains - synergy * alone, _SHORTLIST)
        else:
            listed = []
            for _ in range(_SHORTLIST):
                draw = random.random()
                if draw < _BESIDE_RESTORED and restored:
                    listed.append(self._walk(random.choice(restored + chosen)))
                elif draw < _BESIDE_RESTORED + _BESIDE_DELETED and held:
                    listed.append(self._walk(random.choice(chosen or held)))
                else:
                    listed.append(self._drawn(self._ranked))
        return (
            listed + restored * (synergy is None)
            if chosen
            else [item for item in listed if item not in restored]
        )

    def _open(self, listed: list[int], funds: float) -> Counts:
        """Those that can be deleted with the `funds`."""
        items = np.array(sorted(set(listed)), np.int64)
        is_open = self._may_go[items] & ~self._table.deleted[items] & (self._cost[items] <= funds)
        return items[is_open]

    def _top(self, gains: Reals, count: int) -> list[int]:
        """The items that are left with the highest gains for their cost."""
        left = np.flatnonzero(self._may_go & ~self._table.deleted)
        if len(left) > count > 0:
            left = np.sort(left[np.argpartition(-gains[left] / self._cost[left], count)[:count]])
        return list(left[:count].tolist())

    def _measure(self, held: list[int]) -> Reals:
        worths = self._table.deltas(np.array(held, np.int64))
        self._worth.update(zip(held, worths.tolist(), strict=True))
        return worths

    @cached_property
    def _alone(self) -> tuple[Roots, Reals]:
        """A sample, and on it the gain of each item if nothing else were deleted."""
        roots = self._objective.sample(_GAINS_COVERAGE, self._run.rng, self.sums)
        return roots, self.sums.gains(roots, np.zeros_like(self.best))[1]

    def _weak_among(self, held: list[int], is_strict: bool) -> int:
        """The weakest of a few that are drawn, or if `is_strict` of many."""
        entrants = (
            self._random.randint(1, len(held).bit_length() // 2 + 1) + _STRICTNESS * is_strict
        )
        drawn = self._random.choices(held, k=entrants)
        return min(drawn, key=lambda item: self._worth[item] / self._cost[item])

    def _ranking(self) -> tuple[Counts, Counts]:
        """The items that are left, by flow and by estimated gain, each for its cost."""
        deleted = self._table.deleted
        if not len(left := np.flatnonzero(self._may_go & ~deleted)):
            left = np.flatnonzero(self._may_go)
        flows, estimates = (
            left[np.argsort(-gains[left] / self._cost[left])]
            for gains in self._gains(deleted, _GAINS_COVERAGE)
        )
        return flows, estimates

    def _gains(self, deleted: Flags, coverage: float) -> tuple[Reals, Reals]:
        roots = self._objective.sample(coverage, self._run.rng, self.sums)
        return self.sums.gains(roots, deleted)

    def _drawn(self, ranked: tuple[Counts, Counts], by_flow: float = _BY_FLOW) -> int:
        """The item of rank r, with a chance that falls a little faster than 1 / r."""
        items = ranked[self._random.random() >= by_flow]
        return int(items[int((len(items) + 1) ** self._random.random() ** 1.5) - 1])

    def _walk(self, item: int) -> int:
        """The end of a short random walk from an item."""
        graph, node = self._graph, item + self._first
        while graph.degrees[node]:
            node = int(self._random.choice(graph.neighbours_of(node)))
            if node >= self._first and self._random.random() >= _WALK_ON:
                break
        return node - self._first

    def _around(self, item: int) -> list[int]:
        nodes = self._graph.neighbours_of(item + self._first).astype(np.int64)
        if self._first:
            nodes = self._graph.neighbours_of_all(nodes) - np.int64(self._first)
        return list(nodes.tolist())

    def _funds(self, deleted: Flags) -> float:
        return float(self._budget - self._cost[deleted].sum())

    def _free(self, deleted: Flags) -> Counts:
        return np.flatnonzero(self._may_go & ~deleted & (self._cost <= self._funds(deleted)))
