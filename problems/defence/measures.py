"""What a defence is made of: items that are hardened, or links that are added."""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from typing import Any, ClassVar, NamedTuple, TypeAlias

import numpy as np

from ...engine.arrays import Counts, Flags, Nodes, Reals
from ...framework import CritnodeError, Solution, under
from ...graphs.extension import edge_keys
from ..amounts import amounts_of
from ..cnp import CNP
from ..network import Network
from ..selections import selected
from .candidates import Candidates
from .extended import Extended

Chosen: TypeAlias = frozenset[int]  # a defence, as the numbers of its measures
NOTHING: Chosen = frozenset()
_LANDMARKS, _MOST_DETOURS = 8, 200
_MOST_STEPS_ROUND = 6  # through protected items, in search of those beyond them


class Defended(NamedTuple):
    """The attacker's problem under a defence.

    `codes` has a rising number for each of its items, which is the same under every defence. So an
    attack is kept as codes, and can be tried against any other.
    """

    chosen: Chosen
    problem: CNP
    codes: Counts

    def solution_of(self, attack: Counts) -> Solution:
        """Less what is hardened here, or is not built."""
        problem, at = self.problem, np.searchsorted(self.codes, attack)
        at = at[at < len(self.codes)]
        solution = np.zeros(problem.size, np.bool_)
        solution[problem.items.first + at[self.codes[at] == attack[: len(at)]]] = True
        return solution & ~problem.protected

    def attack_in(self, solution: Solution) -> Counts:
        attack: Counts = self.codes[solution[self.problem.items.first :]]
        return attack


class Counters(NamedTuple):
    """An attack has the same value under each defence that holds `base` and none of `measures`.

    `gains` estimates by how much each of the measures alone would raise that value. Where
    `measures` is None, any further measure might change it.
    """

    base: Chosen
    measures: Counts | None
    hints: Counts  # the measures that `gains` is for
    gains: Reals
    evaluations: int  # that it took to find this out


class Measures(ABC):
    """Those among which a defence chooses. They are numbered from 0.

    Attributes:
        cost: Of each.
        useless: A flag for each that is known to change nothing.
    """

    field: ClassVar[str]  # of a result
    noun: str
    cost: Reals
    useless: Flags

    @abstractmethod
    def defended(self, chosen: Chosen) -> Defended: ...

    @abstractmethod
    def counters(self, defended: Defended, solution: Solution) -> Counters:
        """What answers this attack."""

    @abstractmethod
    def ways_round(self, defended: Defended, attack: Counts) -> Counts:
        """Places in a solution that the attacker could delete, to undo what answers this attack."""

    @abstractmethod
    def labels_in(self, chosen: Chosen, attack: Counts) -> list[Hashable]:
        """Of what an attack on this defence deletes."""

    @abstractmethod
    def label(self, measure: int) -> Hashable: ...

    @abstractmethod
    def labelled(self, given: Any) -> Counts: ...

    @abstractmethod
    def nodes_of(self, measures: Counts) -> Counts:
        """Each one's node, or a row with its two ends."""


class Hardening(Measures):
    """Measure i protects item i of the attack."""

    field = "hardened"

    def __init__(self, attack: CNP, candidates: Any, costs: Any) -> None:
        self._attack, self.items = attack, attack.items
        self.noun, self._codes = self.items.noun, np.arange(self.items.count)
        self.useless = ~attack.affordable[self.items.first :]
        if candidates is not None:
            with under("candidates"):
                self.useless |= ~np.isin(self._codes, selected(self.items, candidates))
        self.cost = np.ones(self.items.count)
        if costs is not None:
            with under("costs"):
                if self.noun != "node" and isinstance(costs, list | tuple | np.ndarray):
                    raise CritnodeError(
                        f"the {self.noun}s have no set order; give an attribute, or a mapping"
                    )
                self.cost = amounts_of(self.items, costs, "cost", unused=self.useless)

    def defended(self, chosen: Chosen) -> Defended:
        flags = np.zeros(self.items.count, np.bool_)
        flags[list(chosen)] = True
        problem = self._attack._hardened(flags) if chosen else self._attack
        return Defended(chosen, problem, self._codes)

    def counters(self, defended: Defended, solution: Solution) -> Counters:
        items, problem = defended.attack_in(solution), defended.problem
        effects = np.asarray(problem.marginal_effects(solution), np.float64)
        evaluations = 1 if "sizes" in problem.capabilities else len(items) + 1
        return Counters(NOTHING, items, items, effects, evaluations)

    def ways_round(self, defended: Defended, attack: Counts) -> Counts:
        """The nearest items beyond those of the attack that are hardened."""
        problem, first = defended.problem, self.items.first
        rim = first + attack[problem.protected[first + attack]]
        seen, found = np.zeros(problem.size, np.bool_), [rim[:0]]
        for _ in range(_MOST_STEPS_ROUND):
            seen[rim] = True
            near = np.unique(problem.graph.neighbours_of_all(rim)).astype(np.int64)
            found.append(near[~problem.protected[near]])
            rim = near[problem.protected[near] & ~seen[near]]
            if not len(rim):
                break
        return np.unique(np.concatenate(found))

    def labels_in(self, chosen: Chosen, attack: Counts) -> list[Hashable]:
        return list(map(self.items.label, attack.tolist()))

    def label(self, measure: int) -> Hashable:
        return self.items.label(measure)

    def labelled(self, given: Any) -> Counts:
        return selected(self.items, given)

    def nodes_of(self, measures: Counts) -> Counts:
        return self.items.nodes_of(measures)


