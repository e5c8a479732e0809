"""The best defence within some funds, and the search for a better one."""

from dataclasses import replace
from math import inf, log10, nextafter

from ...framework import Stop
from ...problems.defence.measures import Chosen
from .game import Game
from .moves import Moves
from .phase import Phase
from .tree import Tree

import os
_ROUNDS = int(os.environ.get("ROUNDS",10))
# Shares of a round. The tree is tried only up to a number of leaves that has so many digits.
_TREE_SHARE, _ATTACK_SHARE, _MOST_DIGITS = 0.5, float(os.environ.get("AS",0.5)), 13
_SURPRISE, _PROOF_SHARE, _HEATS = 0.01, 0.5, 10
_CHECK_SHARE = float(os.environ.get("CS",0.005))  # of the phase, for the attack on a challenger


class Contest:
    """A defence becomes the `best` only after a real attack, which the last best must face too."""

    def __init__(self, game: Game, funds: float, best: Chosen) -> None:
        self._game, self.best = game, best
        self._tree = Tree(game, funds, lambda: game.value(self.best), self._challenge)
        self._rivals: dict[Chosen, None] = {}  # the defences that have been attacked afresh
        self._check = game.run.share(_CHECK_SHARE)

    @property
    def is_unbeaten(self) -> bool:
        """Whether no defence can be better, unless the best has a worse attack than is known."""
        return self._tree.is_exhausted

    @property
    def is_optimal(self) -> bool:
        return self.is_unbeaten and self._game.verdicts[self.best].is_proven

    def enter(self, starts: list[Chosen], phase: Phase) -> None:
        """Attack each of these afresh, and go on with the one that stands it best."""
        for chosen in starts:
            if not self._game.run.done:
                self._attack(chosen, phase.share(1 / len(starts)))
        self._choose()

    def improve(self, phase: Phase, moves: Moves) -> None:
        """In rounds: branch, swap, and attack the best afresh."""
        game = self._game
        self._check, attack_share = phase.share(_CHECK_SHARE), _ATTACK_SHARE
        while not phase.done and not self.is_optimal:
            turn = phase.part(1 / _ROUNDS)
            if self.is_unbeaten:
                self.prove(phase.part(_PROOF_SHARE))
                if self.is_unbeaten:
                    return
                continue
            answers = game.threat_to(self.best).answers
            width = game.problem.size if answers is None else len(answers)
            if len(self.best) * log10(max(width, 1)) <= _MOST_DIGITS:
                self._branch(turn.part(_TREE_SHARE))
            while not self.is_unbeaten and turn.progress < 1 - attack_share and not turn.done:
                self._swap(moves)
            if not self.is_unbeaten and not game.run.done:
                believed = game.value(self.best)
                found = self._attack(self.best, phase.share(attack_share / _ROUNDS))
                is_surprise = believed - found > _SURPRISE * abs(game.problem._intact - found)
                attack_share = _ATTACK_SHARE if is_surprise else max(attack_share * 0.7, 0.15)
                self._choose()
                game.run.record(best=game.value(self.best), believed=believed, found=found, attacks=len(game.threats))

    def race(self, phase: Phase) -> None:
        """Attack whichever defence looks best, again and again. An attack only lowers its value."""
        while not phase.done and not self._game.verdicts[self.best].is_proven:
            found = self._attack(self.best, phase.share(1 / _HEATS))
            self._choose()
            self._game.run.record(best=self._game.value(self.best), believed=-list(self._rivals).index(self.best)*1000+self._game.problem._intact, found=found)

    def prove(self, phase: Phase) -> None:
        """Branch, and attack the unbeaten defence, until one survives."""
        while not phase.done:
            self._branch(phase)
            if not self.is_unbeaten:
                return
            worse = nextafter(self._game.value(self.best), -inf)
            self._game.attack(self.best, replace(phase.share(1), target=worse), is_warm=False)
            if self.is_unbeaten:
                return

    def _attack(self, chosen: Chosen, limit: Stop) -> float:
        self._rivals[chosen] = None
        return self._game.attack(chosen, limit, is_warm=False)

    def _choose(self) -> None:
        """The best of the rivals, once it has faced the attacks on the others."""
        game, checked = self._game, set[Chosen]()
        while self._rivals and not game.run.done:
            leader = max(self._rivals, key=game.value)
            if leader in checked:
                self.best = leader
                return
            checked.add(leader)
            game.recall(leader, self._rivals, count=8)

    def _branch(self, phase: Phase) -> None:
        while not phase.done and not self.is_unbeaten:
            self._tree.step()

    def _swap(self, moves: Moves) -> None:
        game = self._game
        game.run.spend(1)
        trial = moves.swapped(self.best)
        if game.value(trial) >= game.value(self.best) and trial != self.best:
            self._challenge(trial, takes_ties=True)

    def _challenge(self, chosen: Chosen, *, takes_ties: bool = False) -> None:
        game = self._game
        bar = nextafter(game.value(self.best), -inf) if takes_ties else game.value(self.best)
        if game.probe(chosen, [self.best], enough=bar) <= bar:
            return
        value = game.attack(chosen, replace(self._check, target=bar))
        standing = game.recall(self.best, [chosen])
        if (value > standing or (takes_ties and value == standing)) and not game.run.done:
            self.best = chosen
