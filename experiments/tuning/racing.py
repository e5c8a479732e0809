"""Races in the manner of irace. They see only ranks, so instances of any scale count alike."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from math import sqrt
from typing import NamedTuple

import numpy as np
from scipy import stats

from ..reporting.comparison import levelled
from ..spaces import Variant

_FIRST_TEST = 2  # blocks before any is dropped
_LEVEL = 0.1  # one-sided and uncorrected: a good one that is lost costs less than a slow race
_SWEEPS = 30


class Block(NamedTuple):
    """All candidates of a race get the same."""

    instance: int
    seed: int


@dataclass(eq=False)
class Candidate:
    label: str
    stem: str
    variant: Variant
    results: dict[Block, float] = field(default_factory=dict)  # inf for a failed run


def race(
    field: Sequence[Candidate],
    blocks: Callable[[int], Block],
    run: Callable[[list[Candidate], Block], None],
    budget: int,
    enough: int,
) -> list[Candidate]:
    """Those that stay, the best first, once the runs are spent or only `enough` are left.

    One from an earlier race stays until the others have had as many blocks.
    """
    alive, seen, safe_until = list(field), list[Block](), {c: len(c.results) for c in field}
    while (
        len(alive) > (enough if len(seen) >= max(safe_until.values(), default=0) else 1) or not seen
    ):
        block = blocks(len(seen))
        waiting = [candidate for candidate in alive if block not in candidate.results]
        if (budget := budget - len(waiting)) < 0:
            break
        run(waiting, block)
        seen.append(block)
        ranks = _ranks(alive, seen)
        means, margin = ranks.mean(axis=0), _margin(ranks)
        alive = [
            alive[at]
            for at in np.argsort(means, kind="stable")
            if means[at] - means.min() <= margin or len(seen) < safe_until[alive[at]]
        ]
    return alive


def standings(candidates: Sequence[Candidate]) -> dict[Candidate, float]:
    """From about 0 for the best to 1, comparable between candidates that met other blocks.

    A run's place among all on its instance is taken as a candidate's share plus an instance's.
    """
    by_instance = defaultdict(list)
    for at, candidate in enumerate(candidates):
        for block, value in candidate.results.items():
            by_instance[block.instance].append((at, value))
    who, where, places = [], [], list[float]()
    for number, runs in enumerate(by_instance.values()):
        who += [at for at, _ in runs]
        where += [number] * len(runs)
        places += list((_ranked([value for _, value in runs]) - 0.5) / len(runs))
    own = np.zeros(len(candidates))
    for _ in range(_SWEEPS if who else 0):
        ease = np.bincount(where, places - own[who]) / np.bincount(where)
        # One more run at the average, so that a lucky single run does not lead.
        own = np.bincount(who, places - ease[where], len(own)) / (
            np.bincount(who, None, len(own)) + 1
        )
    return {c: float(own[at]) + 0.5 for at, c in enumerate(candidates) if c.results}


def _ranked(values: list[float]) -> np.ndarray:
    same = levelled(values)
    return np.asarray(stats.rankdata([same[value] for value in values]))


def _ranks(alive: list[Candidate], seen: list[Block]) -> np.ndarray:
    return np.array([_ranked([c.results[block] for c in alive]) for block in seen])


def _margin(ranks: np.ndarray) -> float:
    """Conover's least significant difference of two mean ranks."""
    blocks, count = ranks.shape
    if blocks < _FIRST_TEST or count < 2:
        return np.inf
    freedom = (blocks - 1) * (count - 1)
    variance = ((ranks - ranks.mean(axis=0)) ** 2).sum() / freedom
    # A few that agree on a few blocks may do so by chance, which their variance of 0 would hide.
    variance += count * (count + 1) / 12 / (freedom + 1)
    return float(stats.t.ppf(1 - _LEVEL, freedom + 1) * sqrt(2 * variance / blocks))
