"""What the objectives of distance share: each is a sum over ordered pairs, of the form in `paths`.

Where a search from every origin is too much work, the sum is estimated from a sample of them. It
is drawn once, with a seed of its own, so that a set always has the same value.
"""

from abc import abstractmethod
from math import ceil, inf
from typing import Any, TypeAlias

import numpy as np
from numpy.random import Generator, default_rng

from ...engine.arrays import Counts, Flags, Reals
from ...engine.path_sums import PathSums
from ...engine.paths import Roads, Roots
from ...framework import Count, under
from ...framework.running import clock
from ..network import Network
from .directed_shortcuts import PathShortcuts
from .objective import Objective
from .shortcuts import Charge, Shortcuts

Lengths: TypeAlias = Any  # all that `Network.link_numbers` takes, or None

# In the steps of `paths`, of which a core takes some hundred million a second.
_MOST_EXACT_STEPS, _SAMPLE_STEPS, _STEPS_WORTH_KEEPING = 400_000_000, 150_000_000, 1_000_000
_USUAL_PACE = 1e8
_PILOT_ROOTS, _LEAST_ROOTS = 8, 32
_MOST_PILOT_ROOTS, _PILOT_STEPS = 64, 1_000_000  # more are tried while that is cheap
_VALUES_KEPT = 16
_GAINS_COVERAGE = 64