class Adding(Measures):
    """Measure i builds candidate i."""

    field, noun = "added", "link"

    def __init__(self, attack: CNP, candidates: Any, costs: Any) -> None:
        self._attack, self._network = attack, attack._network
        lengths = getattr(attack._objective, "lengths", None)
        with under("candidates"):
            self.candidates = Candidates(self._network.graph, candidates, lengths)
        self.useless = np.zeros(len(self.candidates), np.bool_)
        with under("costs"):
            is_free = costs is None or not len(self.candidates)
            self.cost = np.ones(len(self.candidates)) if is_free else self.candidates.costs(costs)

    def defended(self, chosen: Chosen) -> Defended:
        network, codes = self._built(chosen)
        return Defended(chosen, self._attack._on(network) if chosen else self._attack, codes)

    def _built(self, chosen: Chosen) -> tuple[Network, Counts]:
        """The network with these links, and the codes of its items."""
        added, size = np.array(sorted(chosen), np.int64), self._network.size
        network = Extended(self._network, self.candidates, added) if chosen else self._network
        if network.delete == "edges":
            return network, edge_keys(network.graph.edges())
        return network, np.append(np.arange(size), size + added)[: network.size]

    def counters(self, defended: Defended, solution: Solution) -> Counters:
        """The links that join what it has parted, or else that save the longest way round.

        For a function of size, only the first kind can change the value.
        """
        problem, ends = defended.problem, self.candidates.ends
        state, built = problem.components(solution), np.array(sorted(defended.chosen), np.int64)
        joining = np.setdiff1d(np.flatnonzero(_joins(state.component, ends)), built)
        gains = state.size[state.component[ends[joining]]].prod(axis=1)
        if "sizes" not in problem.capabilities:
            detours = _detours(problem, solution, ends)
            longest = np.setdiff1d(np.argsort(-detours, kind="stable")[:_MOST_DETOURS], joining)
            hints, gains = np.append(joining, longest), np.append(gains, detours[longest])
            return Counters(defended.chosen, None, hints, gains, 1)
        # The attack needs none of the new links that would join nothing even if they came first.
        bare, attack = self.defended(NOTHING), defended.attack_in(solution)
        if len(built) and np.isin(attack, bare.codes).all():
            component = bare.problem.components(bare.solution_of(attack)).component
            built = built[_joins(component, ends[built])]
        return Counters(frozenset(built.tolist()), joining, joining, gains, 2)

    def ways_round(self, defended: Defended, attack: Counts) -> Counts:
        """The new links, or their ends."""
        network = defended.problem._network
        new = np.arange(len(network.graph.links))[len(self._network.graph.links) :]
        if network.delete == "nodes":
            return np.unique(network.graph.links.ends[new]).astype(np.int64)
        items = network.graph.links.edge[new] if network.delete == "edges" else new
        return network.items.first + np.unique(items).astype(np.int64)

    def labels_in(self, chosen: Chosen, attack: Counts) -> list[Hashable]:
        network, codes = self._built(NOTHING if self._network.delete == "nodes" else chosen)
        return list(map(network.items.label, np.searchsorted(codes, attack).tolist()))

    def label(self, measure: int) -> Hashable:
        return self.candidates.label(measure)

    def labelled(self, given: Any) -> Counts:
        return self.candidates.labelled(given)

    def nodes_of(self, measures: Counts) -> Counts:
        return self.candidates.ends[measures]


def _joins(component: Nodes, ends: Counts) -> Flags:
    """For each row of two ends, whether they are kept, and in different components."""
    one, other = component[ends].T
    joins: Flags = (one != other) & (one >= 0) & (other >= 0)
    return joins


def _detours(problem: CNP, solution: Solution, ends: Counts) -> Reals:
    """For each row of two ends, a lower bound on the edges between them after the attack.

    It is the most by which their distances from one of a few landmarks differ.
    """
    from scipy.sparse.csgraph import shortest_path

    network, deleted = problem._network, solution[problem.items.first :]
    kept = np.flatnonzero(network.kept_nodes(deleted))
    landmarks = kept[:: len(kept) // _LANDMARKS + 1]
    distances = shortest_path(network.matrix(deleted), unweighted=True, indices=landmarks)
    distances[np.isinf(distances)] = np.nan
    apart = np.abs(distances[:, ends[:, 0]] - distances[:, ends[:, 1]])
    detours: Reals = np.nan_to_num(apart).max(axis=0, initial=0)
    return detours
