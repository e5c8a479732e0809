"""The moves of `guided-swaps`. Each fills in a `Trial`, which the search then scores."""

from collections.abc import Callable
from functools import partial
from math import log

import numpy as np

from ...engine.arrays import Flags, Reals
from .centralities import Centrality, betweenness, cuts, degree, spread, walks
from .position import Position

# Chosen on ten measures and six graphs, and confirmed on seven other graphs.
_NOISE = 0.3  # on the logarithm of a ranking
# The chance that the weakest deletion is restored, and else the next weakest, and so on.
_GREEDY, _DIFFUSE = 0.7, 0.1
_AFTER_A_TRY = 0.01  # the factor by which each try lowers an item's rank, so that others come first
_AFTER_A_RETRY = 0.8  # the same, where the rank is the item's measured worth
_ONLY_DELETE = 0.7  # the chance of restoring nothing, where the budget allows that
_LONGEST_WALK = 8  # edges, in search of an item nearby
_ONE_EDGE = 0.7  # the chance that such a walk may end after its first edge
_MOST_ENCLOSING = 4  # the most neighbours of a node that `enclose` cuts off
_LOCAL_REBUILDS = 0.4  # the share of the rebuildings that restore around the highest gain
_MOST_KICKED = 4  # deletions that a kick replaces
_KICKS_THAT_ENCLOSE = 0.3


class Trial:
    """A position's solution with some items `deleted` and some `restored`."""

    def __init__(self, position: Position) -> None:
        self.position, self.rng = position, position.rng
        self.solution = position.solution.copy()
        self.deleted: list[int] = []
        self.restored: list[int] = []
        self.is_measurement = False  # whether its outcome tells the worth of what it deletes
        self._may_go = position.may_go & ~self.solution & (position.locked_until <= position.step)

    @property
    def funds(self) -> float:
        problem = self.position.problem
        return problem.limits.budget - problem.cost_of(self.solution)

    def free(self, affordable: bool = False) -> Flags:
        """The items that it may still delete."""
        free: Flags = self._may_go & ~self.solution
        return free & (self.position.problem.cost <= self.funds) if affordable else free

    def delete(self, item: int | None) -> bool:
        if item is not None:
            self.solution[item] = True
            self.deleted.append(item)
        return item is not None

    def restore(self, item: int | None) -> bool:
        if item is not None:
            self.solution[item] = False
            self.restored.append(item)
        return item is not None

    def weak_item(self, chance: float | None) -> int | None:
        """One that it may still restore. With no `chance`, any of them."""
        items = np.flatnonzero(self.solution & self.position.solution)
        if not len(items):
            return None
        if chance is None:
            return int(items[self.rng.integers(len(items))])
        place = min(self.rng.geometric(chance), len(items)) - 1
        return int(self.position.by_weakness(items)[place])

    def fit_the_budget(self) -> bool:
        while self.funds < 0:
            if not self.restore(self.weak_item(_GREEDY)):
                return False
        return True


Move = Callable[[Trial], None]
Ranking = Callable[[Position], Reals]


def moves_for(position: Position) -> list[Move]:
    rankings: list[Ranking] = [_evenly, _beside_the_worthy]
    rankings += [partial(_centrality, each, 3) for each in (degree, walks, cuts)]
    rankings += [partial(_centrality, betweenness, 25)]  # which takes as many passes
    rankings += [_in_other_starts] * bool(position.run.leads)
    moves: list[Move] = [slide, enclose, retry, *(partial(swap, each) for each in rankings)]
    return moves + BY_GAINS * ("gains" in position.problem.capabilities)


def swap(ranking: Ranking, trial: Trial, after_a_try: float = _AFTER_A_TRY) -> None:
    """Delete the item of the highest rank that is yet to be tried, and restore a weak one."""
    affordable = trial.free(affordable=True)
    only_deletes = affordable.any() and trial.rng.random() < _ONLY_DELETE
    item = _top(trial, ranking, affordable if only_deletes else trial.free(), after_a_try)
    if trial.delete(item) and not only_deletes:
        trial.restore(trial.weak_item(_GREEDY))
    trial.is_measurement = True


def retry(trial: Trial) -> None:
    """A swap for an item that was worth much when it was last tried."""
    swap(_known_worth, trial, _AFTER_A_RETRY)


def slide(trial: Trial) -> None:
    """Restore an item and delete one near it, whose worth hinges on that."""
    item = trial.weak_item(_DIFFUSE if trial.rng.random() < 0.5 else None)
    if item is not None and trial.position.locked_until[item] <= trial.position.step:
        trial.restore(item)
        trial.delete(_near(trial, item, trial.free()))