class DistanceObjective(Objective):
    """A subclass says what its pairs count.

    Attributes:
        roads: The arcs, as the kernels take them.
        roots: The origins over which `value` sums.
        is_estimated: Whether those are a sample.
        steps: The work of one scoring from scratch.
        pace: The steps that a core took in a second.
        steps_per_root: The mean work of one search.
        reach: The mean share of the nodes that are within the limit of a root; 1 with no limit.
        root_count: The number of roots that an exact value needs.
    """

    lengths: Lengths = None
    samples: Count | None = None

    item_kinds = ("nodes", "edges", "links")
    proxies = ("pairs",)
    never_rises = uses_threads = True

    @abstractmethod
    def _end_weights(self) -> tuple[Reals, Reals]:
        """How much of the sum each node stands for as an origin, and as a destination."""

    @abstractmethod
    def _rooted(self, node: Counts, side: Counts, scale: Reals, sums: PathSums) -> Roots:
        """These roots with the weights of their pairs, and not tapered."""

    def _prepare_paths(self, limit: float = inf, zones: Flags | None = None) -> None:
        """Sets `roads`, which the two methods above may use."""
        with under("lengths"):
            self.roads = _roads(self.network, self.lengths, limit, zones)

    def _prepare_sum(self, *, is_mutual: bool = True) -> None:
        """Choose the roots, and score the intact network.

        `is_mutual` says that a pair has the same weight both ways.
        """
        self._origins, self._destinations = self._end_weights()
        self._is_symmetric = is_mutual and not self.roads.back
        self.root_count = int(np.count_nonzero(self._origins))
        sums, rng = PathSums(self.roads), default_rng(0)
        self._none = np.zeros(self.network.size, np.bool_)
        reached: list[int] = []
        for root in rng.permutation(_drawn(self._origins, _MOST_PILOT_ROOTS, rng)[0]).tolist():
            if len(reached) < _PILOT_ROOTS or sums.steps < _PILOT_STEPS:
                reached.append(len(sums.reach(self._none, root)[0]))
        self.steps_per_root = max(sums.steps / max(len(reached), 1), 1.0)
        is_limited = reached and self.roads.limit < inf
        self.reach = float(np.mean(reached)) / len(self._origins) if is_limited else 1.0
        count = self.samples or self.root_count
        if not self.samples and count * self.steps_per_root > _MOST_EXACT_STEPS:
            count = max(int(_SAMPLE_STEPS / self.steps_per_root), _LEAST_ROOTS)
        node, scale = _drawn(self._origins, count, rng)
        self.roots = self._rooted(node, np.zeros_like(node), scale, sums)
        self.is_estimated = self._is_estimate = count < self.root_count
        vars(self)["never_rises"] = not self.is_estimated  # a sample's floor proves nothing
        self.steps = max(int(len(node) * self.steps_per_root), 1)
        self._intact, self._known = np.zeros(len(node)), dict[bytes, Reals]()
        began, before = clock.now(), sums.steps
        sums.survey(self.roots, self._none, np.arange(len(node)), totals=self._intact)
        self.pace = max(sums.steps - before, 1) / max(clock.now() - began, 1e-6)
        if self.steps < _STEPS_WORTH_KEEPING:  # too short to time
            self.pace = max(self.pace, _USUAL_PACE)

    def value(self, deleted: Flags) -> float:
        return self._figure(float(self._totals(deleted).sum()))

    def gains(self, deleted: Flags) -> Reals:
        sums = PathSums(self.roads)
        roots = self.sample(_GAINS_COVERAGE, default_rng(1), sums)
        return sums.gains(roots, deleted)[1]

    def state(self, deleted: Flags) -> "_Flips":
        return _Flips(self, deleted)

    def describe(self, deleted: Flags) -> dict[str, Any]:
        return {
            "lost": self.value(self._none) - self.value(deleted),
            "directed": bool(self.network.graph.links.one_way.any()),
            "estimated": self.is_estimated,
        }

    def roots_for(self, coverage: float) -> int:
        """The size of a sample in which about `coverage` roots reach a node; at most all."""
        count = ceil(min(coverage / self.reach, self.root_count))
        return self.root_count if 2 * count > self.root_count else count

    def sample(self, coverage: float, rng: Generator, sums: PathSums) -> Roots:
        """Roots for a search, in random order. They give exact deltas if they are not tapered.

        A sample is tapered, and so must draw on both ends of the pairs. With all roots of a
        symmetric sum, tapering changes no delta.
        """
        count, n = self.roots_for(coverage), len(self._origins)
        is_whole, weights = count == self.root_count, self._origins
        if not is_whole and not self._is_symmetric:
            weights = np.concatenate([weights, self._destinations])
        end, scale = _drawn(weights, count, rng)
        order = rng.permutation(len(end))
        end, scale = end[order], scale[order] * n / max(len(weights), 1)
        roots = self._rooted(end % max(n, 1), end // max(n, 1), scale, sums)
        return roots._replace(is_tapered=self._is_symmetric or not is_whole)

    def _totals(self, deleted: Flags) -> Reals:
        """By root. Only those within the limit of a deletion are searched from again."""
        key = np.packbits(deleted).tobytes()
        if (known := self._known.get(key)) is not None:
            return known
        sums, totals = PathSums(self.roads), self._intact.copy()
        changed = sums.roots_near(self.roots, deleted, np.flatnonzero(deleted))
        sums.survey(self.roots, deleted, changed, totals=totals)
        if sums.steps > _STEPS_WORTH_KEEPING:
            self._known[key] = totals
            for old in list(self._known)[:-_VALUES_KEPT]:
                self._known.pop(old, None)
        return totals

    def _figure(self, total: float) -> float:
        return total

    def _shortcuts(self, charge: Charge) -> Shortcuts:
        return PathShortcuts(charge, self.roads, self.roots, self.steps, self.pace)

    def _own_search(self) -> tuple[Any, str]:
        return "path-anneal", "swaps on shortest paths that are repaired, as distances count"


class PairObjective(DistanceObjective):
    """Every pair counts, as the product of its ends' values. Each direction is half of a pair."""

    def _prepare_pairs(self, near: float, scale: float) -> None:
        n = self.network.graph.node_count
        self._column, self._near = np.arange(n, dtype=np.int32), np.full(n, near)
        self._scale = scale / 2 * self.network.value
        self._prepare_sum()

    def _end_weights(self) -> tuple[Reals, Reals]:
        return self.network.value, self.network.value

    def _rooted(self, node: Counts, side: Counts, scale: Reals, sums: PathSums) -> Roots:
        pairs = np.zeros_like(node), self._column, self.network.value, self._near
        return Roots(node, side, scale * self._scale[node], *pairs, False)


class _Flips:
    """A state that keeps no distances. One pass gives the deltas of all the deleted items."""

    def __init__(self, objective: DistanceObjective, deleted: Flags) -> None:
        self._objective, self._deleted = objective, deleted
        self._sums, self._known = PathSums(objective.roads), dict[int, float]()

    def delta(self, item: int) -> float:
        if item not in self._known:
            roots, deleted = self._objective.roots, self._deleted
            items = np.flatnonzero(deleted) if deleted[item] else np.array([item], np.int64)
            chosen = self._sums.roots_near(roots, deleted, items)
            deltas = self._sums.survey(roots, deleted, chosen, items).tolist()
            self._known.update(zip(items.tolist(), deltas, strict=True))
        return self._objective._figure(self._known[item])

    def flip(self, item: int) -> None:
        self._deleted[item] ^= True
        self._known = {item: -self._known[item]} if item in self._known else {}


def _drawn(weights: Reals, count: int, rng: Generator) -> tuple[Counts, Reals]:
    """About `count` places, by their weights, and the factors that make their sum unbiased.

    One is drawn from each of `count` equal stretches of the weights. That spreads them over the
    network, since files tend to list neighbours together.
    """
    if count >= len(places := np.flatnonzero(weights)):
        return places, np.ones(len(places))
    running = np.cumsum(weights[places])
    stretch = running[-1] / count
    hits = np.searchsorted(running[:-1], (np.arange(count) + rng.random(count)) * stretch)
    hit, times = np.unique(hits, return_counts=True)
    return places[hit], times * stretch / weights[places[hit]]


def _roads(network: Network, lengths: Lengths, limit: float, zones: Flags | None) -> Roads:
    graph, links = network.graph, network.graph.links
    length = np.ones(len(links)) if lengths is None else network.link_numbers(lengths)
    arcs, n = network._arcs(), graph.node_count
    offsets, head, link, item = arcs
    if is_directed := bool(links.one_way.any()):
        back = network._arcs(backward=True)
        offsets = np.concatenate([offsets, offsets[-1] + back.offsets[1:]])
        head, link, item = map(np.concatenate, zip(arcs[1:], back[1:], strict=True))
    if network.delete == "nodes":
        ends: Any = np.repeat(np.arange(n), 2)
    else:
        ends = (links.ends if network.delete == "links" else graph.edges()).ravel()
    return Roads(
        offsets.astype(np.int64),
        head,
        item,
        length[link],
        n * is_directed,
        ends.astype(np.int32),
        np.zeros(n, np.bool_) if zones is None else np.array(zones),
        float(limit),
        network.delete == "nodes",
        bool((length == length[:1]).all()),
    )
