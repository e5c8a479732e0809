"""Rounds of proposing and racing, until the budget is spent."""

from itertools import islice
from math import inf

from numpy.random import Generator

from ...framework import CritnodeError
from ..fingerprint import Fingerprint
from ..spaces import Space
from .arena import Arena
from .proposing import Proposal, proposals
from .racing import Block, Candidate, race, standings

_RUNS_IN_A_ROUND, _MOST_ROUNDS, _LEAST_ROUND = 70, 20, 0.25
_RUNS_OF_EACH = 3.5  # on average, in a round's race
_FINAL_SHARE = 0.15  # for the last race, among the best of all rounds
_ELITES, _FINALISTS = 3, 5
_DRAWS_FOR_EACH = 5  # as a small space repeats itself
_FIRST_SEED = 10**9  # far from those that people give, which the test uses


class Search:
    """Nothing in it depends on the order in which runs end, or so on the workers."""

    def __init__(
        self, spaces: dict[str, Space], arena: Arena, training: list[int], rng: Generator
    ) -> None:
        self._spaces, self._arena, self._rng = spaces, arena, rng
        self._training = rng.permutation(training).tolist()
        self._first_seed = _FIRST_SEED + int(rng.integers(_FIRST_SEED))
        self._blocks_used = 0
        self._drawn: set[str] = set()
        self.candidates: dict[Candidate, Proposal] = {}
        self.refused: dict[Proposal, CritnodeError] = {}

    def winner(self, budget: int) -> Candidate:
        exploring = budget - int(_FINAL_SHARE * budget)
        size = max(_RUNS_IN_A_ROUND, exploring // _MOST_ROUNDS)
        elites: list[Candidate] = []
        while (left := exploring - self._arena.spent) >= _LEAST_ROUND * size or not elites:
            runs = left // max(round(left / size), 1)
            new = self._proposed(max(int(runs / _RUNS_OF_EACH), 2))
            if new:
                elites = self._race([*elites, *new], runs, _ELITES)[:_ELITES]
            elif elites:
                break
            else:
                raise next(iter(self.refused.values()))
            if all(value == inf for c in self.candidates for value in c.results.values()):
                cause = self._arena.first_error or "no run found a feasible solution"
                raise CritnodeError(f"no candidate gave a result: {cause}")
        standing = standings(list(self.candidates))
        finalists = list(dict.fromkeys([*elites, *sorted(standing, key=standing.__getitem__)]))
        return self._race(finalists[:_FINALISTS], budget - self._arena.spent, 1)[0]

    def known(self) -> dict[Proposal, float]:
        return {self.candidates[c]: value for c, value in standings(list(self.candidates)).items()}

    def _proposed(self, count: int) -> list[Candidate]:
        known = self.known() | dict.fromkeys(self.refused, 2.0)
        drawn = proposals(self._spaces, known, int(self._rng.integers(2**31)))
        new: list[Candidate] = []
        for proposal in islice(drawn, _DRAWS_FOR_EACH * count + 20):
            if (key := Fingerprint(proposal.variant.value).digest) in self._drawn:
                continue
            self._drawn.add(key)
            candidate = Candidate(f"#{len(self.candidates) + 1}", proposal.stem, proposal.variant)
            if refusal := self._arena.refusal(candidate):
                self.refused[proposal] = refusal
                continue
            self.candidates[candidate] = proposal
            new.append(candidate)
            if len(new) == count:
                break
        return new

    def _race(self, field: list[Candidate], runs: int, enough: int) -> list[Candidate]:
        """A new block first, so that none rests on luck; then the old ones, which cost less."""
        old = self._blocks_used
        shared = [n for n in range(old) if any(self._block(n) in c.results for c in field)]
        order = [old, *self._rng.permutation(shared).tolist()]

        def blocks(turn: int) -> Block:
            number = order[turn] if turn < len(order) else old + 1 + turn - len(order)
            self._blocks_used = max(self._blocks_used, number + 1)
            return self._block(number)

        return race(field, blocks, self._arena.run, runs, enough)

    def _block(self, number: int) -> Block:
        return Block(self._training[number % len(self._training)], self._first_seed + number)