def enclose(trial: Trial) -> None:
    """Cut off a node of few neighbours. They are worth more together than any swap would show."""
    position, kept = trial.position, ~trial.solution
    problem, around = position.problem, partial(spread, position.problem)
    counts = around(kept)
    is_few = (counts >= 2) & (counts <= _MOST_ENCLOSING)
    nodes = np.flatnonzero(kept & is_few & (around(kept & ~trial.free()) == 0))
    if not len(nodes):
        return
    guess = 0.3 * position.marginal_worth() * position.cost
    worth = np.where(np.isnan(position.worth), guess, np.fmax(position.worth, 0)) + 1e-300
    merit = np.log(around(worth * kept)[nodes] / around(position.cost * kept)[nodes])
    merit -= 0.7 * np.log(counts[nodes]) + 0.5 * position.enclosures[nodes]
    node = int(nodes[np.argmax(merit + _NOISE * trial.rng.standard_normal(len(nodes)))])
    position.enclosures[node] += 1
    neighbours = problem.graph.neighbours_of(node)
    for neighbour in neighbours[kept[neighbours]].tolist():
        trial.delete(neighbour)


def rebuild(trial: Trial) -> None:
    """Restore a few items, and spend that on the highest gains, estimated anew after each."""
    position, rng = trial.position, trial.rng
    # Restoring around the highest gain lets the same budget be placed better where the harm is.
    is_local = rng.random() < _LOCAL_REBUILDS
    centre = _top(trial, _gains, trial.free(), 1.0) if is_local else trial.weak_item(None)
    for count in range(rng.geometric(0.5) + is_local):
        is_near = (is_local or count) and rng.random() < 0.8
        item = _near(trial, centre, trial.solution) if centre is not None and is_near else None
        if item is None:
            item = trial.weak_item(_DIFFUSE if rng.random() < 0.6 else None)
        trial.restore(item)
        centre = centre if is_local else item
    while len(trial.deleted) < len(trial.restored) + 2:
        fits = trial.free(affordable=True)
        fits[trial.restored] = ~trial.solution[trial.restored]
        fits &= position.problem.cost <= trial.funds
        if position.run.done or not len(items := np.flatnonzero(fits)):
            return
        merit = position.problem.gains(trial.solution)[items] / position.cost[items]
        position.run.spend(1)
        merit *= np.exp(_NOISE * rng.standard_normal(len(items)))
        merit[position.solution[items]] /= 2  # or most trials would only put back what they took
        trial.delete(int(items[merit.argmax()]))


def kick(trial: Trial) -> None:
    """A way out of a local optimum: cut off a node, or replace some deletions that lie together."""
    if trial.rng.random() < _KICKS_THAT_ENCLOSE:
        enclose(trial)
    if trial.deleted or (centre := trial.weak_item(None)) is None:
        return
    trial.restore(centre)
    for _ in range(trial.rng.integers(_MOST_KICKED)):
        trial.restore(_near(trial, centre, trial.solution)) or trial.restore(trial.weak_item(0.2))
    while (fits := trial.free(affordable=True)).any():
        if len(trial.deleted) >= len(trial.restored) + 2:
            return
        is_near = trial.rng.random() < 0.3
        item = _near(trial, centre, fits) if is_near else _top(trial, _known_worth, fits, 0.8)
        trial.delete(item) or trial.delete(_top(trial, _evenly, fits, _AFTER_A_TRY))


def _top(trial: Trial, ranking: Ranking, among: Flags, after_a_try: float) -> int | None:
    position, rank = trial.position, ranking(trial.position)
    if not len(items := np.flatnonzero(among & (rank > 0))):
        return None
    merit = np.log(rank[items]) - np.log(position.cost[items])
    merit += log(after_a_try) * position.tries[items]
    return int(items[np.argmax(merit + _NOISE * trial.rng.standard_normal(len(items)))])


def _near(trial: Trial, node: int, wanted: Flags) -> int | None:
    """The first `wanted` node of a random walk that leans towards hubs."""
    graph, rng = trial.position.problem.graph, trial.rng
    for length in range(_LONGEST_WALK * bool(graph.degrees[node])):
        neighbours = graph.neighbours_of(node)
        weights = np.cumsum(graph.degrees[neighbours])
        node = int(neighbours[np.searchsorted(weights, rng.random() * weights[-1], side="right")])
        if wanted[node] and (length or rng.random() < _ONE_EDGE):
            return node
    return None


def _evenly(position: Position) -> Reals:
    return np.ones(position.problem.size)


def _known_worth(position: Position) -> Reals:
    worth: Reals = np.fmax(position.worth, 0)
    return worth


def _beside_the_worthy(position: Position) -> Reals:
    """What matters tends to lie together, as around a source, and no centrality knows where."""
    problem, merit = position.problem, _known_worth(position) / position.cost
    beside = spread(problem, np.minimum(merit / (position.marginal_worth() or 1), 2) ** 3)
    ranking: Reals = beside + spread(problem, beside / np.maximum(problem.graph.degrees, 1)) / 2
    return ranking


def _in_other_starts(position: Position) -> Reals:
    count = np.sum(position.run.leads, axis=0)
    ranking: Reals = count * np.sqrt(position.problem.graph.degrees)
    return ranking


def _centrality(centrality: Centrality, passes: int, position: Position) -> Reals:
    compute = partial(centrality, position.problem, position.solution, position.rng)
    return position.ranking(centrality, compute, passes)


def _gains(position: Position) -> Reals:
    def compute() -> Reals:
        position.run.spend(1)
        return position.problem.gains(position.solution)

    return position.ranking(_gains, compute, 3)


BY_GAINS: list[Move] = [partial(swap, _gains), rebuild]
