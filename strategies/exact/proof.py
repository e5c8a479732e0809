"""Branch and cut. HiGHS's own cannot take rows during its search, so it solves the LPs only."""

import heapq
from collections.abc import Callable, Generator, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from ...engine.arrays import Flags, Reals
from ...engine.limits import has_budget
from ...framework import Member, Run
from .branching import Branching, fixed
from .reduction import Core, modelled
from .relaxation import Relaxation
from .rows import TOLERANCE, Point, Rows

# Cutting ends once that many rounds together close less than that share of the gap.
_ROOT_PATIENCE = 8, 0.01
_BRANCH_PATIENCE = 1, 0.1


class Branch(NamedTuple):
    """The solutions that delete `deleted`, and otherwise only nodes of `free`."""

    bound: float
    number: int  # settles ties
    deleted: Flags
    free: Flags
    made_by: tuple[int, bool, float] | None = None  # the node, its new v and its v before


class Proof:
    """Raises the run's bound to its best objective."""

    def __init__(self, run: Run, core: Core, violated: Callable[[Point], Rows]) -> None:
        self._run, self._core, self._violated = run, core, violated
        self.relaxation = Relaxation(core, run)
        self._branching = Branching(self.relaxation, run)
        self._numbers = count(0, -1)
        self._open: list[Branch] = []
        self._root = Branch(0, next(self._numbers), np.zeros(core.size, np.bool_), core.deletable)

    def steps(self) -> Iterator[None]:
        """Dive from the branch with the lowest bound, again and again. Pauses after each LP."""
        self._open.append(self._root)
        while self._open:
            branch: Branch | None = heapq.heappop(self._open)
            while branch and self._is_open(branch):
                solved = yield from self._tighten(branch)
                branch = solved and self._split(*solved)
            yield
        self._run.prove(self._best)

    def root_steps(self) -> Iterator[None]:
        """Only the rounds of cuts before the first branching."""
        yield from self._tighten(self._root)

    @property
    def _best(self) -> float:
        return best_of(self._run).score.objective

    @property
    def _cutoff(self) -> float:
        return self._core.cutoff(self._best)

    def _is_open(self, branch: Branch) -> bool:
        """Whether a branch needs its LP. Feasibility is the problem's to judge, never HiGHS's."""
        if branch.bound > self._cutoff:
            return False
        budgeted = has_budget(self._core.problem.limits)
        safest = branch.deleted if budgeted else branch.deleted | branch.free
        self._run.spend(1)
        return self._run.offer(self._core.spread(safest)).feasible and bool(branch.free.any())

    def _tighten(self, branch: Branch) -> Generator[None, None, tuple[Branch, Reals] | None]:
        """Solve and cut in turn. Gives the branch as it then stands and its v, unless it closes."""
        relaxation = self.relaxation
        rounds, share = _BRANCH_PATIENCE if branch.made_by else _ROOT_PATIENCE
        relaxation.fix(branch.deleted, branch.free)
        bounds: list[float] = []
        while True:
            answer = relaxation.solve(self._cutoff)
            bounds.append(answer.bound)
            bound = max(branch.bound, *bounds)
            lowest = min(bound, self._open[0].bound) if self._open else bound
            self._run.prove(min(self._core.rounded(lowest), self._best))
            yield
            if bound > self._cutoff:
                break
            point = relaxation.point()
            is_whole = np.minimum(point.deleted, 1 - point.deleted).max() < TOLERANCE
            is_whole = is_whole and relaxation.is_solved  # else its rows may be there already
            self._round(point.deleted)
            gain = bounds[-1] - bounds[-1 - rounds] if len(bounds) > rounds else np.inf
            stalled = gain <= share * (self._cutoff - bound)
            if not stalled:
                relaxation.prune()
            if (stalled and not is_whole) or relaxation.is_full:
                break
            rows = self._violated(point)
            yield
            if not len(rows.lower):
                break
            relaxation.add(rows)
        if branch.made_by:
            self._branching.learn(*branch.made_by, min(bound, self._cutoff) - branch.bound)
        if bound > self._cutoff:
            return None
        settled = branch.free & (answer.bound + abs(answer.reduced_costs) > self._cutoff)
        deleted = branch.deleted | (settled & (answer.reduced_costs < 0))
        return branch._replace(
            bound=bound, deleted=deleted, free=branch.free & ~settled
        ), point.deleted

    def _round(self, values: Reals) -> None:
        self._run.spend(1)
        self._run.offer(self._core.problem.from_keys(self._core.spread(values)))

    def _split(self, branch: Branch, values: Reals) -> Branch:
        """Put one half of a branch aside, and give the other."""
        if not branch.free.any():
            return branch
        node = self._branching.choose(
            branch.deleted, branch.free, values, branch.bound, self._cutoff
        )
        kept, gone = (
            Branch(
                branch.bound,
                next(self._numbers),
                *fixed(branch.deleted, branch.free, node, deleting),
                made_by=(node, deleting, values[node]),
            )
            for deleting in (False, True)
        )
        heapq.heappush(self._open, kept)
        return gone


def best_of(run: Run) -> Member:
    """The run's best solution, which falls back on the problem's plain answer to be feasible."""
    if not (run.best and run.best.score.feasible):
        run.offer(modelled(run.problem).plain_answer())
    return run.front[0]
